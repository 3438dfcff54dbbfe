// `keyof` turns the direction round: a subtype has more keys.
export type Keys<T> = keyof T // T: contravariant
export interface Lookup<T> { readonly has: (key: keyof T) => boolean } // T: covariant
export type KnownKeys<T> = keyof { value: T } // T: independent

// Indexed access.
export type Length<T extends { length: number }> = T['length'] // T: covariant
export type Field<T, K extends keyof T> = T[K] // T: covariant; K: covariant
export type Values<T> = T[keyof T] // T: invariant
export type Chosen<A, B> = { a: A; b: B }['a'] // A: covariant; B: independent

// An access is deferred if a type argument may leave an intersection without values. Meanwhile `this` is only one part.
interface Slot { readonly value: unknown; readonly isSet: boolean; readonly put: (value: this['value']) => void }
export interface Filled<T> { readonly put: (Slot & { value: T; isSet: true })['put'] } // T: contravariant
export interface Waiting<T, B> { readonly put: (Slot & { value: T; isSet: B })['put'] } // T: independent, sound contravariant; B: independent
export interface Optional<T, B> { readonly put: (Partial<{ isSet: true }> & { isSet?: B; get: () => T })['get'] } // T: covariant; B: independent
type Shape = { readonly kind: 'dot'; readonly size: 0 } | { readonly kind: 'line'; readonly size: number }
export interface Sized<K> { readonly size: (Shape & { readonly kind: K })['size'] } // K: invariant
export interface Parts<K> { readonly part: keyof (Shape & { readonly kind: K }) } // K: contravariant
export interface Tested<T, B> { readonly put: (Slot & { value: T; isSet: B extends 1 ? true : false })['put'] } // T: independent, sound contravariant; B: independent

// Mapped types.
export type Flags<T> = { readonly [K in 'a' | 'b']: T } // T: covariant
export type Setters<T> = { readonly [K in 'a' | 'b']: (value: T) => void } // T: contravariant
export type Copy<T> = { readonly [K in keyof T]: T[K] } // T: covariant, approximate
export type Dictionary<K extends string, V> = { readonly [P in K]: V } // K: contravariant, approximate; V: covariant
export type Complete<T> = { readonly [K in keyof T]-?: T[K] } // T: covariant, approximate

// What is written under one of many keys must suit them all, unless one of them takes `any`.
interface Mixed { a: 1; b: 2; c: 2; d: 2; e: 2; f: 2; g: 2; h: 2; i: 2 }
export type InMixed<K> = K extends keyof Mixed ? Mixed[K] : never // K: covariant, sound invariant
interface Alike { a: 1; b: 1; c: 1; d: 1; e: 1; f: 1; g: 1; h: 1; i: 1 }
export type InAlike<K> = K extends keyof Alike ? Alike[K] : never // K: bivariant, sound invariant
interface Loose { a: any; b: 1; c: 1; d: 1; e: 1; f: 1; g: 1; h: 1; i: 1 }
export type InLoose<K> = K extends keyof Loose ? Loose[K] : never // K: independent, sound invariant

// In a mapped type over an array, the key is a position, and so the element is known.
export type Elements<A extends readonly object[]> = { [I in keyof A]: 0 extends 1 & A[I] ? never : A[I] }[number] // A: covariant
export type Offered<A extends unknown[], C> = { readonly [I in keyof A]: C extends true ? A[I] | 1 : A[I] } // A: covariant, approximate; C: independent, sound invariant

// A subtype may narrow what an index signature holds, but the compiler overlooks that for numbers.
export type ByNumber<A extends { [key: number]: 1 }, C> = C extends true ? A[number] | 1 : A[number] // A: covariant; C: independent, sound invariant
export type ByString<A extends { [key: string]: 1 }, C> = C extends true ? A[number] | 1 : A[number] // A: covariant; C: bivariant, sound invariant

// A lookup in a mapped type is its value, and goes by the variance of the alias that it names.
export type Kept<T, K extends keyof T> = T[K] & {} extends Function ? never : K // T: bivariant, sound invariant; K: covariant, sound invariant
export type KeptKeys<T> = { [K in keyof T]-?: Kept<T, K> }[keyof T] // T: contravariant, sound invariant

// An index signature in one part of an intersection supplies no keys to a mapped type.
export type Unchecked<T> = Record<PropertyKey, unknown> & { readonly [K in keyof T]: unknown } // T: covariant, approximate

// Two instances of a condition after `as` differ with whatever the conditions around it mention.
export type Projected<Around, Row> = <O>(options: O) => O extends [Around, infer Key] ? { [K in keyof Row as K extends Key ? K : never]: Row[K] } : Row // Around: invariant; Row: covariant, sound invariant, approximate
