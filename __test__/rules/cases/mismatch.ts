// What the compiler refuses because of variance, at the line where it says so.
import { type Animal, type Box, type Dog, feed, type Sink, walk } from './animals'

declare const animalBox: Box<Animal>
declare const dogBox: Box<Dog>
declare const dogSink: Sink<Dog>
declare const textBox: Box<string>
declare const animals: Animal[]
declare function open(box: Box<Dog>): void
declare function both(first: Box<Dog>, second: Box<Dog>): void

export const output: Box<Dog> = animalBox // mismatch
export const input: Sink<Animal> = dogSink // mismatch
export const optional: Sink<Animal> | undefined = dogSink // mismatch
export const list: Dog[] = animals // mismatch
export const nested: Box<Sink<Animal>> = { item: dogSink } // mismatch
export const checked = dogSink satisfies Sink<Animal> // mismatch
export const written: (animal: Animal) => void = (_dog: Dog) => {} // mismatch
export const needed: (animal?: Animal) => void = feed // mismatch
export const result: () => Dog = (): Animal => animals[0] // mismatch
export const promised: Promise<Dog> = null! as Promise<Animal> // mismatch
export const structural: { put: (item: Animal) => void } = dogSink // mismatch
export class Crate { constructor(readonly box: Box<Dog>) {} }
export const built = new Crate(animalBox) // mismatch
export class Wrapped extends Crate { constructor() { super(animalBox) } } // mismatch
export function assign(target: { box: Box<Dog> }): void { target.box = animalBox } // mismatch
export async function later(): Promise<Box<Dog>> { return animalBox } // mismatch
animals.forEach(walk) // mismatch

export const far: Box<Dog> = // mismatch
  animalBox
export function returned(): Box<Dog> {
  return ( // mismatch
    animalBox
  )
}
export function branches(flag: boolean): Box<Dog> {
  return flag
    ? dogBox
    : animalBox // mismatch
}
both(
  animalBox, // mismatch
  animalBox,
)

// Plain type errors.
export const unrelated: Box<Dog> = textBox // refused
export const lacking: Dog = animals[0] // refused
export const arity: () => void = feed // refused

// What takes its type from its context.
export const literal: () => 'a' = () => 'a'
export const inside: Box<() => 'a'> = { item: () => 'a' }
export const atOnce: Box<() => 'a'> = (() => ({ item: () => 'a' }))()
export const defaulted: (size?: 1 | 2) => void = (_size = 1) => {}
declare function box<T>(item: T): Box<T>
export const inferred: Box<'a'> = box('a')
export const empty: Set<Dog> = new Set()
const kept = { item: ['a'] } satisfies Box<'a'[]>
export const fromKept: Box<'a'[]> = kept
declare function overloaded(box: Box<Dog>): void
declare function overloaded(box: Box<Animal>): void
overloaded(animalBox)

// @ts-expect-error the author knows
open(animalBox)

// An `any` beside the value hides it from the compiler.
declare const anything: any
export const besideInChoice: Box<Dog> = Math.random() > 0.5 ? animalBox : anything

// The compiler drops a value from a union where another one covers it, and then judges only that other.
declare const anyBox: Box<any>
declare const spareBox: Box<any> | undefined
export const coveredInChoice: Box<Dog> = Math.random() > 0.5 ? animalBox : anyBox
export const coveredInNest: Box<Dog> = Math.random() > 0.5 ? anyBox : Math.random() > 0.5 ? dogBox : animalBox
export const coveredFallback: Box<Dog> = spareBox ?? animalBox
export const coveredInList: Box<Dog>[] = [animalBox, anyBox]
export const coveredMember: { box: Box<Dog> }[] = [{ box: animalBox }, { box: anyBox }]
export const coveredResult: (first: boolean) => Box<Dog> = (first) => { if (first) return animalBox; return anyBox }
const eitherBox = Math.random() > 0.5 ? animalBox : anyBox
const someBox = spareBox ?? animalBox
const boxes = [animalBox, anyBox]
function pickBox(first: boolean) { if (first) return animalBox; return anyBox }
export const coveredEarlier: [Box<Dog>, Box<Dog>, Box<Dog>] = [eitherBox, someBox, pickBox(true)]
export const coveredInVariable: Box<Dog>[] = boxes
export const covering: Box<Dog> = Math.random() > 0.5 ? animalBox : dogBox // mismatch
export const inTuple: [Box<Dog>, Box<Dog>] = [animalBox, anyBox] // mismatch
export const besideInAnd: Box<Dog> = anything && animalBox
export const besideInList: Box<Dog>[] = [animalBox, anything]
export const besideInObject: { box: Box<Dog> } = { ...anything, box: animalBox }
export const besideInReturns: () => Box<Dog> = () => { if (anything) return anything; return animalBox }
export const besideInTuple: [Box<Dog>, Box<Dog>] = [animalBox, anything] // mismatch

// Other kinds of function and of generic type.
type Handler<T> = (event: T) => void
type Outcome<T> = { ok: true; value: T } | { ok: false }
interface Frozen<T> { readonly item: Readonly<T> }
interface Keyed<T> { readonly key: keyof T }
declare function bound(this: Dog): void
declare function visit(callback: (animal: Animal) => void): void
declare function supply(callback: (dog: Dog) => void): void
declare function isAnimal(value: unknown): value is Animal
declare class Kennel { constructor(dog: Dog) }
declare class DogSink implements Sink<Dog> { put: (dog: Dog) => void }
export const handler: Handler<Animal> = null! as Handler<Dog> // mismatch
export const outcome: Outcome<Dog> = null! as Outcome<Animal> // mismatch
export const frozen: Frozen<Dog> = null! as Frozen<Animal> // mismatch
export const keyed: Keyed<Animal> = null! as Keyed<Dog> // mismatch
export const record: Record<string, Dog> = null! as Record<string, Animal> // mismatch
export const map: ReadonlyMap<string, Dog> = new Map<string, Animal>() // mismatch
export const tuple: [Dog] = null! as [Animal] // mismatch
export const receiver: (this: Animal) => void = bound // mismatch
export const twice: typeof supply = visit // mismatch
export const guard: (value: unknown) => value is Dog = isAnimal // mismatch
export const maker: new (animal: Animal) => Kennel = Kennel // mismatch
export const heir: Sink<Animal> = new DogSink() // mismatch
export const rest: (...all: Animal[]) => void = walk // mismatch
export function generic<D extends Animal>(sink: Sink<D>): Sink<Animal> { return sink } // mismatch
export const callable: { (animal: Animal): void } | undefined = walk // mismatch

// A tag whose type is inferred from a generic call is not known here, so it may rule a member out.
const Step = Object.freeze({ walk: 1, rest: 2 })
type Walked = { step: typeof Step.walk; id?: string; by: Animal }
type Rested = { step: typeof Step.rest; id: string; by: Dog }
declare const walks: Walked[]
export const logged: readonly ((Walked & { id: string }) | (Walked & { id?: undefined }) | Rested)[] = walks
