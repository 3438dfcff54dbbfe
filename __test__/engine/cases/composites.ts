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
export interface Counted<T> { readonly size: [T, T?]['length']; readonly second: [1, T, ...2[]][1] } // T: covariant
export interface Padded<T> { readonly size: [T, 1]['length']; readonly third: [T, 1, ...2[]][2] } // T: independent

// Parts that disagree on a private member have no value in common, even if it is optional.
declare class Left { private id?: 1 }
declare class Right { private id?: 1 }
export interface Clashing<T> { readonly none: Left & Right & { readonly value: T } } // T: independent

// In a long union, a member may fit another than its own counterpart.
type Filler = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8
export interface Both<A, B> { readonly a: A; readonly b: B } // A: covariant; B: covariant
export type Long<T> = Filler | Both<T, 1> | Both<T, 2> // T: covariant
export type Covered<T> = Filler | Both<T, 1> | Both<unknown, 1> // T: independent

// A property that is a literal in one member tells the members apart, and keeps its holes in the others.
export type Attempt<T> = { ok: true; value: readonly T[] } | { ok: false; value: undefined } // T: covariant, sound invariant
export type Viewed<T> = { readonly value: readonly T[] } | { readonly value: null } // T: covariant
export type Listed<T> = { readonly value: T[] } | { readonly value: null } // T: covariant, sound invariant
export type Hooked<T> = { readonly hook: { take(value: T): void } } | { readonly hook: null } // T: bivariant, sound contravariant

// A part that maps a type parameter counts as that parameter, so three levels of `Omit` are not yet a growing type.
export type Put1<T, A extends keyof T, V> = Omit<T, A> & { readonly [_ in A]: V } // T: covariant, sound invariant, approximate; A: invariant, approximate; V: covariant
export type Put2<T, A extends keyof T, B extends keyof T[A], V> = Omit<T, A> & { readonly [_ in A]: Put1<T[A], B, V> } // T: covariant, sound invariant, approximate; A: invariant, approximate; B: invariant, approximate; V: covariant
export type Put3<T, A extends keyof T, B extends keyof T[A], C extends keyof T[A][B], V> = Omit<T, A> & { readonly [_ in A]: Put2<T[A], B, C, V> } // T: covariant, sound invariant, approximate; A: invariant, approximate; B: invariant, approximate; C: invariant, approximate; V: covariant

// The methods of a tuple that give `this` give the whole intersection.
export type Branded<T> = ([1, 2] & { brand: 1 }) extends number[] & { brand: 1 } ? T : never // T: covariant

// Once `{}` is among its parts, the compiler takes a primitive for no object type at all, and so the whole for `never`.
export type Stamped<T extends string> = T & { readonly stamp: 1 } // T: covariant
export type StampedIfThere<T extends string | undefined> = NonNullable<T> & { readonly stamp: 1 } // T: independent
