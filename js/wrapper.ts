// The entry point `ts-variance/wrapper`. It imports nothing, so it can run in a browser.

/** Gives a function that accepts a supertype, by passing its input through `narrow`. */
export function contravariantWrapper<S, A, R, This = unknown>(
  fn: (this: This, input: A) => R,
  narrow: (input: S) => A,
): (this: This, input: S) => R
/** Returns a new function of the same type, which is never assignable to one with wider parameters. */
export function contravariantWrapper<A extends unknown[], R, This = unknown>(
  fn: (this: This, ...args: A) => R,
): (this: This, ...args: A) => R
export function contravariantWrapper(
  fn: (...args: unknown[]) => unknown,
  narrow?: (input: unknown) => unknown,
): (...args: unknown[]) => unknown {
  const wrapper = function (this: unknown, ...args: unknown[]): unknown {
    return Reflect.apply(fn, this, narrow ? [narrow(args[0])] : args)
  }
  // Some callers choose what to pass by a function's `length`. With `narrow`, the wrapper takes no more than one input.
  return Object.defineProperty(wrapper, 'length', { value: narrow ? Math.min(fn.length, 1) : fn.length })
}
