// What the compiler accepts and refuses of `contravariantWrapper`. `Exactly` tells `any` from other types.
import { contravariantWrapper as wrap } from 'ts-variance/wrapper'

type Exactly<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false
declare function typeOf<A>(value: A): { is<B>(proof: Exactly<A, B>): void }

interface Animal { name: string }
interface Dog extends Animal { breed: string }
interface Cat extends Animal { lives: number }
declare const animal: Animal
declare const dog: Dog
declare function greet(animal: Animal): string
declare function walk(dog: Dog): string
declare function toDog(animal: Animal): Dog
declare const kennel: { admit(dog: Dog): string }

// One argument: the same type, which goes down the hierarchy and never up.
export const down: (dog: Dog) => string = wrap(greet)
// @ts-expect-error a function of Dog is no function of Animal
export const up: (animal: Animal) => string = wrap(walk)
// @ts-expect-error nor is a method
export const upFromMethod: (animal: Animal) => string = wrap(kennel.admit)
// @ts-expect-error nor is it a function of Cat
export const sideways: (cat: Cat) => string = wrap(walk)
// @ts-expect-error the result keeps its type
export const otherResult: (dog: Dog) => number = wrap(greet)
// @ts-expect-error an Animal is not enough
wrap(walk)(animal)
// @ts-expect-error only functions can be wrapped
wrap(42)

const several = wrap((first: string, second?: number, ...rest: boolean[]) => [first, second, rest] as const)
declare const parameters: Parameters<typeof several>
typeOf(parameters).is<[string, (number | undefined)?, ...boolean[]]>(true)
typeOf(several('a')).is<readonly [string, number | undefined, boolean[]]>(true)
// @ts-expect-error the first parameter is required
several()

// `this` is kept.
const describe = wrap(function (this: Dog, prefix: string) { return prefix + this.breed })
describe.call(dog, '')
// @ts-expect-error `this` must be a Dog
describe.call(animal, '')
// @ts-expect-error and must be given
describe('')

// A generic function stays generic.
const identity = wrap(<T,>(value: T): T => value)
typeOf(identity(dog)).is<Dog>(true)
typeOf(identity(animal)).is<Animal>(true)
const rename = wrap(<T extends Animal>(pet: T, name: string): T => ({ ...pet, name }))
typeOf(rename(dog, 'Rex')).is<Dog>(true)
// @ts-expect-error the constraint is kept
rename(42, 'Rex')
export const genericDown: (dog: Dog, name: string) => Dog = rename
// @ts-expect-error a constraint of Dog does not admit every Animal
export const genericUp: (animal: Animal) => Animal = wrap(<T extends Dog>(pet: T): T => pet)

// Two arguments: `narrow` decides what is accepted.
export const widened: (animal: Animal) => string = wrap(walk, toDog)
typeOf(wrap(walk, toDog)(animal)).is<string>(true)
export const contextual: (animal: Animal) => string = wrap(walk, (pet) => ({ ...pet, breed: 'mixed' }))
export const fromUnknown: (input: unknown) => string = wrap(greet, (input: unknown) => ({ name: String(input) }))
// @ts-expect-error `narrow` must give a Dog
wrap(walk, (pet: Animal) => pet)
// @ts-expect-error also for a method
wrap(kennel.admit, (pet: Animal) => pet)
// @ts-expect-error a type guard gives a boolean
wrap(walk, (pet: Animal): pet is Dog => 'breed' in pet)
// @ts-expect-error no wider than `narrow` is
export const tooWide: (input: unknown) => string = wrap(walk, toDog)
// @ts-expect-error a second parameter would get no argument
wrap((pet: Dog, times: number) => pet.breed.repeat(times), toDog)
