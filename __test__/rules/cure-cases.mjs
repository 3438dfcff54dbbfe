// Sources that have a finding, each with the cures that it must get.

export const LIBRARY = {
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
export const NAMES = "import { Subject } from 'flow'\ndeclare const names: Subject<string>\n"
export const PETS = 'interface Pet { name: string }\ninterface Dog extends Pet { bark(): void }\n'

/** A source, or several files, and what each of its cures must make of it, best first. */
export const CASES = {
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
    /pick: \(pet: Dog\) => void/,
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
      'is only a function type':
        'interface Bus { on: (listener: (data: unknown) => void) => void }\ndeclare const { on }: Bus',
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
