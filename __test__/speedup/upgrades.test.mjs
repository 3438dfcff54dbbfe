// After an upgrade makes a line of the file of augmentations wrong, a check reports it and `speedup --write` mends it.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { blockWith } from '../support/markdown.mjs'
import { cli } from '../support/process.mjs'
import {
  AUGMENTATIONS,
  heavy,
  judge,
  LIBRARY,
  members,
  project,
  signatures,
  speedup,
  widening,
} from '../support/speedup.mjs'

const WRITTEN = blockWith('docs/speedup.md', /^\/\/ Written by/)
const SAME =
  "import type { Big } from 'heavy'\ndeclare const a: Big<{ id: 1 }>\nexport const b: Big<{ readonly id: 1 }> = a\n"

const check = (folder) => JSON.parse(cli(folder, ['-f', 'json']).stdout).diagnostics

const UPGRADES = {
  'the variance changes': [
    { [LIBRARY]: heavy('export interface Big<T>', '  put: (item: T) => void\n'), 'src/main.ts': SAME },
    /`T` is declared `out`, but `put` uses it in an input position/,
    ['Big<in out T>'],
  ],
  'the parameter becomes unmeasurable': [
    { [LIBRARY]: heavy('export interface Big<T>', '  all: { [K in keyof T]-?: T[K] }\n'), 'src/main.ts': SAME },
    /`T` is unmeasurable/,
    ['Big<in out T>'],
  ],
  'the parameter is renamed': [
    { [LIBRARY]: `export interface Big<Item> {\n${members('Item')}}\n` },
    /the type parameters of `Big` are `<Item>`, and not `<T>`/,
    ['Big<out Item>'],
  ],
  'the type is renamed': [
    { [LIBRARY]: heavy('export interface Large<T>'), 'src/main.ts': widening('Large') },
    /`heavy` has no type `Big`, so this line declares a new, empty one/,
    ['Large<out T>'],
  ],
  'the type becomes an alias': [{ [LIBRARY]: heavy('export type Big<T> =') }, /`Big` is a type alias/, []],
}

for (const [name, [files, message, mended]] of Object.entries(UPGRADES)) {
  test(`when ${name}`, () => {
    const folder = project({ [AUGMENTATIONS]: WRITTEN, ...files })
    const found = check(folder).filter(({ file }) => file === folder.path(AUGMENTATIONS))
    assert.deepEqual(
      found.map(({ code, severity, line }) => [code, severity, line]),
      [['annotation-mismatch', 'error', 10]],
    )
    assert.match(found[0].message, message)
    assert.match(found[0].notes.join(), /`ts-variance speedup --write` mends or drops/)
    assert.deepEqual(signatures(speedup(folder).stale), ['Big<out T>'])
    const { annotations, stale } = speedup(folder, '--write')
    assert.deepEqual([signatures(annotations), signatures(stale)], [mended, ['Big<out T>']])
    assert.deepEqual([check(folder), judge(folder).errors, folder.exists(AUGMENTATIONS)], [[], [], mended.length > 0])
  })
}

test('when the package is gone', () => {
  const folder = project({ [AUGMENTATIONS]: WRITTEN, 'src/main.ts': 'export {}\n' })
  folder.remove('node_modules/heavy')
  assert.deepEqual(
    check(folder).map(({ code, message }) => `${code}: ${message}`),
    ['unresolved: cannot find the module `heavy`, so `Big` is not annotated'],
  )
  assert.match(cli(folder, ['speedup', '--write']).stdout, /Dropped `Big<out T>`: cannot find the module/)
  assert.ok(!folder.exists(AUGMENTATIONS))
})

test('a line that still holds is not reported, and one that no longer pays or that refuses new code is dropped', () => {
  const added = project({ [AUGMENTATIONS]: WRITTEN, [LIBRARY]: heavy('export interface Big<T, Extra = never>') })
  assert.deepEqual(check(added), [])

  const annotated = project({ [AUGMENTATIONS]: WRITTEN, [LIBRARY]: heavy('export interface Big<out T>') })
  assert.deepEqual(check(annotated), [])
  assert.deepEqual(speedup(annotated, '--write').stale, [{ annotation: 'Big<out T>', reason: 'it saves too little' }])

  const strict = project({ [AUGMENTATIONS]: WRITTEN.replace('<out', '<in out') })
  const { stale, annotations } = speedup(strict, '--write')
  assert.deepEqual(stale, [{ annotation: 'Big<in out T>', reason: 'it adds the error TS2322 in src/main.ts:3' }])
  assert.deepEqual([signatures(annotations), judge(strict).errors], [['Big<out T>'], []])
})

test('an empty interface in any other file is not taken for a line', () => {
  const folder = project({
    'src/mine.d.ts': "export {}\ndeclare module 'heavy' {\n  interface Brand<in out T> {}\n}\n",
  })
  assert.deepEqual(check(folder), [])
})

test('the file may be formatted and moved, but what a user adds to it is not overwritten', () => {
  const formatted = WRITTEN.replaceAll("'heavy'", '"heavy"').replace('export {}', 'export {};').replaceAll('\n', '\r\n')
  const moved = project({ 'src/types/fast.d.ts': formatted })
  const { annotations, changedFiles } = speedup(moved, '--write')
  assert.deepEqual(
    [signatures(annotations), changedFiles, moved.read('src/types/fast.d.ts')],
    [['Big<out T>'], [], formatted],
  )

  const extended = WRITTEN.replace('<out T> {}', '<out T> { mine: T }')
  const folder = project({ [AUGMENTATIONS]: extended })
  const { status, stderr } = cli(folder, ['speedup', '--write'])
  assert.match(stderr, /src\/ts-variance\.d\.ts holds something other than annotations/)
  assert.deepEqual([status, folder.read(AUGMENTATIONS)], [2, extended])
})

test('it says when the settings keep a check from verifying the file', () => {
  for (const settings of [{ rules: { 'annotation-mismatch': 'off' } }, { files: ['src/main.ts'] }]) {
    const { notes } = speedup(project({ 'ts-variance.config.json': settings }), '--write')
    assert.match(notes.join(), /does not verify the augmentations/)
  }
})
