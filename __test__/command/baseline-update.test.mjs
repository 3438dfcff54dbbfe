import assert from 'node:assert/strict'
import { execFile, spawnSync } from 'node:child_process'
import fs from 'node:fs'
import { test } from 'node:test'
import { promisify } from 'node:util'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli, command } from '../support/process.mjs'
import { FAULTY } from '../support/samples.mjs'

const FILE = 'ts-variance.baseline.json'
const UPDATE = '--update-baseline'
const box = (name) => `export interface ${name}<T> { readonly value: T }\n`

/** Packages that share one baseline. Each extends the root tsconfig, which lists them all. */
function monorepo(names) {
  const folder = folderWith({ 'tsconfig.json': {}, 'ts-variance.config.json': { baseline: FILE } })
  for (const name of names) {
    folder.write({
      [`${name}/tsconfig.json`]: { extends: '../tsconfig.json' },
      [`${name}/src/index.ts`]: box(`Box_${name}`),
    })
  }
  return folder
}

function update(folder, args = [], cwd = '.') {
  const { status, stderr } = cli(folder, [UPDATE, ...args], { cwd: folder.path(cwd) })
  assert.equal(status, 0, stderr)
  return Object.keys(JSON.parse(folder.read(FILE)).types)
}

test('an update touches only what it checked, deleted files included', () => {
  const folder = monorepo(['a', 'b']).write({ 'top.ts': box('Top'), 'b/src/old/gone.ts': box('Gone') })
  assert.equal(update(folder).length, 4)
  for (const name of ['top.ts', 'a/src/index.ts', 'b/src/old']) folder.remove(name)
  const kept = ['a/src/index.ts', 'b/src/index.ts', 'top.ts']
  assert.deepEqual(update(folder, [], 'b'), kept)
  assert.deepEqual(update(folder, ['-p', 'b']), kept)
  assert.deepEqual(update(folder, ['b/src']), kept)
  assert.deepEqual(update(folder), ['b/src/index.ts'])
})

test('updates that run together all land', async () => {
  const names = [...'abcdef']
  const folder = monorepo(names)
  const start = (name) => promisify(execFile)(process.execPath, [command, UPDATE], { cwd: folder.path(name) })
  await Promise.all(names.map(start))
  assert.equal(Object.keys(JSON.parse(folder.read(FILE)).types).length, names.length)
  assert.equal(folder.exists(`${FILE}.lock`), false)
})

test('an update that is killed while it writes loses nothing, and does not block the next', () => {
  const folder = monorepo(['a', 'b'])
  update(folder, ['a'])
  folder.write({ 'die.cjs': "require('fs').renameSync = () => process.kill(process.pid, 'SIGKILL')" })
  const killed = spawnSync(process.execPath, ['--require', './die.cjs', command, UPDATE, 'b'], { cwd: folder.root })
  assert.notEqual(killed.status, 0)
  const [ticket] = fs.readdirSync(folder.path(`${FILE}.lock`))
  assert.ok(ticket)
  // A ticket of another machine says nothing of its process, and goes by its age.
  folder.write({ [`${FILE}.lock/1@elsewhere@x`]: '' })
  fs.utimesSync(folder.path(`${FILE}.lock/1@elsewhere@x`), 0, 0)
  assert.deepEqual(update(folder, ['b']), ['a/src/index.ts', 'b/src/index.ts'])
  assert.equal(folder.exists(`${FILE}.lock`), false)
})

test('a baseline of a later version is not overwritten', () => {
  const later = JSON.stringify({ tool: 'ts-variance', version: 99, entries: [] })
  const folder = monorepo(['a']).write({ [FILE]: later })
  const { status, stderr } = cli(folder, [UPDATE])
  assert.deepEqual([status, folder.read(FILE)], [2, later])
  assert.match(stderr, /version 99/)
})

test('a dangling link is written through', needs('symbolic links'), () => {
  const folder = monorepo(['a'])
  fs.symlinkSync('second.json', folder.path(FILE))
  fs.symlinkSync('shared/real.json', folder.path('second.json'))
  assert.deepEqual(update(folder), ['a/src/index.ts'])
  assert.ok(fs.lstatSync(folder.path(FILE)).isSymbolicLink())
  assert.match(folder.read('shared/real.json'), /Box_a/)
})

test('a merge conflict is named, and only an update that covers it resolves it', () => {
  const folder = monorepo(['a', 'b'])
  update(folder)
  const good = folder.read(FILE)
  const hunk = (line) => `<<<<<<< HEAD\n${line}\n=======\n${line.replace('covariant', 'invariant')}\n>>>>>>> other`
  const conflicted = good.replace(/^.*T: covariant.*$/m, hunk)
  folder.write({ [FILE]: conflicted })
  for (const args of [[], [UPDATE, 'b']]) {
    const { status, stderr } = cli(folder, args)
    assert.deepEqual([status, folder.read(FILE)], [2, conflicted])
    assert.match(stderr, /merge conflict/)
  }
  update(folder, ['a'])
  assert.equal(folder.read(FILE), good)
})

test('a damaged file is written anew only if no entry would be lost', () => {
  const folder = monorepo(['a', 'b'])
  update(folder)
  const good = folder.read(FILE)
  folder.write({ [FILE]: good.slice(0, -5) })
  assert.equal(cli(folder, [UPDATE, 'a']).status, 2)
  update(folder)
  assert.equal(folder.read(FILE), good)
})

test('paths with backslashes are read', () => {
  const folder = monorepo(['a', 'b']).write({ 'a/src/index.ts': FAULTY })
  update(folder)
  const good = folder.read(FILE)
  folder.write({ [FILE]: good.replaceAll('/', '\\\\') })
  assert.equal(cli(folder).status, 0)
  update(folder, ['b'])
  assert.equal(folder.read(FILE), good)
})
