// `keyof` turns the direction round: a subtype has more keys.
export type Keys<T> = keyof T // T: contravariant
export interface Lookup<T> { readonly has: (key: keyof T) => boolean } // T: covariant
export type KnownKeys<T> = keyof { value: T } // T: independent

// Indexed access.
export type Length<T extends { length: number }> = T['length'] // T: covariant
export type Field<T, K extends keyof T> = T[K] // T: covariant; K: covariant
export type Values<T> = T[keyof T] // T: invariant
export type Chosen<A, B> = { a: A; b: B }['a'] // A: covariant; B: independent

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
export type InLoose<K> = K extends keyof Loose ? Loose[K] : never // K: independent
