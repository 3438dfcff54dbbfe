// The compiler compares the parameters of a method both ways, and those of a function type one way.

export interface Method<T> { put(value: T): void } // T: bivariant, sound contravariant
export interface Property<T> { readonly put: (value: T) => void } // T: contravariant
export interface Result<T> { get(): T } // T: covariant
export interface Both<T> { swap(value: T): T } // T: covariant, sound invariant
export interface Optional<T> { put?(value?: T): void } // T: bivariant, sound contravariant
export interface Call<A, R> { (input: A): R } // A: contravariant; R: covariant
export interface Construct<A, R> { new (input: A): R } // A: contravariant; R: covariant
export interface Guard<T> { test(value: unknown): value is T } // T: covariant
export interface Unused<T> { size(): number } // T: independent

// A method stays one when it is taken out of its type.
export interface Borrowed<T> { readonly put: Method<T>['put'] } // T: bivariant, sound contravariant

// The parameters of a callback are compared one way, even in a method. Its result is not.
export interface Callback<T> { each(visit: (value: T) => void): void } // T: covariant
export interface Supplier<T> { fill(make: () => T): void } // T: bivariant, sound contravariant
export interface Updater<T> { update(change: (value: T) => T): void } // T: covariant, sound invariant
export interface Thrice<T> { readonly run: (outer: (inner: (value: T) => void) => void) => void } // T: contravariant
