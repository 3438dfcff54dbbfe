// Overloads, type arguments, and the contexts that calls and patterns give.
import { Dog, known, memo } from './support'

interface Reader { read(name: string): unknown }
interface Reader { read(name: string): string }
interface FileReader extends Reader { close(): void }
declare const reader: FileReader
known([reader.read('a')])

declare function pick(value: Dog): 'dog'
declare function pick(value: unknown): 'other'
known([pick(null as any)])
known([[1].reduce((all) => [all], null as any) as unknown[]])

declare const ids: string[] | number[]
known([ids.slice(0, 1)])
known([ids.filter(Boolean)])

const [size, name] = memo(() => [1, 'a'])
const { pair: [first] } = memo(() => ({ pair: [1, 'a'] }))
const [set] = memo(() => [new Set(), 1])
known([size])
known([name])
known([first])
known([set])

declare function query<T = unknown, D = T>(make: () => { load: () => T; merge?: (old: D) => D }): D[]
known([query(() => ({ load: () => 1, merge: (old) => old }))])

declare class Handle<N = any> { node: N; constructor(node: N) }
declare function resolve<T>(token: (new (...all: any[]) => T) | (Function & { prototype: T })): T
known([resolve(Handle)])

declare function compact<T>(items: ArrayLike<T | false>): T[]
export const rules: (['min', number] | Record<string, string>)[] = compact([['min', 1]])

interface Step<In, Out> { run: (value: In) => Out }
declare function required<In extends string | unknown[]>(): Step<In, In>
declare function pipe<A, S extends Step<A, unknown>>(start: A[], step: S | Step<A, string | unknown[]> & S): S
declare function check<A, S>(start: A[], step: S | Step<A, A>): S
known([pipe([[1]], required<number[]>())])
known([check(['a'], required())])

type Filled<T> = keyof T extends never ? never : T
declare function exactly<const T>(value: Filled<T>): T
known([exactly({ a: 'x' })])

interface Lookup { (table: Dog, key: string): void; (table: Dog): void }
export const lookup: Lookup = (_, key?) => known([[key]])

declare global { interface SymbolConstructor { readonly feed: symbol } }
declare const feed: typeof Symbol.feed
known([null! as { [feed]: 1 } extends { [Symbol.feed]: 1 } ? 'same' : 'other'])

// A `Query<Dog>` is no `Query<unknown>`, yet it meets that constraint, in which `this` stands for the argument.
interface Query<T> { readonly row: T; readonly take: (row: this['row']) => void }
interface DogQuery extends Query<Dog> { readonly limit: 1 }
declare function extended<Q extends Query<unknown>>(query: Q): Q
known([extended(null! as DogQuery)])
known([extended<DogQuery>(null! as DogQuery)])
