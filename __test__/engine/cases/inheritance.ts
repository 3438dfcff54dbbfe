export interface Source<T> { readonly get: () => T } // T: covariant
export interface Sink<T> { readonly put: (value: T) => void } // T: contravariant

export interface Channel<T> extends Source<T>, Sink<T> {} // T: invariant
export interface Pipe<I, O> extends Sink<I>, Source<O> {} // I: contravariant; O: covariant
export interface Turned<T> extends Sink<Sink<T>> {} // T: covariant
export interface Closed<T> extends Source<string> {} // T: independent

// A member that is declared again hides that of the base.
export interface Wider<T> extends Sink<T> { readonly put: (value: unknown) => void } // T: independent

export abstract class Base<T> { protected abstract readonly handle: (value: T) => void } // T: contravariant
export abstract class Derived<T> extends Base<T> { abstract last(): T } // T: invariant

// `implements` brings no members.
export class Empty<T> implements Source<T> { readonly get = (): never => { throw new Error() } } // T: independent

// Merged declarations are one type.
export interface Merged<T> { readonly get: () => T } // T: invariant
export interface Merged<T> { readonly put: (value: T) => void }

// A type parameter as a base is an error, which libraries silence: each instance has the members of its argument.
// @ts-expect-error
export interface Becomes<F extends object> extends F {} // F: independent
export interface Relayed<F extends object> extends Becomes<F> { readonly id: 1 } // F: independent
export interface Called<A, R> extends Relayed<(argument: A) => R> { readonly name: string } // A: contravariant; R: covariant

// An interface that only extends `any` is `any`, and one that adds members has any other too.
type Anything = any
interface Blank extends Anything {}
interface Partly extends Anything { id: 1 }
export type FromBlank<T> = [Blank] extends [{ name: string }] ? T : never // T: covariant
export type FromPartly<T> = 'other' extends keyof Partly ? T : never // T: covariant
