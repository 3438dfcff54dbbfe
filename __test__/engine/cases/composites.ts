// Unions.
export type Maybe<T> = T | undefined // T: covariant
export type Outcome<V, E> = { readonly ok: true; readonly value: V } | { readonly ok: false; readonly error: E } // V: covariant; E: covariant
export type Either<T> = (() => T) | ((value: T, flush: true) => 'done') // T: invariant
export type Swallowed<T> = T | unknown // T: independent
export type Covered<T> = { readonly id: 1 } | { readonly id: 1; readonly value: T } // T: independent

// Intersections.
export type Named<T> = T & { readonly name: string } // T: covariant
export type Duplex<T> = { readonly get: () => T } & { readonly put: (value: T) => void } // T: invariant
export type Emptied<T> = T & never // T: independent
export type Tagged<T> = ({ tag: 'a' } | { tag: 'b' }) & T // T: independent

// Tuples.
export type Couple<A, B> = [A, B] // A: covariant, sound invariant; B: covariant, sound invariant
export type Frozen<A, B> = readonly [A, B?] // A: covariant; B: covariant
export type NonEmpty<T> = readonly [T, ...T[]] // T: covariant
export type Ends<T> = readonly [get: () => T, put: (value: T) => void] // T: invariant
