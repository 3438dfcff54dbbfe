// What a user gets: the packed tarballs, installed in an empty folder without install scripts.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { test } from 'node:test'
import { ESLint } from 'eslint'
import { publint } from 'publint'
import tseslint from 'typescript-eslint'
import { addonName, currentPlatform } from '../../scripts/platforms.mjs'
import { BUNDLERS } from '../hosts/bundlers.mjs'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { blockWith } from '../support/markdown.mjs'
import { node, run } from '../support/process.mjs'
import { CLEAN, FAULTY, TSCONFIG } from '../support/samples.mjs'
import { assertWorks, install, succeed } from './installed.mjs'

const platform = currentPlatform()
const packed = folderWith()
const tarballs = succeed(process.execPath, [path.join(repository, 'scripts/pack.mjs'), packed.root])
  .trim()
  .split('\n')
const folder = install(['--ignore-scripts', ...tarballs])
const require = createRequire(folder.path('index.js'))

test('the main package has no binary and no script, and depends on the platform package', () => {
  const { scripts, version, optionalDependencies } = require('ts-variance/package.json')
  assert.equal(scripts, undefined)
  assert.deepEqual(optionalDependencies, { [`ts-variance-${platform}`]: version })
  const files = fs.readdirSync(folder.path('node_modules/ts-variance'), { recursive: true })
  assert.deepEqual(
    files.filter((file) => /\.(?:node|rs|tmp)$/.test(file)),
    [],
  )
  for (const file of ['LICENSE', 'README.md', path.join('docs', 'api.md')]) assert.ok(files.includes(file), file)
  for (const file of [addonName(platform), 'LICENSE', 'THIRD-PARTY-NOTICES.md', 'ThirdPartyNoticeText.txt']) {
    assert.ok(folder.exists(`node_modules/ts-variance-${platform}/${file}`), file)
  }
})

test('the lock file of such a project is complete, so that `npm ci` works', () => {
  assert.match(succeed('npm', ['ci', '--dry-run', '--no-audit'], { cwd: folder.root }), /up to date|added/)
})

test('no host is installed along with it', () => {
  for (const host of ['eslint', 'vite', 'rollup', 'rolldown', 'esbuild', 'webpack', '@rspack']) {
    assert.ok(!folder.exists(`node_modules/${host}`), host)
  }
})

test('the API and the command work', () => assertWorks(folder))

test('the plugins work', async () => {
  const project = folderWith({ 'clean.ts': `${CLEAN}console.log()`, 'faulty.ts': FAULTY })
  for (const [name, { build }] of Object.entries(BUNDLERS)) {
    const plugin = require(`ts-variance/${name}`)
    assert.deepEqual((await build(project, plugin(), 'clean.ts')).errors, [], name)
    assert.match((await build(project, plugin(), 'faulty.ts')).errors.join(), /annotation-mismatch/, name)
  }
  const overrideConfig = [tseslint.configs.base, require('ts-variance/eslint').configs.recommended]
  const results = await new ESLint({ cwd: project.root, overrideConfigFile: true, overrideConfig }).lintFiles('*.ts')
  assert.deepEqual(
    results.map(({ errorCount }) => errorCount),
    [0, 1],
  )
})

test("the README's recipes work as they are written", needs('a POSIX shell'), () => {
  const recipe = (pattern) => blockWith('README.md', pattern)
  const project = folderWith({
    'package.json': { type: 'module' },
    'tsconfig.json': TSCONFIG,
    'index.html': '<script type="module" src="/src/main.ts"></script>',
    'src/main.ts': `import type {} from './sink'\n${recipe(/ts-variance\/wrapper/)}`,
    'src/sink.ts': CLEAN,
    'call.js': recipe(/checkVariance/),
    'eslint.config.mjs': recipe(/eslint\.config/),
    'vite.config.mjs': recipe(/vite\.config/),
  })
  fs.cpSync(folder.path('node_modules'), project.path('node_modules'), { recursive: true, verbatimSymlinks: true })
  project.link('eslint', 'typescript-eslint', 'vite', 'rxjs')
  const shell = (script) => run('sh', ['-ec', script], { cwd: project.root, env: { npm_config_yes: 'false' } })
  const hosts = ['node node_modules/eslint/bin/eslint.js src', 'node node_modules/vite/bin/vite.js build']
  const statuses = (scripts) => scripts.map((script) => shell(script).status)

  assert.match(shell(recipe(/explain Subject/)).stdout, /Sink +in T +contravariant[^]*class Subject<T>/)
  assert.equal(shell('node call.js').stdout, 'bivariant contravariant\n')
  const [update, guard] = recipe(/--update-baseline/).split('\n')
  assert.deepEqual(statuses([...hosts, update, guard]), [0, 0, 0, 0])
  const [bundle] = fs.readdirSync(project.path('dist/assets'))
  const page = 'globalThis.document = { createElement: () => ({ relList: { supports: () => true } }) }'
  assert.equal(node(['-e', `${page}; import('./dist/assets/${bundle}')`], { cwd: project.root }).stdout, '42\n')

  project.write({ 'src/sink.ts': FAULTY })
  for (const { status, stdout, stderr } of [...hosts, guard].map(shell)) {
    assert.equal(status, 1)
    assert.match(stdout + stderr, /annotation-mismatch/)
  }
})

test("the release workflow's smoke test passes", needs('a POSIX shell'), () => {
  assert.match(succeed('sh', ['scripts/try-tarballs.sh', packed.root, platform], { cwd: repository }), /error\[/)
})

test('publint finds nothing', async () => {
  for (const tarball of tarballs) {
    const { messages } = await publint({ pack: { tarball: new Uint8Array(fs.readFileSync(tarball)).buffer } })
    assert.deepEqual(
      messages.filter(({ type }) => type !== 'suggestion'),
      [],
    )
  }
})

test('are-the-types-wrong finds nothing', () => {
  const attw = path.join(repository, 'node_modules/@arethetypeswrong/cli/dist/index.js')
  const args = [attw, tarballs[0], '--no-definitely-typed']
  assert.match(succeed(process.execPath, args, { cwd: packed.root }), /No problems found/)
})

test('a missing or broken binary is named, with the platform and the cure', () => {
  const copy = folderWith({ 'a.ts': CLEAN })
  fs.cpSync(folder.path('node_modules/ts-variance'), copy.path('node_modules/ts-variance'), { recursive: true })
  const command = () => node(['node_modules/ts-variance/dist/cli/main.js', 'a.ts'], { cwd: copy.root })
  const missing = command()
  const advice = `\nIt comes in the optional dependency ts-variance-${platform}.`
  assert.deepEqual([missing.status, missing.stdout], [2, ''])
  assert.ok(missing.stderr.startsWith(`ts-variance: ts-variance has no binary for ${platform}.${advice}`))
  const script = "try { require('ts-variance').checkVariance('') } catch ({ code }) { console.log(code) }"
  assert.equal(node(['-e', script], { cwd: copy.root }).stdout, 'ERR_TS_VARIANCE_NO_BINARY\n')

  copy.write({ [`node_modules/ts-variance-${platform}/index.node`]: 'not a library' })
  const { stderr } = command()
  assert.match(stderr, new RegExp(`cannot load its binary for ${platform}:\n.*index\\.node`))
  assert.ok(stderr.includes(advice))
})
