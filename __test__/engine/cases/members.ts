// What can be written is an input too, which the compiler overlooks.
export interface Writable<T> { value: T } // T: covariant, sound invariant
export interface Fixed<T> { readonly value: T } // T: covariant
export interface Slot<T> { put: (value: T) => void } // T: contravariant, sound invariant
export interface Table<T> { [key: string]: T } // T: covariant, sound invariant
export interface View<T> { readonly [key: string]: T } // T: covariant

// Accessors.
export interface Getter<T> { get value(): T } // T: covariant
export interface Pair<T> { get value(): T; set value(next: T) } // T: covariant, sound invariant
export interface Split<R, W> { get value(): R; set value(next: R | W) } // R: covariant, sound invariant; W: independent, sound contravariant

// Private and protected members count. Constructors and static members do not.
export class Private<T> { private readonly value?: T } // T: covariant
export class Hashed<T> { readonly #put?: (value: T) => void } // T: contravariant
export class Protected<T> { protected value?: T } // T: covariant, sound invariant
export class Built<T> { constructor(seed: T) {} static of<T>(value: T) {} } // T: independent
export class Kept<T> { constructor(readonly seed: T) {} } // T: covariant

// Types that are not written.
export class Copied<T> { readonly seed; constructor(seed: T) { this.seed = seed } } // T: covariant
export class Arrow<T> { readonly put = (value: T) => {} } // T: contravariant

// An annotation is what the compiler goes by.
export interface Pinned<in out T> { readonly value: T } // T: invariant
export interface Phantom<out T> {} // T: covariant
export interface Hidden<out T> { put(value: T): void } // T: covariant, sound invariant
export interface UsesPinned<T> { readonly pinned: Pinned<T> } // T: invariant

// A computed key that names no one property makes an index signature.
declare const anySymbol: symbol
declare const anyText: string
declare const anyNumber: number
export interface BySymbol<T> { readonly [anySymbol]: T } // T: covariant
export type ByNumber<T> = { readonly [anyNumber]: (value: T) => void } // T: contravariant
export type ByText<T> = { [anyText]: T } // T: covariant, sound invariant
export class InLiteral<T> { readonly table = { [anyText + '!']: null! as T } } // T: covariant, sound invariant
export type Beside<T> = { readonly [anyText]: 1; readonly value: T }['other'] // T: covariant
// In a generic interface the one for strings is `any`, and in a class only a name counts as such a key.
export interface ByAnyText<T> { readonly [anyText]: T } // T: independent
export class BySum<T> { [anyText + '!'](): T { throw new Error() } } // T: independent
