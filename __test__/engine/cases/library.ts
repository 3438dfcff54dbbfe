// The collections of the standard library can be written to.
export interface InArray<T> { readonly items: T[] } // T: covariant, sound invariant
export interface InMap<K, V> { readonly items: Map<K, V> } // K: covariant, sound invariant; V: covariant, sound invariant
export interface InSet<T> { readonly items: Set<T> } // T: covariant, sound invariant

// Its read-only types keep the compiler's variance, whatever `includes` and `has` take.
export interface InReadonlyArray<T> { readonly items: ReadonlyArray<T> } // T: covariant
export interface InReadonlyMap<K, V> { readonly items: ReadonlyMap<K, V> } // K: covariant; V: covariant
export interface InReadonlySet<T> { readonly items: ReadonlySet<T> } // T: covariant
export interface InPromise<T> { readonly result: Promise<T> } // T: covariant
export interface InIterable<T> { readonly items: Iterable<T> } // T: covariant
export interface InRows<T> { readonly rows: Iterable<T[]> } // T: covariant, sound invariant

export interface TakesIterable<T> { m(p: Iterable<T>): void } // T: bivariant, sound contravariant
export interface TakesPromise<T> { readonly wait: (result: Promise<T>) => void } // T: contravariant
export interface List<T> extends ReadonlyArray<T> {} // T: covariant
