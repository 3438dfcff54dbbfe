// `npm run example` prints the variance of each type here.

/** T only comes out, so a Source<Dog> is a Source<Animal>. */
export interface Source<T> {
  readonly next: () => T
}

/** T only goes in, so a Sink<Animal> is a Sink<Dog>. */
export interface Sink<T> {
  readonly put: (value: T) => void
}

/** T goes both ways. */
export interface Channel<T> extends Source<T>, Sink<T> {}

/** The compiler compares the parameters of a method both ways, which is not safe. */
export interface Listener<T> {
  notify(event: T): void
}

/** The compiler takes a writable property for an output only, which is not safe either. */
export class Cell<T> {
  constructor(public value: T) {}
}

export type Parser<Input, Output> = (input: Input) => Promise<readonly Output[]>
