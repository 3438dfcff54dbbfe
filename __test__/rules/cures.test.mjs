// The cures that findings come with. Each that is offered is applied, compiled by TypeScript 7 and checked again.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import ts from 'typescript'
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
    export declare function shout(text: string): void
    export interface Ref<T> { current: T | null }
    export declare function ref<T>(): Ref<T>
    export declare function load<T>(): Promise<T>
    export declare function state<S>(first: S): [S, (next: S | ((old: S) => S)) => void]
    export declare const port: { on(listener: (data: string | number) => void): void; off(listener: unknown): void }`,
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
    'handle: (event: Key) => number',
    "onKey(event: Event) {\n  if (event.kind !== 'key') throw new TypeError('expected Key')\n  return",
    /= \(input\) => { if \(input\.kind !== 'key'\) throw .*; return onKey\(input\) }/,
  ],
  "a dependency's callback, in a file that has the wrapper": [
    `import { shout } from 'flow'\nimport { contravariantWrapper } from 'ts-variance/wrapper'
    export const all: ((it: string | number) => void)[] = [contravariantWrapper(shout, String), shout]`,
    'all: ((it: string) => void)[]',
    /contravariantWrapper\(shout, \(input: number \| string\) => { if \(typeof input !== 'string'\) throw .*; return input }\)/,
  ],
  'a list that no one type of item fits': [
    `import type { Column } from 'flow'\ndeclare const a: Column<1, 1>, b: Column<1, 2>, c: Column<1, 3>, d: Column<1, 4>, e: Column<1, 5>
    const all: Column<1>[] = [a, b, c, d, e]\nexport const drawers = all.map((column) => [column.draw, column.read])`,
    'const all = [a, b, c, d, e]',
  ],
  'a parameter is not merely widened under a computed key': [
    'const take = (it: string) => ({ [it]: 1 })\nexport const wide: (it: string | null) => void = take',
    'wide: (it: string) => void',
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
        `wide: (it: ${taken}) => void`,
        /take = .* => { if \(.*\) throw new TypeError/,
        'return take(input)',
      ],
    ]),
  ),
  'a value that is seen to be passed gets no guard': [
    `import { shout } from 'flow'\nfunction menu(pick: (key: string | number) => void) { [1, 'a'].forEach((key) => pick(key)) }\nmenu(shout)`,
  ],
  'a list of mixed cases is filtered': [
    `type Label = { kind: 'text'; text: string }\ndeclare const shapes: (Label | { kind: 'box' })[]
    const size = (label: Label) => label.text.length\nexport const sizes = shapes.map(size)`,
    "shapes.filter((item): item is Label => item.kind === 'text').map(size)",
  ],
  'a guard comes after a directive': [
    "import { each } from 'flow'\neach<string | null>([], (text: string) => { 'use server'; return text.length })",
    "{ 'use server'; if (text === null) throw",
  ],
  'a guard uses no name that is imported as a type': [
    {
      'main.ts': `import { each } from 'flow'\nimport type { Mode } from './mode.js'\neach<Mode>([], (mode: Mode.On) => ({ 0: 'on' })[mode])`,
      'mode.ts': 'export enum Mode { On, Off }',
    },
  ],
  'a listener that is removed later is not wrapped': [
    "import { port, shout } from 'flow'\nport.on(shout)\nport.off(shout)",
  ],
  'a listener that stays is wrapped': ["import { port, shout } from 'flow'\nport.on(shout)", 'return shout(input)'],
  'a ref with too wide a type argument': [
    `import { ref, type Ref } from 'flow'\n${PETS}declare function walk(it: Ref<Dog>): void\nconst pet = ref<Pet>()\nwalk(pet)`,
    'ref<Dog>()',
  ],
  'a type argument stays within its constraint': [
    `${PETS}declare function petRef<T extends Dog>(): { current: T; set: (it: T) => void }
    interface Slot<T> { current: T; set: (it: T) => void }\nconst dog = petRef<Dog>()
    export function walk(slot: Slot<Pet>) { slot.set({ name: '' }) }\nwalk(dog)`,
  ],
  'a type argument that only claims what a call gives is not narrowed': [
    `import { load } from 'flow'\n${PETS}declare function walk(it: Promise<Dog>): void\nconst pet = load<Pet>()\nwalk(pet)`,
  ],
  'a prop and its setter': [
    `import { state } from 'flow'\nfunction select(props: { value: string; change: (value: string) => void }) { props.change(props.value) }
    const [value, change] = state<'a' | 'b'>('a')\nselect({ value, change })`,
    'select<T extends string>(props: { value: T; change: (value: T) => void })',
    "props: { value: 'a' | 'b'; change: (value: 'a' | 'b') => void }",
  ],
  'a member that takes more than its body needs': [
    `${PETS}class Kennel<T extends Pet> { names: string[] = []; add = (pet: T) => this.names.push(pet.name) }
    declare function visit(kennel: Kennel<Pet>): void\nvisit(new Kennel<Dog>() as Kennel<Dog>)`,
    'add = (pet: Pet) =>',
  ],
  'a list of literals goes with a prop and its setter': [
    `import { state } from 'flow'\nfunction select(props: { all: string[]; change: (value: string) => void }) { props.change(props.all[0]) }
    const [, change] = state<'a' | 'b'>('a')\nselect({ all: ['a'], change })`,
    'select<T extends string>(props: { all: T[]; change: (value: T) => void })',
    "props: { all: ('a' | 'b')[]; change: (value: 'a' | 'b') => void }",
  ],
  ...Object.fromEntries(
    Object.entries({
      'is only declared': 'declare function on(listener: (data: unknown) => void): void',
      'passes it an `any`': "function on(listener: (data: unknown) => void) { listener(JSON.parse('1')) }",
      'keeps it as a `Function`':
        'const all: Function[] = []\nfunction on(listener: (data: unknown) => void) { all.push(listener) }',
      'casts it to `any`': 'function on(listener: (data: unknown) => void) { (listener as any)(1) }',
    }).map(([how, receiver]) => [
      `a receiver that ${how} is not trusted to give a callback less`,
      [`${PETS}${receiver}\non((dog: Dog) => dog.bark())`],
    ]),
  ),
  ...Object.fromEntries(
    Object.entries({
      '`import()`': "export const later = import('./main.js').then(({ options }) => options.it.next('a'))",
      'a computed type': "import type { Options } from './main.js'\nexport type Next = Options['it']['next']",
    }).map(([how, other]) => [
      `a use through ${how} is not broken`,
      [
        {
          'main.ts': `${NAMES}export interface Options { it: Subject<unknown> }\nexport const options: Options = { it: names }`,
          'other.ts': other,
        },
        ...(how === '`import()`' ? [] : ['it: Subject<string>']),
      ],
    ]),
  ),
  'an error is not just moved to the next argument': [
    `import type { Sink } from 'flow'\ndeclare const a: Sink<string>, b: Sink<number>
    const all = new Array<Sink<unknown>>()\nall.push(a, b)\nexport const putters = all.map((it) => it.put)`,
    'new Array<Sink<never>>()',
  ],
  'a member of a dictionary': [
    `import type { Sink } from 'flow'\ndeclare const a: Sink<string>\nconst all: Record<string, Sink<unknown>> = {}\nall.a = a\nall.a.put('')`,
    'Record<string, Sink<string>>',
  ],
  'an index signature': [
    `import type { Sink } from 'flow'\ninterface Sinks { [name: string]: Sink<unknown> }
    export interface Mine extends Sinks { text: Sink<string> }`,
    "[name: string]: Omit<Sink<unknown>, 'put'>",
  ],
  'an error that a comment expects stays': [
    `${NAMES}function stop(it: Subject<unknown>) { it.close() }\nstop(names)\n// @ts-expect-error\nstop(names)`,
  ],
  'a constructor under a decorator keeps the class of its parameter': [
    `${NAMES}declare const inject: (...all: unknown[]) => void
    @inject\nexport class Panel { constructor(readonly source: Subject<unknown>) {} }\nnew Panel(names)`,
    'source: Subject<string>',
  ],
  'a value that is passed on through three files': [
    {
      'main.ts': `${NAMES}import { Panel } from './panel.js'\nnew Panel(names)`,
      'panel.ts': `import type { Subject } from 'flow'\nimport { stop } from './stop.js'
      export class Panel { #it: Subject<unknown>; constructor(it: Subject<unknown>) { this.#it = it } end() { stop(this.#it) } }`,
      'stop.ts': "import type { Subject } from 'flow'\nexport function stop(it: Subject<unknown>) { it.close() }",
    },
    /#it: Omit<.*constructor\(it: Omit<[^]*stop\(it: Omit</,
  ],
  'a file that only uses the changed type has a say': [
    {
      'main.ts': `${NAMES}interface Options { it: Subject<unknown> }\nexport const options: Options = { it: names }`,
      'other.ts': "import { options } from './main.js'\noptions.it.next('a')",
    },
    'it: Subject<string>',
  ],
  'a type is imported from a file that was not imported before': [
    {
      'main.ts':
        "import { each } from 'flow'\nimport { greet } from './greet.js'\nimport type Pet from './pet.js'\neach<Pet>([], greet)",
      'greet.ts': '/** Greets. */\nexport const greet = (dog: { name: string; bark(): void }) => dog.name',
      'pet.ts': 'export default class Pet { name = "" }',
    },
    /import type Pet from '.\/pet.js'\n\/\*\* Greets. \*\/\nexport const greet = \(dog: Pet\)/,
  ],
  'an override that needs less than it says': [
    `${PETS}export class Vet { see(pet: Pet) { return pet.name } }\nexport class DogVet extends Vet { override see(dog: Dog) { return dog.name } }`,
    'see(dog: Pet)',
    /Vet<T extends Pet = Pet> { see\(pet: T\)[^]*extends Vet<Dog>/,
  ],
  'an override that needs what it says': [
    `${PETS}interface Vet<R> { see(pet: Pet): R }\nexport class DogVet implements Vet<void> { see(dog: Dog) { dog.bark() } }`,
    /Vet<R, T extends Pet = Pet> { see\(pet: T\)[^]*implements Vet<void, Dog>/,
  ],
  'an override that requires what may be left out': [
    'export class Log { say(level?: number) { return String(level) } }\nexport class Quiet extends Log { override say(level: number) { return String(level) } }',
    'override say(level?: number)',
  ],
  'a list that is written to under a wider type': [
    `${PETS}const dogs: Dog[] = []\nfunction adopt(pets: Pet[]) { pets.push({ name: 'Tom' }) }\nadopt(dogs)`,
    'const dogs: Pet[]',
  ],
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
const applied = (text, edits) =>
  edits.reduceRight((all, it) => all.slice(0, it.start) + it.text + all.slice(it.end), text)
const emitted = (text) =>
  ts.transpile(text, { target: 'esnext', module: 'preserve', removeComments: true }).replace(/\((\w+)\) =>/g, '$1 =>')
const cured = []

for (const [index, [title, [source, ...expected]]] of Object.entries(CASES).entries()) {
  test(title, () => {
    const files = filesOf(source)
    folder.write(inFolder(`case${index}`, files))
    const [found] = check(`case${index}`)
    folder.remove(`case${index}`)
    assert.match(found?.code, /^variance-mismatch|^unsound-/)
    const cures = [
      ...(found.remoteSuggestions ?? []),
      ...(found.projectSuggestions ?? []),
      ...(found.suggestions ?? []),
    ]
    const texts = cures.map(({ file = found.file, edits, changes = [{ file, edits }], changesBehaviour }, number) => {
      const edited = changes.map((it) => [path.basename(it.file), applied(files[path.basename(it.file)], it.edits)])
      cured.push(`cured${index}-${number}`)
      folder.write(inFolder(cured.at(-1), { ...files, ...Object.fromEntries(edited) }))
      assert.equal(
        edited.some(([name, text]) => emitted(text) !== emitted(files[name])),
        changesBehaviour ?? false,
      )
      return edited.map(([, text]) => text).join('\n')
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
    errors.filter(({ message }) => !/^'(?:Dog|Event)' is declared but/.test(message)),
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

test('a widening is cured with `readonly`', () => {
  const cureOf = (source) => {
    const text = `${PETS}${source}`
    const [found] = checkVariance(text, { rules: { 'unsound-widening': 'error' } }).diagnostics
    return applied(text, found.suggestions[0].edits)
  }
  assert.match(cureOf('declare const dogs: Dog[]\nexport const pets: Pet[] = dogs'), /pets: readonly Pet\[\]/)
  assert.match(
    cureOf('declare const a: { pet: Dog; id: 1 }\nexport const b: { pet: Pet; id: 1 } = a'),
    /b: { readonly pet: Pet; id: 1 }/,
  )
})

test('no cure changes a name that a template uses', () => {
  const script = `<script setup lang="ts">\n${NAMES}const source: Subject<unknown> = names\n</script>\n`
  const curesWith = (template) => {
    const project = folderWith({
      ...LIBRARY,
      'tsconfig.json': {},
      'App.vue': `${script}<template>${template}</template>`,
    })
    return checkVariance({ cwd: project.root }).diagnostics[0].suggestions?.length
  }
  assert.deepEqual([curesWith('<b @click="source.next(1)" />'), curesWith('<b>text</b>')], [undefined, 3])
})

test('where the compiler options would then complain, no type is left unused and no import is dropped', () => {
  const cures = (title, compilerOptions) => {
    const text = filesOf(CASES[title][0])['main.ts']
    const [{ suggestions = [] }] = checkVariance(text, { cwd: folder.root, compilerOptions }).diagnostics
    return suggestions.map(({ edits }) => applied(text, edits))
  }
  assert.deepEqual(cures('a callback that needs less than it says', { noUnusedLocals: true }), [])
  const text =
    "import { Subject } from 'flow'\nimport { names } from './names.js'\nexport const all: Subject<unknown> = names"
  const firstLines = (compilerOptions) => {
    const project = folderWith({
      ...LIBRARY,
      'a.ts': text,
      'names.ts': `${NAMES}export { names }`,
      'tsconfig.json': { compilerOptions },
    })
    return applied(text, checkVariance({ cwd: project.root }).diagnostics[0].suggestions[0].edits).split('\n')[0]
  }
  assert.deepEqual([{}, { verbatimModuleSyntax: true, module: 'preserve' }].map(firstLines), [
    "import { type Stream } from 'flow'",
    "import { Subject, type Stream } from 'flow'",
  ])
})

test('in a warm project, the cures follow an edit to a file that only uses the changed type', () => {
  const [files] = CASES['a file that only uses the changed type has a say']
  const { root } = folderWith({ ...LIBRARY, 'tsconfig.json': {}, ...files })
  const warm = createProject({ cwd: root })
  const counts = ['export {}', files['other.ts'], files['other.ts'].replace("'a'", '1'), 'export {}'].map((text) => {
    const cold = createProject({ cwd: root })
    for (const project of [warm, cold]) project.setText('other.ts', text)
    const { diagnostics } = warm.check()
    assert.deepEqual(diagnostics, cold.check().diagnostics)
    return diagnostics[0].suggestions?.length
  })
  assert.deepEqual(counts, [3, 1, undefined, 3])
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
