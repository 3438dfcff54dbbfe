export class Dog { bark() { return 1 } }
export class Cat { purr() { return 1 } }
export declare const flag: boolean
export declare function memo<T>(make: () => T): T
export declare function keep<F extends Function>(action: F): F

/** The type of the element must be the compiler's, and certain. */
export declare function known<T>(values: T[]): { cell: Cell<T> }
/** The type of the element must be in doubt. */
export declare function unsure<T>(values: T[]): { cell: Cell<T> }
export interface Cell<in out T> { swap: (value: T) => T }
