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
