// Each hostile project is checked in a capped process, beside a sound file.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { test } from 'node:test'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { CUT_OFF, EXTREME, generated, ORDINARY, REFUSED } from './inputs.mjs'
import { capped } from './capped.mjs'
import { run } from '../support/process.mjs'
import { seeded } from '../support/random.mjs'

function projectWith(input) {
  return folderWith({
    'tsconfig.json': {},
    'zz.ts': 'export interface Fine<T> { readonly all: Promise<T> }',
    ...(typeof input === 'string' ? { 'input.ts': input } : input),
  })
}

function assertRestIsReported({ thrown, fine }) {
  assert.deepEqual([thrown, fine?.variance, fine?.approximate], [undefined, 'covariant', false])
}

function check(folder) {
  const [result] = capped('check', folder.root)
  assertRestIsReported(result)
  return result
}

for (const [name, input] of Object.entries(REFUSED)) {
  test(`refused: ${name}`, () => assert.deepEqual(check(projectWith(input())).codes, ['limit']))
}

/** What an input gives, where that is not what its group does. */
const EXCEPTIONS = {
  'intersections that each map the one before twice': {
    reason: 'the compiler finds it unreliable, and compares members where the arguments do not fit',
  },
  'a type whose name doubles': { codes: ['variance-mismatch'] },
  'circular re-exports': { codes: ['unresolved'] },
  'assertions that look like generic arrows': { codes: ['unresolved'] },
  'a chain of base interfaces': { codes: ['limit'], variance: 'independent' },
  'a base that is a type argument, and grows': { codes: ['limit'] },
  'aliases that double': { codes: ['limit'] },
}

for (const [group, inputs, usual] of [
  ['answered', { ...ORDINARY, ...EXTREME }, { variance: 'contravariant', reason: undefined }],
  ['cut off', CUT_OFF, { variance: 'invariant', reason: 'it was cut off by a limit on depth or work' }],
]) {
  for (const [name, input] of Object.entries(inputs)) {
    test(`${group}: ${name}`, () => {
      const { codes, subject } = check(projectWith(input()))
      const expected = { codes: [], ...usual, ...EXCEPTIONS[name] }
      assert.deepEqual({ codes, variance: subject.variance, reason: subject.approximateReason }, expected)
      assert.equal(subject.approximate, expected.reason !== undefined)
    })
  }
}

// The work is done on the addon's own threads, so one deep input of each kind is enough to show this.
for (const input of [
  REFUSED['object types'],
  ORDINARY['4,000 chained calls'],
  CUT_OFF['9,000 levels of function types'],
]) {
  test(`a worker with a small stack and the default rules gets the same: ${input.name}`, () => {
    const [inWorker, onMain] = capped('check', projectWith(input()).root, { threads: ['worker', 'main'] })
    assertRestIsReported(inWorker)
    assert.deepEqual(inWorker, onMain)
  })
}

test('exact: an 8 MB declaration file', () => {
  const text = generated()
  const [{ codes, subject }] = capped('checkPlainly', projectWith({ 'input.d.ts': text }).root)
  assert.deepEqual(
    [text.length > 8e6, codes, subject.variance, subject.approximate],
    [true, [], 'contravariant', false],
  )
})

test('a refused file causes no diagnostic in the files that import it', () => {
  const user = "import { Deep } from './input'\nexport interface Subject<T> { it: Deep<T> }"
  const { codes, subject } = check(projectWith({ 'input.ts': REFUSED.parentheses(), 'user.ts': user }))
  assert.deepEqual([codes, subject.approximate], [['limit'], true])
})

test('a query that is nested too deep is a wrong call', () => {
  const [{ thrown }] = capped('compare', { from: `${'['.repeat(100_000)}${']'.repeat(100_000)}`, to: 'unknown' })
  assert.equal(thrown.code, 'ERR_TS_VARIANCE_USAGE')
  assert.ok(thrown.message.length < 1000)
})

const extending = (count) => Array.from({ length: count }, (_, i) => [`${i}.json`, { extends: `./${i + 1}.json` }])

for (const [name, files, message] of [
  ['extends in a circle', { 'tsconfig.json': { extends: './a' }, 'a.json': { extends: './tsconfig' } }, /circular/],
  ['extends 200 others', { 'tsconfig.json': { extends: './0' }, ...Object.fromEntries(extending(200)) }, /100 files/],
  ['is nested 100,000 deep', { 'tsconfig.json': '{"a":'.repeat(100_000) }, /nesting depth/],
  ['is binary', { 'tsconfig.json': Buffer.alloc(1000) }, /binary/],
]) {
  test(`a tsconfig that ${name} is a wrong call`, () => {
    const [{ thrown }] = capped('check', projectWith(files).root)
    assert.equal(thrown.code, 'ERR_TS_VARIANCE_USAGE')
    assert.match(thrown.message, message)
  })
}

test('a binary file', () => {
  const { below } = seeded(1)
  const video = Buffer.from(Array.from({ length: 100_000 }, () => below(256)))
  assert.deepEqual(check(projectWith({ 'video.ts': video })).codes, ['syntax'])
})

test('loops of symbolic links', needs('symbolic links'), () => {
  const folder = projectWith({
    'src/a.ts': "import './here/a'\nimport './also/a'\nimport { A } from 'loop'\nexport type B<T> = A<T>",
    'node_modules/.keep': '',
  })
  const links = { 'src/up': '..', 'src/here': '.', 'src/also': '.', 'src/b.ts': 'b.ts', 'node_modules/loop': 'loop' }
  for (const [link, target] of Object.entries(links)) fs.symlinkSync(target, folder.path(link))
  assert.deepEqual(check(folder).codes, ['unresolved'])
})

test('a named pipe is never opened', needs('POSIX named pipes'), () => {
  const folder = projectWith("import { A } from './pipe'\nexport type B<T> = A<T>")
  run('mkfifo', [folder.path('pipe.ts')])
  assert.deepEqual(check(folder).codes, ['unresolved'])
})

test('a file and a folder that cannot be read', needs('POSIX permissions'), (t) => {
  const folder = projectWith({ 'secret.ts': 'export {}', 'closed/a.ts': 'export {}' })
  fs.chmodSync(folder.root, 0o755)
  for (const name of ['secret.ts', 'closed']) fs.chmodSync(folder.path(name), 0)
  t.after(() => fs.chmodSync(folder.path('closed'), 0o755))
  const [result] = capped('checkUnprivileged', folder.root)
  assertRestIsReported(result)
  assert.deepEqual(result.codes, ['unresolved', 'syntax'])
})
