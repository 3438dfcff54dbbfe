// The small sources and settings that the tests share.

export const TSCONFIG = { compilerOptions: { strict: true, module: 'preserve', target: 'es2023' }, include: ['src'] }

/** Turns on each rule that is off by default. */
export const OPTIONAL_RULES = {
  'unsound-widening': 'warn',
  'bivariant-method': 'warn',
  'missing-annotation': 'warn',
  'strict-annotation': 'warn',
  'order-dependent': 'warn',
}

export const CLEAN = 'export interface Sink<in T> { put: (value: T) => void }\n'

/** One `annotation-mismatch`, an error, on line 1. */
export const FAULTY = 'export interface Sink<out T> { put: (value: T) => void }\n'

/** One `unresolved`, a warning, on line 1. */
export const DOUBTFUL = 'export interface Sink<T> { put: (value: T, extra: Nowhere) => void }\n'
