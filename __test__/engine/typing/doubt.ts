// Whatever is chosen on a type that is not worked out is itself not known. Each of these types rests on what a
// generator yields.
import { Cat, type Cell, Dog, flag, known, unsure } from './support'

type Yielded<F> = F extends () => Generator<infer T> ? T : never
function* cats() { yield new Cat() }
function* tags() { yield 'circle' as const }
function* failures() { yield (): never => { throw new Error() } }
interface Home { pet: Yielded<typeof cats> }
declare const home: Home

unsure([null! as Home extends { pet: Dog } ? 'dog' : 'other'])
known([null! as Home extends { pet: Dog; size: number } ? 'dog' : 'other'])

declare function sort(home: { pet: Dog }): 'dog'
declare function sort(home: unknown): 'other'
unsure([sort(home)])

declare function either<T>(a: T, b: T): T
declare function within<T extends { pet: Cat }>(home?: T): T
unsure([either({ pet: new Cat() } as { pet: Cat }, home)])
unsure([within(home)])
unsure([flag ? home : ({ pet: new Dog() } as { pet: Dog })])

declare function isKennel(value: unknown): value is { pet: Dog }
export function guarded(value: Home | string) {
  if (!isKennel(value)) unsure([value])
}

export function tagged(shape: { kind: Yielded<typeof tags>; radius: 1 } | { kind: 'square' }) {
  if (shape.kind === 'square') unsure([shape])
}

export function assigned(slot: { pet: Dog } | { pet: Cat } | undefined) {
  slot = home
  unsure([slot])
}

declare const fail: Yielded<typeof failures>
export function ended(name: string | undefined) {
  if (!name) fail()
  unsure([name])
}

unsure([!home.pet])

// The order of a union's members decides between `Pen<any>` and `Pen<unknown>`, and compilers differ on that order.
declare class Pen<T> { readonly cell: Cell<T> }
interface ByPrototype<T> { prototype: T }
interface ByConstructor<T> { new (): T }
declare function provide<T>(token: ByConstructor<T> | ByPrototype<T>): T
unsure([provide(Pen)])
known([provide(Dog)])

export const send: { (event: 1): void; (name: 2, data?: 3): void } = (...all) => unsure([all])

// The compiler joins two array literals, but lets a declared type win over one.
declare function put<T>(into: Cell<T>, value: T): T
declare const pairs: Cell<readonly [string, number]>
unsure([either([1], ['a'])])
unsure([put(pairs, ['a', 1])])

// Only one order compiles here, since any result fits a `void` one.
interface Done<T> { readonly done: true; readonly run: () => T }
interface Pending<T> { readonly done: false; readonly run: () => T }
declare function resultOf<T>(task: { readonly run: () => T }): T
declare const task: Done<void> | Pending<Dog>
unsure([[resultOf(task)]])
