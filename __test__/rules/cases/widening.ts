// Any widening of a shared value that is not sound, and the safe ones beside it.
import { type Animal, type Box, Dog, dog, dogs, type Queue } from './animals'

declare const queue: Queue<Dog>
declare const byName: Map<string, Dog>
declare const cell: { value: Dog }
declare const pair: [Dog, Dog]
declare const box: Box<Dog>
declare const promise: Promise<Dog>
declare function fetchDogs(): Dog[]

export const list: Animal[] = dogs // widening
export const map: Map<string, Animal> = byName // widening
export const property: { value: Animal } = cell // widening
export const tuple: [Animal, Animal] = pair // widening
export const method: Queue<Animal> = queue // widening
export const deep: readonly { value: Animal }[] = [cell] // widening

export const readOnlyList: readonly Animal[] = dogs
export const readOnlyMap: ReadonlyMap<string, Animal> = byName
export const readOnlyProperty: Readonly<{ value: Animal }> = cell
export const readOnlyTuple: readonly [Animal, Animal] = pair
export const iterable: Iterable<Animal> = dogs
export const output: Pick<Queue<Animal>, 'take'> = queue
export const boxed: Box<Animal> = box
export const awaited: Promise<Animal> = promise
export const supertype: Animal = dog
export const anything: any[] = dogs
export const object: object = cell

export const literal: Animal[] = [dog, new Dog('Rex')]
export const copy: Animal[] = [...dogs]
export const objectCopy: { value: Animal } = { ...cell }
export const filtered: Animal[] = dogs.filter(Boolean)
export const fetched: Animal[] = fetchDogs()
export const constructed: Map<string, Animal> = new Map<string, Dog>()
export const maker: () => Animal[] = fetchDogs

// Types that never end.
interface Tower<T> { floor?: T; above?: Tower<Tower<T>> }
interface Spire<T> { floor?: T; above?: Spire<Spire<T>> }
interface Chain<T> { readonly head: T; readonly tail?: Chain<T[]> }
declare const tower: Tower<Dog>
declare const chain: Chain<Dog>
export const twin: Spire<Dog> = tower
export const taller: Spire<Animal> = tower // widening
export const longer: Chain<Animal> = chain // widening
