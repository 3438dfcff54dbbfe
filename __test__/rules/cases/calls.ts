// Generic calls, overloads, and callbacks that are typed by their context.
import type { Animal, Dog } from './animals'

declare const animals: Animal[]
declare const dogs: Dog[]
declare const walk: (dog: Dog) => void
declare const greet: (animal: Animal) => void

animals.forEach(walk) // mismatch
animals.map((dog: Dog) => dog) // mismatch
animals.filter((dog: Dog) => !dog) // mismatch
dogs.forEach(greet)
dogs.map((dog) => dog).forEach(walk)
dogs.map((dog): Animal => dog).forEach(walk) // mismatch
animals.filter((it): it is Dog => !it).forEach(walk)
;[...dogs, ...animals].forEach(walk) // mismatch

interface Events { born: Animal; barked: Dog }
declare function on<K extends keyof Events>(name: K, listener: (event: Events[K]) => void): void
declare function on(name: symbol, listener: (event: unknown) => void): void
on('barked', walk)
on('born', walk) // mismatch
on('born', (animal) => [animal].forEach(walk)) // mismatch
on('barked', (dog) => [dog].forEach(walk))
on('born', 1) // refused

declare function memo<T extends (...values: never[]) => unknown>(callback: T): T
export const remembered: (animal: Animal) => void = memo(walk) // mismatch
export const contextual: (animal: Animal) => void = memo((animal) => greet(animal))

// The callback narrows `T`, so the compiler blames the list.
declare function visit<T>(list: readonly T[], visitor: (item: T) => void): void
visit(
  animals, // mismatch
  walk,
)
visit(dogs, greet)

declare function pair(count: number, dog: Dog): void
animals.forEach(pair.bind(null, 1)) // mismatch
dogs.forEach(pair.bind(null, 1))

// A type argument that breaks its constraint rules an overload out before it gives a callback its context.
declare function first<T extends unknown[]>(make: (list: T) => void): void
declare function first<T>(make: (list: T[]) => void): void
first<Dog>((list) => list.forEach(walk))
first<Animal>((list) => list.forEach(walk)) // mismatch

// A generic function, or a call that makes one, waits for what the other arguments say.
interface Step<A, B> { (value: A): B }
declare function pipe<A, B>(value: A, one: Step<A, B>): B
declare function pipe<A, B, C>(value: A, one: Step<A, B>, two: Step<B, C>): C
declare function keep<T>(test: (value: T) => boolean): Step<T, T>
declare function itself<T>(value: T): T
export const piped: Dog[] = pipe(dogs, Math.random() ? keep((list) => !list) : itself, itself)

declare function settle<T>(value: T, use: (value: NoInfer<T>) => void): void
settle(dogs[0], walk)
settle(animals[0], walk) // mismatch
settle(dogs, (list) => list.forEach(walk))

declare const either: Dog[] | Animal[]
either.forEach(walk) // mismatch

declare function render(child: string | string[] | ((animal: Animal) => void)): void
render(walk) // mismatch

export async function parts(load: () => Promise<{ list: Animal[]; pack: Dog[] }>) {
  const { list, ...rest } = await load()
  list.forEach(walk) // mismatch
  rest.pack.forEach(walk)
  for (const group of [list]) group.forEach(walk) // mismatch
}

export function defaults({
  visit = walk, // mismatch
}: {
  visit?: (animal: Animal) => void
}) {
  return visit
}

const handlers = { visit: walk }
export const spread: { visit: (animal: Animal) => void } = { ...handlers } // mismatch
export const replaced: { visit: (animal: Animal) => void } = { ...handlers, visit: greet }

export function narrowed(value: { kind: 'all'; list: Animal[] } | { kind: 'dogs'; list: Dog[] }) {
  const { kind, list } = value
  if (kind === 'dogs') list.forEach(walk)
  else list.forEach(walk) // mismatch
}

declare const choose: (animal: Animal | null) => void
export const chooser: (animal: Animal | undefined) => void = choose // mismatch
declare const subscribe: (listener: (() => void) & { id: number }) => void
export const subscriber: (listener: () => void) => void = subscribe // mismatch

// A state setter takes a value or an updater.
type Setter<S> = (next: S | ((previous: S) => S)) => void
export const clearable: (id: string | null) => void = null! as Setter<string> // mismatch
export const picked: (range: string) => void = null! as Setter<'day' | 'week' | undefined> // mismatch
export const counted: (count: number) => void = null! as Setter<string> // refused

declare function introduce(name: string, visit: (animal: Animal) => void): void
declare const forDogs: [string, typeof walk]
declare const forAll: [string, (value: unknown) => void]
declare const misnamed: [number, (value: unknown) => void]
introduce(...forDogs) // mismatch
introduce(...forAll)
introduce(...misnamed) // refused

// An alias has an implicit index signature, and an interface has none.
declare const log: (fields: { [name: string]: unknown }) => void
declare const logNumbers: (fields: { [name: string]: number }) => void
interface Declared { text: string }
export const ofAlias: (fields: { text: string }) => void = log
export const ofInterface: (fields: Declared) => void = log // mismatch
export const ofNumbers: (fields: Declared) => void = logNumbers // refused
