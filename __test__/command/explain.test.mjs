import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkAssignable, checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli } from '../support/process.mjs'

const STORE = `export interface Store<T> {
  readonly get: () => T
  set(value: T): void
}
`

test('it draws each use with its place, its excerpt and its hole, and ends with what would help', () => {
  const { status, stdout } = cli(folderWith({ 'store.ts': STORE }), ['explain', 'Store', 'store.ts'])
  assert.equal(status, 0)
  assert.match(stdout, /^interface Store<T> {2}store\.ts:1:18\n\nT is covariant; its sound variance is invariant\n/)
  assert.match(stdout, /├─ get.*: output\n│ {2}store\.ts:2:\d+\n│ {2}readonly get: \(\) => T\n│ +\^+\n/)
  assert.match(stdout, /└─ set.*: input \(the compiler compares method parameters both ways\)\n {3}store\.ts:3:\d+\n/)
  assert.match(stdout, /\nhelp: .*`set.*\n(help: .*\n)*$/)
})

test('uses behind one member share a branch, across files', () => {
  const folder = folderWith({
    'tsconfig.json': {},
    'store.ts': STORE,
    'app.ts': "import type { Store } from './store'\nexport interface App<S> { readonly store: Store<S> }",
  })
  const { stdout } = cli(folder, ['explain', 'App'])
  assert.match(stdout, /\n└─ store.*\n {3}├─ .*get.*: output\n {3}│ {2}store\.ts:2:[^]*\n {3}└─ .*set.*: input/)
})

test('a use in the standard library has an excerpt too', () => {
  const folder = folderWith({ 'a.ts': 'export interface Later<T> { readonly value: IteratorYieldResult<T> }' })
  assert.match(cli(folder, ['explain', 'Later', 'a.ts']).stdout, /value: (?:TYield|IteratorYieldResult<T>).*\n.*\^/)
})

test('--from finds a type in a dependency', needs('links to folders'), () => {
  const { status, stdout } = cli(folderWith().link('rxjs'), ['explain', 'Subject', '--from', 'rxjs'])
  assert.equal(status, 0)
  assert.match(stdout, /^class Subject<T> .*Subject\.d\.ts:\d+:\d+\n\nT is invariant/)
  assert.match(stdout, /observers/)
})

test('--format json gives the same as data', () => {
  const { stdout } = cli(folderWith({ 'store.ts': STORE }), ['explain', 'Store', '.', '--format', 'json'])
  const [{ uses }] = JSON.parse(stdout).explanations[0].declaration.typeParameters
  assert.deepEqual(
    uses.map(({ path, position, hole }) => [path[0], position, hole]),
    [
      ['get', 'output', undefined],
      ['set', 'input', 'method'],
    ],
  )
})

test('an unknown type or module is a wrong call', () => {
  const folder = folderWith({ 'store.ts': STORE })
  for (const [args, message] of [
    [['Stor', '.'], /`Stor`.*did you mean `Store`/],
    [['Store', '--from', 'absent'], /cannot find the module `absent`/],
  ]) {
    const { status, stderr } = cli(folder, ['explain', ...args])
    assert.equal(status, 2)
    assert.match(stderr, message)
  }
})

test('a long tree is cut down to the uses that decide, and --all draws it whole', () => {
  const members = Array.from({ length: 20 }, (_, i) => `readonly put${i}: (value: T) => void`)
  const folder = folderWith({ 'a.ts': `export interface Wide<T> {\n${members.join('\n')}\nreadonly get: () => T\n}` })
  const [brief, whole] = [[], ['--all']].map((flags) => cli(folder, ['explain', 'Wide', '.', ...flags]).stdout)
  assert.deepEqual(brief.match(/(?<=─ )\w+/g), ['put0', 'get'])
  assert.match(brief, /`--all` shows 19 more uses\n$/)
  assert.equal(whole.match(/: (?:in|out)put\n/g).length, 21)
})

test('a type with many parameters still fits on one screen', () => {
  const names = [...'ABCDEFG']
  const members = names.map((name) => `readonly get${name}: () => ${name}\nreadonly put${name}: (it: ${name}) => void`)
  const folder = folderWith({ 'a.ts': `export interface Many<${names}> {\n${members.join('\n')}\n}` })
  const { stdout } = cli(folder, ['explain', 'Many', '.'])
  assert.match(stdout, /G is invariant\n├─ getG.*: output {2}a\.ts:14:\d+\n└─ putG/)
  assert.ok(stdout.split('\n').length <= 40, stdout)
})

const COLUMNS = `interface Drawn<V> { cell?: (value: V) => void }
interface ById<V> { id: string; title?: string | ((value: V) => void) }
interface ByTitle { title: string; id?: string }
export type Column<V> = Drawn<V> & (ById<V> | ByTitle)
declare const names: Promise<Column<string>[]>, name: Column<string>
export const column: Column<unknown> = name
// @ts-expect-error
export const silenced: Drawn<unknown> = {} as Drawn<string>
type Names = Drawn<string>
`

test('a place with a finding gets that, even under a comment that silences it', () => {
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': COLUMNS })
  for (const [place, line] of [
    ['a.ts:6', 6],
    ['a.ts:6:40', 6],
    ['a.ts(6,14):', 6],
    ['a.ts:8', 8],
  ]) {
    const { status, stdout } = cli(folder, ['explain', place])
    assert.equal(status, 0)
    assert.match(stdout, new RegExp(`^error\\[variance-mismatch\\]: .*\`cell.*\n --> a\\.ts:${line}:14\n`))
    assert.doesNotMatch(stdout, /└─/)
  }
  assert.match(cli(folder, ['explain', 'a.ts:6', '--all']).stdout, /^error[^]*\ntype Column<V>[^]*─ title/)
  const { diagnostics, explanations } = JSON.parse(cli(folder, ['explain', 'a.ts:6', '-f', 'json']).stdout)
  assert.deepEqual([diagnostics.map(({ line }) => line), explanations[0].declaration.name], [[6], 'Column'])
})

test('a place without one gets the type that is named there, or that of the value', () => {
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': COLUMNS })
  for (const [place, title] of [
    ['4', 'type Column<V>'],
    ['4:25', 'interface Drawn<V>'],
    ['5', 'type Column<V>'],
    ['5:15', 'type Column<V>'],
    ['5:22', 'interface Promise<T>'],
    ['9:6', 'interface Drawn<V>'],
  ]) {
    assert.equal(cli(folder, ['explain', `a.ts:${place}`]).stdout.split('  ')[0], title, place)
  }
})

test('a place that has nothing to explain is a wrong call, and a file that does not parse says so', () => {
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': COLUMNS, 'broken.ts': 'type Box<T> = T[]\ntype = ;' })
  for (const [args, message] of [
    [['a.ts:3'], /nothing at a\.ts:3 has a variance/],
    [['a.ts:4:900'], /nothing at a\.ts:4:900/],
    [['a.ts:99'], /past the end of the file/],
    [['a.ts:0'], /start at 1/],
    [['b.ts:1'], /cannot read the file b\.ts/],
    [['a.ts:6', '--from', 'rxjs'], /--from goes with the name of a type only/],
  ]) {
    const { status, stderr } = cli(folder, ['explain', ...args])
    assert.equal(status, 2)
    assert.match(stderr, message)
  }
  assert.match(cli(folder, ['explain', 'broken.ts:1']).stdout, /^error\[syntax\]/)
})

test('in a union, the reason is found in the member that the value was meant for', () => {
  const { reason } = checkAssignable({ source: COLUMNS, from: 'Column<string>', to: 'Column<unknown>' })
  assert.match(reason[0], /^(?:cell|title)$/)
  const source = `interface Link { href: string }
    interface Action<T> { label: string; run: (item: T) => void }
    interface Mine { label: string; run: (item: string) => void; icon: string }`
  assert.equal(checkAssignable({ source, from: 'Mine', to: 'Link | Action<unknown>' }).reason[0], 'run')
})

test(
  'the advice for an invariant type keeps no input, and leaves out only a few members',
  needs('links to folders'),
  () => {
    const folder = folderWith({
      'a.ts': 'export interface Cell<T> { readonly get: () => T; readonly put: (it: T) => void; set(it: T): void }',
    }).link('rxjs')
    const advice = (...args) =>
      JSON.parse(cli(folder, ['explain', ...args, '-f', 'json']).stdout).explanations[0].advice.at(-1).message
    assert.match(advice('BehaviorSubject', '--from', 'rxjs'), /generic in `T`.* take `Observable<unknown>`$/)
    assert.match(advice('Cell', 'a.ts'), /take `Omit<Cell<unknown>, "put" \| "set">`$/)
  },
)

test('a mismatch says which argument differs, by the shortest path and without default arguments', () => {
  const [{ message, notes }] = checkVariance(`interface Inner<T> { readonly put: (item: T) => void }
    interface Store<K, T, Flags = {}> { key: K; deep: { inner: Inner<T> }; send: (item: T) => void; flags: Flags }
    declare const store: Store<1, string>
    export const wide: Store<1, unknown> = store`).diagnostics
  assert.match(message, /^`Store<1, string>` is not assignable to `Store<1, unknown>`: `send\.item` is an input/)
  assert.deepEqual(notes, [
    '`Store` is contravariant in `T`, which is `string` in the value and the wider `unknown` where it goes',
  ])
})

test('a value at a place is explained by its type', () => {
  const source = `interface Box<T> { readonly item: T }\ndeclare const shelf: { top?: Box<1>; pick(): Box<2> }\nshelf.top\nshelf.pick()`
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': source })
  for (const place of ['3', '3:8', '4'])
    assert.match(cli(folder, ['explain', `a.ts:${place}`]).stdout, /^interface Box<T>/)
})

test('a refusal that depends on the order in a cycle is explained when asked about, and a check keeps quiet', () => {
  const source = `type Stage<T> = { readonly current: T; readonly hook: Hook<T> }
type Hook<T> = (link: Link<T[]>) => void; type Link<T> = { readonly stage: Stage<T[]> }
declare const narrow: Link<string>
export const wide: Link<unknown> = narrow`
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': source })
  assert.equal(cli(folder).status, 0)
  const input = "a.ts(4,14): error TS2322: Type 'Link<string>' is not assignable to type 'Link<unknown>'.\n"
  for (const { stdout } of [cli(folder, ['explain', 'a.ts:4']), cli(folder, ['explain', '-'], { input })]) {
    assert.match(stdout, /^error\[variance-mismatch\]: `Link<string>`[^]*\nnote: these types form a cycle/m)
  }
})

test('a baseline of version 1 still accepts a mismatch whose path and types are now written more briefly', () => {
  const folder = folderWith({
    'tsconfig.json': {},
    'a.ts': `interface Inner<T> { readonly put: (item: T) => void }
interface Store<T, Flags = {}> { deep: { inner: Inner<T> }; send: (item: T) => void; flags: Flags }
declare const store: Store<string>
export const wide: Store<unknown> = store`,
    'baseline.json': {
      tool: 'ts-variance',
      version: 1,
      types: {},
      findings: {
        'a.ts': [
          'variance-mismatch: `Store<string, {}>` is not assignable to `Store<unknown, {}>`: `deep.inner.put.item` is an input, and `unknown` is not assignable to `string`; an input may only get wider',
        ],
      },
    },
  })
  assert.match(cli(folder, ['-q']).stdout, /`Store<string>` is not .* `send\.item`/)
  assert.deepEqual(cli(folder, ['-q', '--baseline', 'baseline.json']), { status: 0, stdout: '', stderr: '' })
})
