// Overloads: each signature of the target needs one of the source.
export interface Reads<T> { read(): T; read(count: number): readonly T[] } // T: covariant
export interface Takes<T> { take(value: T): void; take(value: T, at: number): void } // T: bivariant, sound contravariant
export interface Port<T> { (): T; (value: T, flush: true): void } // T: invariant

// Generic signatures.
export interface Maps<T> { map<U>(change: (value: T) => U): readonly U[] } // T: covariant
export interface Folds<T> { readonly fold: <R>(start: R, step: (sum: R, value: T) => R) => R } // T: covariant
export interface Shadows<T> { readonly same: <T>(value: T) => T } // T: independent
export interface Picks<T> { readonly on: (pick: <Y extends {}, K extends keyof Y>(from: Y, key: K) => T) => void } // T: contravariant
// Where `Y` has no constraint, the compiler loses track of it in that of `K`, and no two such callbacks fit.
export interface PicksFreely<T> { readonly on: (pick: <Y, K extends keyof Y>(from: Y, key: K) => T) => void } // T: invariant
export interface Tags<T> { readonly tag: <U>(value: T, tag: U) => U } // T: contravariant

// Rest parameters.
export interface Many<T> { readonly push: (...values: T[]) => void } // T: contravariant
export interface ManyMethod<T> { push(...values: T[]): void } // T: bivariant, sound contravariant
export interface Spread<A, B> { readonly call: (...pair: [A, B]) => void } // A: contravariant; B: contravariant
export interface Trailing<A, B> { readonly call: (...all: [...A[], B]) => void } // A: contravariant, approximate; B: contravariant, approximate
export interface Either<T> { readonly call: (...values: [T] | [T, number]) => void } // T: contravariant, approximate
export interface EitherList<T> { readonly call: (...values: [T[]] | [string, number]) => void } // T: contravariant, sound invariant, approximate

// `this`, as a parameter and as a type.
export interface Bound<T> { readonly run: (this: T) => void } // T: contravariant
export interface Fluent<T> { readonly add: (value: T) => this } // T: contravariant
export interface Compares<T> { readonly value: T; equals(other: this): boolean } // T: covariant, sound invariant
