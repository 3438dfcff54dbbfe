// Follows the advice for a missing binary with each package manager, against a registry on loopback.
// The package managers themselves are fetched from the real registry.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { addonName, currentPlatform } from '../../scripts/platforms.mjs'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { node } from '../support/process.mjs'
import { install } from './installed.mjs'
import { packAll, Registry } from './registry.mjs'

const version = '1.2.3'
const binary = `ts-variance-${currentPlatform()}`
const built = (name) => fs.readFileSync(path.join(repository, 'dist', name))

/** The real loader and its message. To keep the tarballs small, the platform package loads the checkout's binary. */
const PACKAGES = [
  {
    'package.json': {
      name: 'ts-variance',
      version,
      main: 'dist/api.js',
      optionalDependencies: { [binary]: version, 'ts-variance-aix-ppc64': version },
    },
    ...Object.fromEntries(
      ['api.js', 'missing-addon.js', 'errors.js', 'manifest.js'].map((name) => [`dist/${name}`, built(name)]),
    ),
  },
  {
    'package.json': { name: binary, version, os: [process.platform] },
    'index.js': `module.exports = require(${JSON.stringify(path.join(repository, addonName(currentPlatform())))})`,
  },
  { 'package.json': { name: 'ts-variance-aix-ppc64', version, os: ['aix'] } },
]
const tarballs = packAll(PACKAGES)

const bun = `@oven/bun-${currentPlatform()
  .replace('win32', 'windows')
  .replace('arm64', 'aarch64')
  .replace(/-gnu|-msvc/, '')}`
const pinned = ['npm@10.8.2', 'pnpm@10.34.11', 'yarn@1.22.22', '@yarnpkg/cli-dist@4.18.1', `${bun}@1.5.0`]
const tools = install(['--ignore-scripts', '--no-bin-links', ...pinned])
const script = (file) => [process.execPath, tools.path(`node_modules/${file}`)]
const npm = script('npm/bin/npm-cli.js')

/** An empty project that depends on ts-variance. `run` takes a command as the advice gives it, and runs it with `tool`. */
async function projectFor(t, [program, ...before]) {
  const registry = await Registry.start(t)
  for (const { 'package.json': manifest } of PACKAGES) {
    registry.add(manifest, tarballs.read(`${manifest.name}-${version}.tgz`, null))
  }
  const folder = folderWith({ 'package.json': { name: 'user', devDependencies: { 'ts-variance': `^${version}` } } })
  async function run(command, env) {
    const args = [...before, ...command.split(' ').slice(1)]
    const { status, stdout, stderr } = await registry.run(program, args, { cwd: folder.root, env })
    assert.equal(status, 0, stdout + stderr)
  }
  return { registry, folder, run }
}

/** What a first call in the project prints: `works`, or the message of its error. */
function firstCall(folder) {
  const call = "try { require('ts-variance').checkVariance(''); 'works' } catch ({ message }) { message }"
  return node(['-p', call], { cwd: folder.root }).stdout.trim()
}

/** Deletes node_modules, as the advice says, and runs the command that `pattern` finds in the advice. */
async function followAdvice({ folder, run }, pattern, env) {
  const [advice, manifest] = [firstCall(folder), JSON.parse(folder.read('package.json'))]
  assert.match(advice, /has no binary/)
  folder.remove('node_modules')
  await run(pattern.exec(advice)[0], env)
  assert.deepEqual(JSON.parse(folder.read('package.json')), manifest)
}

for (const [name, tool, faulty, ...needed] of [
  ['npm', npm, 'npm install --omit=optional'],
  ['pnpm', script('pnpm/bin/pnpm.cjs'), 'pnpm install --no-optional', 'links to folders'],
  ['Yarn 1', script('yarn/bin/yarn.js'), 'yarn install --ignore-optional'],
  ['Bun', [tools.path(`node_modules/${bun}/bin/bun`)], 'bun install --omit=optional', 'a system that is not emulated'],
]) {
  test(`the advice works after ${name} has left out optional dependencies`, needs(...needed), async (t) => {
    const project = await projectFor(t, tool)
    const env = { YARN_REGISTRY: project.registry.url, YARN_DISABLE_SELF_UPDATE_CHECK: 'true', DO_NOT_TRACK: '1' }
    await project.run(faulty, env)
    await followAdvice(project, new RegExp(`\\b${faulty.split(' ')[0]} install.*`), env)
    assert.equal(firstCall(project.folder), 'works')
  })
}

test('the advice works after Yarn 4 has installed for another platform', async (t) => {
  const project = await projectFor(t, script('@yarnpkg/cli-dist/bin/yarn.js'))
  const settings = {
    nodeLinker: 'node-modules',
    npmRegistryServer: project.registry.url,
    unsafeHttpWhitelist: ['127.0.0.1'],
    enableTelemetry: false,
    enableImmutableInstalls: false,
  }
  project.folder.write({ '.yarnrc.yml': { ...settings, supportedArchitectures: { os: ['aix'] } }, 'yarn.lock': '' })
  await project.run('yarn install')
  project.folder.write({ '.yarnrc.yml': settings })
  await followAdvice(project, /yarn install.*/)
  assert.equal(firstCall(project.folder), 'works')
})

test('the advice repairs a lock file that npm 10 wrote on another platform', async (t) => {
  const project = await projectFor(t, npm)
  const { folder, run } = project
  const locked = () => Object.keys(JSON.parse(folder.read('package-lock.json')).packages)
  // npm's bug: a lock file that is made from an existing node_modules lists only the platform packages in there.
  await run('npm install --os=aix')
  folder.remove('package-lock.json')
  await run('npm install --os=aix')
  assert.ok(!locked().includes(`node_modules/${binary}`))

  await followAdvice(project, /\bnpm install.*/)
  await followAdvice(project, /npm install ts-variance@[\d.]+/)
  assert.equal(firstCall(folder), 'works')
  await run('npm ci --os=aix')
  assert.ok(folder.exists('node_modules/ts-variance-aix-ppc64'))
  await run('npm ci')
  assert.equal(firstCall(folder), 'works')
})
