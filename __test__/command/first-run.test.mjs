// What the command says in a fresh clone, and what its summary says was not covered.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { rollup } from 'rollup'
import { checkVariance } from 'ts-variance'
import tsVariance from 'ts-variance/rollup'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'

const importing = (...specifiers) => specifiers.map((it, index) => `import type { T${index} } from '${it}'\n`).join('')
const entries = (text) => text.match(/^(?:warning|error)\[.*/gm) ?? []
const FILES = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`a${i}.ts`, importing('rxjs', '@x/y/part')]))
const UNINSTALLED = { 'package.json': { dependencies: { rxjs: '7', '@x/y': '1' } }, 'tsconfig.json': {}, ...FILES }

test('missing dependencies are one entry for people, and every finding for programs', () => {
  const folder = folderWith(UNINSTALLED)
  const { stdout, status } = cli(folder)
  assert.deepEqual(entries(stdout), [
    'warning[unresolved]: dependencies are not installed, so their types count as `any`: run `npm install`',
  ])
  assert.match(
    stdout,
    /missing: `rxjs`, `@x\/y`\nnote: 60 places: here, a0\.ts:2:25, .* and 56 more\n[^]*0 errors, 60 warnings\n$/,
  )
  assert.equal(status, 0)
  assert.match(
    cli(folder, ['-f', 'github']).stdout,
    /^::warning .*npm install.*60 places.*\nts-variance: 0 errors, 60 warnings\n$/,
  )
  assert.equal(cli(folder, ['-f', 'markdown']).stdout.match(/^\| warning .*npm install/gm).length, 1)
  assert.equal(entries(cli(folder, ['--all']).stdout).length, 60)
  assert.equal(JSON.parse(cli(folder, ['-f', 'sarif']).stdout).runs[0].results.length, 60)
  const { diagnostics } = JSON.parse(cli(folder, ['-f', 'json']).stdout)
  assert.equal(diagnostics.filter(({ message, notes }) => message.startsWith('cannot find') && !notes).length, 60)
  assert.equal(cli(folder, ['--max-warnings', '59']).status, 1)
})

test("a bundler's log has one entry too", async () => {
  const folder = folderWith({ ...UNINSTALLED, 'main.js': 'export default 1' })
  const warnings = []
  const plugins = [tsVariance({ cwd: folder.root, project: '.' })]
  await rollup({ input: folder.path('main.js'), plugins, onwarn: ({ message }) => warnings.push(message) })
  assert.equal(warnings.length, 1)
  assert.match(warnings[0], /run `npm install`.*60 places/)
})

test('the command is that of the package manager, at the root of a monorepo', () => {
  const member = {
    'app/package.json': { dependencies: { rxjs: '7' } },
    'app/tsconfig.json': {},
    'app/a.ts': importing('rxjs'),
  }
  const workspaces = ['app']
  for (const [files, expected] of [
    [{ 'pnpm-workspace.yaml': 'packages: [app]' }, /run `pnpm install`$/],
    [{ 'package.json': { workspaces }, 'yarn.lock': '' }, /run `yarn install`$/],
    [{ 'package.json': { workspaces }, 'bun.lock': '', 'package-lock.json': {} }, /run `bun install`$/],
    [{ 'package.json': { workspaces, packageManager: 'pnpm@10.0.0' }, 'yarn.lock': '' }, /run `pnpm install`$/],
    [{ 'package.json': {}, 'app/yarn.lock': '' }, /run `yarn install` in app$/],
  ]) {
    assert.match(entries(cli(folderWith({ ...member, ...files })).stdout).join('\n'), expected)
  }
})

test('what an install would not mend is grouped by module or name', () => {
  const text = `${importing('missing', 'installed/gone', 'stray', './gone')}export type A = Lisst\n`
  const folder = folderWith({
    'package.json': { dependencies: { missing: '1', installed: '1' } },
    'node_modules/installed/index.d.ts': 'export {}',
    'tsconfig.json': {},
    'a.ts': text,
    'b.ts': text,
    'deep/c.ts': importing('./gone'),
  })
  const { stdout } = cli(folder)
  const subjects = entries(stdout).map((line) => /`(.*?)`/.exec(line.replace('`any`', ''))[1])
  assert.deepEqual(subjects, ['npm install', 'installed/gone', 'stray', './gone', 'Lisst', './gone'])
  assert.match(stdout, /note: 2 places: here, b\.ts:3:25\n/)
})

test('missing `@types` and `types` entries explain global names, assets and modules of Node', () => {
  const folder = folderWith({
    'package.json': { devDependencies: { '@types/node': '20', '@types/a__b': '1', vite: '8' } },
    'tsconfig.json': { compilerOptions: { types: ['node', 'vite/client'] } },
    'a.ts': `${importing('node:fs', 'path', '@a/b', './logo.svg')}export type A = [Buffer, ImportMetaEnv]\n`,
  })
  const { stdout } = cli(folder)
  assert.equal(entries(stdout).length, 1)
  assert.match(stdout, /missing: `@types\/node`, `@types\/a__b`, `vite`\n.*`Buffer`, `ImportMetaEnv`/)

  folder.write({
    'package.json': { packageManager: 'yarn@4.0.0' },
    'a.ts': `${importing('node:fs', 'path')}type A = Buffer`,
  })
  assert.match(cli(folder).stdout, /run `yarn add --dev @types\/node`[^]*no package\.json lists: `node`, `vite`/)
})

test('a missing tsconfig names the command that makes it', () => {
  const nuxt = { files: [], references: [{ path: './.nuxt/tsconfig.app.json' }] }
  const depending = (name) => ({ 'package.json': { devDependencies: { [name]: '1' } }, 'pnpm-lock.yaml': '' })
  for (const [tsconfig, files, expected] of [
    [{ extends: './.svelte-kit/tsconfig.json' }, {}, 'run `npx svelte-kit sync`'],
    [{ extends: '$app/tsconfig' }, { 'bun.lock': '', 'package.json': {} }, 'run `bunx svelte-kit sync`'],
    [nuxt, depending('nuxt'), 'run `pnpm install` and then `pnpm exec nuxt prepare`'],
    [nuxt, { ...depending('nuxt'), 'node_modules/nuxt/package.json': {} }, 'run `pnpm exec nuxt prepare`'],
    [{ extends: '.wxt/tsconfig.json' }, {}, 'run `npx wxt prepare`'],
    [{ extends: './src/.umi/tsconfig.json' }, depending('@umijs/max'), '`pnpm exec max setup`'],
    [{ extends: './base.json' }, { 'base.json': { extends: './.nitro/types/tsconfig.json' } }, '`npx nitro prepare`'],
    [
      { extends: '@tsconfig/node20/tsconfig.json' },
      depending('@tsconfig/node20'),
      'is not installed: run `pnpm install`',
    ],
    [
      { extends: './node_modules/base/tsconfig.json' },
      depending('base'),
      '`base` is not installed: run `pnpm install`',
    ],
    [{ extends: 'base' }, {}, 'add it, and run `npm install`'],
    [{ extends: './gone.json' }, {}, 'which it extends'],
  ]) {
    const { status, stderr } = cli(folderWith({ 'tsconfig.json': tsconfig, 'a.ts': '', ...files }))
    assert.ok(stderr.trimEnd().endsWith(expected), stderr)
    assert.equal(status, 2)
  }
})

test('so does one in a package of a monorepo, whose other packages are checked', () => {
  const folder = folderWith({
    'package.json': { workspaces: ['*'] },
    'lib/tsconfig.json': {},
    'lib/a.ts': '',
    'web/package.json': {},
    'web/tsconfig.json': { extends: './.svelte-kit/tsconfig.json' },
  })
  assert.match(cli(folder).stdout, /note: that file is generated: run `npx svelte-kit sync` in web\n/)
})

test('the summary says what was not read, and which options loosen the answers', () => {
  const script = '<script lang="ts">\nexport {}\n</script>\n'
  const folder = folderWith({
    'tsconfig.json': { compilerOptions: { strict: true }, exclude: ['old'] },
    'a.ts': '',
  })
  assert.equal(cli(folder).stdout, '0 generic types, 0 errors, 0 warnings\n')
  folder.write({ 'A.vue': `${script}<template />`, 'B.vue': script, 'ui/C.svelte': `${script}<p />` })
  folder.write({ 'ui/D.astro': '', 'E.astro': '', 'F.mdx': '', 'old/G.marko': '' })
  assert.match(cli(folder).stdout, /^Not read: 2 component templates, 2 \.astro files, 1 \.mdx file\.\n0 generic/)
  assert.match(cli(folder, ['ui']).stdout, /^Not read: 1 component template, 1 \.astro file\.\n/)
  assert.match(cli(folder, ['-f', 'markdown']).stdout, /Not read/)
  assert.equal(cli(folder, ['-q']).stdout, '')

  folder.write({ 'tsconfig.json': { compilerOptions: { strict: false }, files: ['a.ts'] } })
  assert.match(
    cli(folder).stdout,
    /^`strictFunctionTypes` and `strictNullChecks` are off for tsconfig\.json, so .*\n0 generic/,
  )
  const { looseOptions } = checkVariance({ cwd: folder.root, compilerOptions: { strictNullChecks: true } })
  assert.deepEqual(looseOptions, [{ name: 'strictFunctionTypes', tsconfigs: [folder.path('tsconfig.json')] }])
})
