// Type arguments, index signatures and whole classes that the compiler refuses.
import type { Animal, Box, Dog, Sink } from './animals'

interface Pipe<S extends Sink<Animal>> { readonly sink: S }
interface Both<First extends string, S extends Sink<Animal>> { readonly pair: [First, S] }
declare class Tap<S extends Sink<Animal>> { readonly sink: S }
declare function connect<S extends Sink<Animal>>(): S
export type Narrow = Pipe<Sink<Dog>> // mismatch
export type Wide = Pipe<Sink<unknown>>
export type Other = Pipe<Box<Dog>> // refused
export type Second = Both<
  'a',
  Sink<Dog> // mismatch
>
export type AfterFirst = Both<
  1, // refused
  Sink<Dog>
>
export class DogTap extends Tap<Sink<Dog>> {} // mismatch
export interface DogPipe extends Pipe<Sink<Dog>> {} // mismatch
export interface Defaulted<S extends Sink<Animal> = Sink<Dog>> { readonly sink: S } // mismatch
connect<Sink<Dog>>() // mismatch
type DogSink = Sink<Dog>
export type Tested = DogSink extends Sink<Animal> ? Pipe<DogSink> : never
export type Bounded<T extends Sink<Animal>> = Pipe<T>

interface Sinks { [name: string]: Sink<Animal> }
export interface Named extends Sinks {
  dogs: Sink<Dog> // mismatch
  anything: Sink<unknown>
  count: number // refused
}
export type Table = {
  [name: string]: ((animal: Animal) => void) | undefined
  walk?: (dog: Dog) => void // mismatch
  groom(dog: Dog): void // mismatch
}
export interface Numbered {
  [name: string]: Sink<Animal>
  [position: number]: Sink<Dog> // mismatch
}
interface WithDogs { dogs: Sink<Dog> }
export interface Indexed extends WithDogs {
  [name: string]: Sink<Animal> // mismatch
}
export interface Narrowed extends Sinks { // mismatch
  [name: string]: Sink<Dog>
}

class Walker { put = (_dog: Dog) => {} }
export class Inheritor extends Walker implements Sink<Animal> {} // mismatch
export class Blamed extends Walker implements Sink<Animal>, Box<Dog> { // mismatch
  item = 1 // refused
}

// A subclass that fits its base in neither direction, because one member takes the subclass.
class Store<T extends Entity> { readonly add = (_item: T) => {} }
declare class Entity { readonly store: Store<Entity> }
declare class Note extends Entity {
  readonly store: // mismatch
    Store<Note> // mismatch
  text: string
}
export const entity: Entity = new Note() // mismatch
export class Drafts<T> {
  private readonly save?: (draft: T) => void
  all(): Drafts<unknown> { return this } // mismatch
}

// In a call and in a default, `this` in the constraint stands for the argument. In a type it does not.
interface Ordered { readonly before: (other: this) => boolean }
interface Version extends Ordered { readonly major: number }
declare function sorted<T extends Ordered>(): T[]
declare class Heap<T extends Ordered = Version> { readonly top: T }
sorted<Version>()
new Heap<Version>()
export type Versions = Heap<Version> // mismatch
export class VersionHeap extends Heap<Version> {} // mismatch
export declare class Release extends Walker implements Ordered { before: (other: this) => boolean; tag: string }

// The constraint mentions the other arguments.
interface Paired<T, S extends Sink<T>> { readonly both: [T, S] }
export type Matching = Paired<Dog, Sink<Animal>>
export type Crossed = Paired<Animal, Sink<Dog>> // mismatch
export type Inferred<X> = X extends Paired<infer T, Sink<unknown>> ? T : never
export type Mapped<R extends Record<string, Animal>> = { [K in keyof R]: Paired<R[K], Sink<Animal>> }
export function local<T extends Animal>() {
  interface Inner<S extends Sink<T>> { readonly sink: S }
  return null! as [Inner<Sink<Animal>>, Inner<Sink<T>>]
}
export function narrowed(sink: Sink<Dog> | Sink<Animal> & { all: true }) {
  return 'all' in sink && connect<Box<1> & typeof sink>()
}
