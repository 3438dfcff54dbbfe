// The script that publishes a release, run with the real npm against a registry on loopback.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { prereleaseTag } from '../../scripts/version.mjs'
import { folderWith, repository } from '../support/folder.mjs'
import { node } from '../support/process.mjs'
import { packAll, Registry } from './registry.mjs'

const NAMES = ['ts-variance-darwin-arm64', 'ts-variance-linux-x64-gnu', 'ts-variance']

/** A checkout with only two platforms, since each package costs two runs of npm. */
function checkoutAt(version) {
  const checkout = folderWith({
    'package.json': { version },
    'npm/darwin-arm64/package.json': { version },
    'npm/linux-x64-gnu/package.json': { version },
    'Cargo.toml': `[package]\nversion = "${version}"\n`,
  })
  fs.cpSync(path.join(repository, 'scripts'), checkout.path('scripts'), { recursive: true })
  return checkout
}

async function release(t, version) {
  const registry = await Registry.start(t)
  const tarballs = packAll(NAMES.map((name) => ({ 'package.json': { name, version } })))
  const cwd = checkoutAt(version).root
  const publish = () => registry.run(process.execPath, ['scripts/publish.mjs', `v${version}`, tarballs.root], { cwd })
  return { registry, tarballs, publish }
}

test('a release that failed halfway is finished by a second run, with the main package last', async (t) => {
  const { registry, publish } = await release(t, '1.2.3')
  const all = NAMES.map((name) => `${name}@1.2.3 latest`)
  registry.refusals.set(`PUT ${NAMES[1]}`, 403)
  assert.equal((await publish()).status, 1)
  assert.deepEqual(registry.published, all.slice(0, 1))

  registry.refusals.clear()
  const { status, stdout, stderr } = await publish()
  assert.equal(status, 0, stderr)
  assert.match(stdout, /darwin-arm64@1\.2\.3 is already published/)
  assert.deepEqual(registry.published, all)
})

test('a prerelease leaves `latest` where it is', async (t) => {
  const { registry, publish } = await release(t, '2.0.0-beta.1')
  for (const name of NAMES) registry.add({ name, version: '1.0.0' }, Buffer.alloc(0))
  const { status, stderr } = await publish()
  assert.equal(status, 0, stderr)
  for (const name of NAMES) {
    assert.deepEqual(registry.packages.get(name)['dist-tags'], { latest: '1.0.0', beta: '2.0.0-beta.1' })
  }
})

test('the dist-tag of a prerelease comes from its version, and is never `latest`', () => {
  const tags = { '': undefined, '-rc1': 'rc', '-Alpha.2': 'alpha', '-0': 'next', '-x.1': 'next', '-latest.1': 'next' }
  for (const [suffix, tag] of Object.entries(tags)) assert.equal(prereleaseTag(`1.0.0${suffix}`), tag, suffix)
})

test('nothing is published if the registry cannot say what it has, or if a tarball is missing', async (t) => {
  const { registry, tarballs, publish } = await release(t, '1.2.3')
  registry.refusals.set(`GET ${NAMES[0]}`, 500)
  const unsure = await publish()
  assert.match(unsure.stderr, /cannot tell whether ts-variance-darwin-arm64@1\.2\.3 is published/)

  registry.refusals.clear()
  tarballs.remove('ts-variance-1.2.3.tgz')
  const incomplete = await publish()
  assert.match(incomplete.stderr, /lacks ts-variance-1\.2\.3\.tgz/)
  assert.deepEqual([unsure.status, incomplete.status, registry.published], [1, 1, []])
})

test('each file whose version differs from the tag is named', () => {
  const checkout = checkoutAt('1.2.3')
  const check = (tag) => node(['scripts/publish.mjs', tag, '--check'], { cwd: checkout.root })
  assert.deepEqual(check('v1.2.3'), { status: 0, stdout: '', stderr: '' })
  assert.match(check('v1.2').stderr, /not of the form/)
  assert.match(check('v1.2.4').stderr, /^ {2}package\.json has 1\.2\.3$/m)
  checkout.write({ 'Cargo.toml': 'version = "1.2.2"', 'npm/linux-x64-gnu/package.json': { version: '1.2.1' } })
  const stderr = 'the tag is v1.2.3, but:\n  npm/linux-x64-gnu/package.json has 1.2.1\n  Cargo.toml has 1.2.2\n'
  assert.deepEqual(check('v1.2.3'), { status: 1, stdout: '', stderr })
})
