// The cures of `variance-mismatch`. Each that is offered is applied, compiled by TypeScript 7 and checked again.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import { folderWith, repository } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import { compile } from '../support/typescript.mjs'

const LIBRARY = {
  'node_modules/flow/index.d.ts': `
    export declare class Stream<T> { watch(seen: (value: T) => void): void }
    export declare class Subject<T> extends Stream<T> {
      watchers: ((value: T) => void)[]; last: T; next(value: T): void; close(): void
    }
    export interface Sink<T> { readonly put: (value: T) => void; readonly label: string }
    export interface Column<Row, Value = unknown> { readonly read: (row: Row) => Value; readonly draw: (value: Value) => string }
    export interface Form<Values = object, Output = Values> {
      readonly reset: (values: Values) => void; readonly submit: () => Output
      readonly register: <Name extends Key<Values>>(name: Name) => void
    }
    export type Key<Values> = keyof Values & string
    export interface Component<Props> { (props: Props): unknown; displayName?: string }
    export declare function connect(subject: Subject<unknown>): void
    export declare function each<T>(list: T[], visit: (item: T) => void): void
    export declare function shout(text: string): void`,
}
const NAMES = "import { Subject } from 'flow'\ndeclare const names: Subject<string>\n"
const PETS = 'interface Pet { name: string }\ninterface Dog extends Pet { bark(): void }\n'

/** A source, or several files, and what each of its cures must make of it, best first. */
const CASES = {
  'a function that only watches': [
    `${NAMES}function log(source: Subject<unknown>) { source.watch(() => {}) }\nlog(names)`,
    'function log<T>(source: Subject<T>)',
    /import { Subject, type Stream }[^]*source: Stream<unknown>/,
    "source: Pick<Subject<unknown>, 'watch'>",
  ],
  'a body that needs more than the base type has': [
    `${NAMES}const stop = (source?: Subject<unknown>) => source?.close()\nstop(names)`,
    'stop = <T>(source?: Subject<T>)',
    "Pick<Subject<unknown>, 'close'>",
  ],
  'a bound that the body relies on': [
    `import type { Subject } from 'flow'\n${PETS}declare const dogs: Subject<Dog>
    export class Vet { name<U>(of: Subject<Pet>, _: U) { return of.last.name } }\nnew Vet().name(dogs, 1)`,
    'name<U, T extends Pet = Pet>(of: Subject<T>',
    "Pick<Subject<Pet>, 'last'>",
  ],
  'a body that puts a value in': [`${NAMES}function reset(it: Subject<string | null>) { it.next(null) }\nreset(names)`],
  'a body that writes a member': [`${NAMES}function reset(it: Subject<unknown>) { it.last = 1 }\nreset(names)`],
  'a body that passes the value on': [
    `import { connect, type Subject } from 'flow'\ndeclare const names: Subject<string>
    function open(options: { it: Subject<unknown> }) { const { it } = options; connect(it) }\nopen({ it: names })`,
  ],
  'a body that passes the value on in an object too large to print': [
    `${NAMES}declare function keep(all: { it: Subject<unknown> }): void
    function open(it: Subject<unknown>) { const all = { a: 1, b: 1, c: 1, d: 1, e: 1, f: 1, g: 1, it }; keep(all) }
    open(names)`,
  ],
  'a default that would not fit the new type parameter': [
    `${NAMES}function last({ it, or = 1 }: { it: Subject<unknown>; or?: unknown }) { return [it.last, or] }
    last({ it: names, or: names.last })`,
    '{ it: Subject<T>; or?: unknown }',
    "Pick<Subject<unknown>, 'last'>",
  ],
  'a receiver in a dependency': [
    "import { connect, Subject } from 'flow'\nconnect(new Subject<string>() as Subject<string>)",
  ],
  'an input that is never used': [
    "import type { Sink } from 'flow'\ndeclare const text: Sink<string>\nconst all: Sink<unknown>[] = [text]\nexport const count = all.length",
    "Omit<Sink<unknown>, 'put'>[]",
    'Sink<never>[]',
    'all: Sink<string>[]',
  ],
  'a list of columns': [
    `import type { Column } from 'flow'\ninterface Row { name: string; age: number }
    declare const name: Column<Row, string>, age: Column<Row, number>\nexport const all: Column<Row>[] = [name, age]`,
    "Omit<Column<Row>, 'draw'>[]",
    '{ [K in keyof Row]-?: Column<Row, Row[K]> }[keyof Row][]',
    '(Column<Row, string> | Column<Row, number>)[]',
  ],
  'props in an interface, with data that goes with them': [
    `import type { Column } from 'flow'\n${PETS}interface Props { column: Column<Pet, string>; rows: Pet[]; owner: Pet }
    function table({ column, rows }: Props) { return rows.map((row) => column.read(row)) }
    declare const column: Column<Dog, string>, rows: Dog[], owner: Pet\ntable({ column, rows, owner })`,
    /Props<T extends Pet> { column: Column<T, string>; rows: T\[\]; owner: Pet }\s+function table<T extends Pet>\(.*: Props<T>\)/,
  ],
  'a name that is a key of the new parameter': [
    `import type { Form } from 'flow'\ntype Values = Record<string, unknown>\ndeclare const login: Form<{ email: string }>
    function field(form: Form<Values>, name: string) { form.register(name) }\nfield(login, 'email')`,
    /import type { Form, Key }[^]*field<T extends Values>\(form: Form<T>, name: Key<T>\)/,
    "Pick<Form<Values>, 'register'>",
  ],
  'a component whose variable has the type': [
    `import type { Component } from 'flow'\n${PETS}type Props = { pets: Pet[]; pick: (pet: Pet) => void }
    const List: Component<Props> = props => props.pets.forEach((pet) => props.pick(pet))
    declare const dogs: Dog[]\nList({ pets: dogs, pick: (dog: Dog) => dog.bark() })`,
    /^interface Pet[^]*pick: \(pet: T\) => void }\s+const List = <T extends Pet>\(props: Props<T>\) =>/,
  ],
  'a result': [
    `${NAMES}export function all(): Subject<string | number> { return names }`,
    'all(): Stream<string | number>',
    /all\(\): Omit<|all\(\): Subject<string> \| Subject<number>/,
    /all\(\): Subject<string>/,
  ],
  'a callback that needs less than it says': [
    `import { each } from 'flow'\n${PETS}declare const pets: Pet[]\nconst greet = (dog: Dog) => dog.name\neach<Pet>(pets, greet)`,
    'greet = (dog: Pet) => dog.name',
  ],
  'a callback that needs what it says': [
    "import { each } from 'flow'\neach<string | null>([], (text: string) => text.length)",
    "(text: string | null) => { if (text === null) throw new TypeError('expected string'); return text.length }",
  ],
  'a callback on a tagged union': [
    `type Key = { kind: 'key'; code: number }\ntype Event = Key | { kind: 'click' }
function onKey(event: Key) {\n  return event.code\n}\nexport const handle: (event: Event) => number = onKey`,
    "onKey(event: Event) {\n  if (event.kind !== 'key') throw new TypeError('expected Key')\n  return",
    /= \(input\) => { if \(input\.kind !== 'key'\) throw .*; return onKey\(input\) }/,
  ],
  "a dependency's callback, in a file that has the wrapper": [
    `import { shout } from 'flow'\nimport { contravariantWrapper } from 'ts-variance/wrapper'
    export const all: ((it: string | number) => void)[] = [contravariantWrapper(shout, String), shout]`,
    /contravariantWrapper\(shout, \(input: number \| string\) => { if \(typeof input !== 'string'\) throw .*; return input }\)/,
  ],
  'a list that no one type of item fits': [
    `import type { Column } from 'flow'\ndeclare const a: Column<1, 1>, b: Column<1, 2>, c: Column<1, 3>, d: Column<1, 4>, e: Column<1, 5>
    const all: Column<1>[] = [a, b, c, d, e]\nexport const drawers = all.map((column) => [column.draw, column.read])`,
    'const all = [a, b, c, d, e]',
  ],
  'a parameter is not merely widened under a computed key': [
    'const take = (it: string) => ({ [it]: 1 })\nexport const wide: (it: string | null) => void = take',
    'return take(input)',
  ],
  ...Object.fromEntries(
    Object.entries({
      'a switch that covers every case': [
        "'a' | 'b'",
        'string',
        "{ switch (it) { case 'a': return 1; case 'b': return 2 } }",
      ],
      'a template': ['string', 'string | symbol', '`${it}`'],
      'a loop over keys': ['Date', 'Date | number', '{ for (const key in it) return key; return 1 }'],
      'a spread': ['number[]', 'number[] | undefined', '[...it]'],
      arithmetic: ['number', 'number | string', 'it * 2'],
    }).map(([use, [taken, given, body]]) => [
      `a parameter is not merely widened under ${use}`,
      [
        `const take = (it: ${taken}): {} => ${body}\nexport const wide: (it: ${given}) => void = take`,
        /take = .* => { if \(.*\) throw new TypeError/,
        'return take(input)',
      ],
    ]),
  ),
  'a receiver in another file': [
    {
      'main.ts': `${NAMES}import { stop } from './stop.js'\nstop(names)`,
      'stop.ts':
        "import type { Subject } from 'flow'\n// é😀\nexport function stop(it: Subject<unknown>) { it.watch(() => {}) }",
    },
    'export function stop<T>(it: Subject<T>)',
    /^import type { Stream } from 'flow'[^]*it: Stream<unknown>/,
    "Pick<Subject<unknown>, 'watch'>",
  ],
}

const folder = folderWith(LIBRARY)
// Some cures import the wrapper, so the project needs our declarations.
for (const name of ['package.json', 'index.d.ts', 'dist']) {
  fs.cpSync(path.join(repository, name), folder.path(`node_modules/ts-variance/${name}`), { recursive: true })
}
const filesOf = (source) => (typeof source === 'string' ? { 'main.ts': `${source}\nexport {}\n` } : source)
const inFolder = (name, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]))
const check = (name) =>
  checkVariance({ cwd: folder.root, files: [name], compilerOptions: { module: 'node20' } }).diagnostics
const cured = []

for (const [index, [title, [source, ...expected]]] of Object.entries(CASES).entries()) {
  test(title, () => {
    const files = filesOf(source)
    folder.write(inFolder(`case${index}`, files))
    const [found] = check(`case${index}`)
    folder.remove(`case${index}`)
    assert.equal(found?.code, 'variance-mismatch')
    const cures = [...(found.remoteSuggestions ?? []), ...(found.suggestions ?? [])]
    const texts = cures.map(({ file = found.file, edits }, number) => {
      const name = path.basename(file)
      const text = edits.reduceRight((all, it) => all.slice(0, it.start) + it.text + all.slice(it.end), files[name])
      cured.push(`cured${index}-${number}`)
      folder.write(inFolder(cured.at(-1), { ...files, [name]: text }))
      return text
    })
    assert.equal(texts.length, expected.length, cures.map(({ message }) => message).join('\n'))
    for (const [number, wanted] of expected.entries()) {
      assert.ok(
        wanted.test?.(texts[number]) ?? texts[number].includes(wanted),
        `${wanted} is not in:\n${texts[number]}`,
      )
    }
  })
}

test('every cure above compiles, with no import left unused, and gets no finding', () => {
  assert.ok(cured.length > 20)
  const errors = compile(7, folder, { noUnusedLocals: true, skipLibCheck: true })
  // A type of the file's own that is no longer named is left for the user to remove.
  assert.deepEqual(
    errors.filter(({ message }) => !message.startsWith("'Dog' is declared but never used")),
    [],
  )
  assert.deepEqual(cured.flatMap(check), [])
})

test('where only `any` would do, a note says so and what it costs, and there is no edit', () => {
  const [source] = CASES['a body that puts a value in']
  const [{ notes, suggestions }] = checkVariance(source, { cwd: folder.root }).diagnostics
  assert.match(
    notes.at(-1),
    /^no safe cure was found; `Subject<any>` would accept .* anything could be put where it needs `string`/,
  )
  assert.equal(suggestions, undefined)
})

test('refusals by one annotation have it for their cause, and `explain` draws the edits', () => {
  const source = `${NAMES}declare const ids: Subject<number>\nfunction stop(it: Subject<unknown>) { it.close() }\nstop(names)\nstop(ids)\n`
  const project = folderWith({ ...LIBRARY, 'tsconfig.json': {}, 'a.ts': source })
  assert.match(
    cli(project).stdout,
    /\ncause: a\.ts:4:19: `Subject<unknown>` is asked for here\n1 more finding .*\n {2}a\.ts:6:6\n/,
  )
  assert.match(
    cli(project, ['explain', 'a.ts:6']).stdout,
    /\nhelp: make `stop` generic.*\n {3}4 - function stop\(.*\n {3}4 \+ function stop<T>\(/,
  )
})

test('an output that shows no cures does not search for them, and reports the same findings', () => {
  const { forOutput } = createRequire(import.meta.url)('../../dist/cli/check.js')
  const [source] = CASES['a function that only watches']
  const found = (format) => checkVariance(source, forOutput({ cwd: folder.root }, { format })).diagnostics[0]
  const { suggestions, cause, ...rest } = found('json')
  assert.deepEqual([suggestions.length, cause.line], [3, 3])
  for (const format of ['pretty', 'sarif']) assert.deepEqual(found(format), { ...rest, suggestions, cause })
  for (const format of ['github', 'markdown']) assert.deepEqual(found(format), rest)
})

test('the work on cures is bounded, and a finding that was left without says so', () => {
  const one = (i) => `function stop${i}(it: Subject<unknown>) { it.close() }\nstop${i}(names)`
  const source = NAMES + Array.from({ length: 100 }, (_, i) => one(i)).join('\n')
  const { diagnostics } = checkVariance(source, { cwd: folder.root })
  assert.deepEqual([diagnostics.length, diagnostics[0].suggestions.length], [100, 2])
  assert.match(diagnostics.at(-1).notes.at(-1), /not every cure was tried/)
})

test("in a warm project, the cures follow each edit to the receiver's file, even to its body alone", () => {
  const receiver = (body, before = '') =>
    `import type { Subject } from 'flow'\n${before}export function stop(it: Subject<unknown>): void { ${body} }`
  const { root } = folderWith({
    ...LIBRARY,
    'tsconfig.json': {},
    'main.ts': `${NAMES}import { stop } from './stop'\nstop(names)`,
    'stop.ts': '',
  })
  const warm = createProject({ cwd: root })
  const before = [
    '',
    '// a comment\n',
    '// a longer comment\n',
    'export const other = 1\n',
    'export const other = 100\n',
  ]
  const edits = [['it.close()'], ['it.next(1)'], ...before.map((text) => ['it.watch(() => {})', text])]
  const counts = edits.map((edit) => {
    const cold = createProject({ cwd: root })
    for (const project of [warm, cold]) project.setText('stop.ts', receiver(...edit))
    const { diagnostics } = warm.check()
    assert.deepEqual(diagnostics, cold.check().diagnostics)
    return diagnostics[0].remoteSuggestions?.length
  })
  assert.deepEqual(counts, [2, undefined, 3, 3, 3, 3, 3])
})
