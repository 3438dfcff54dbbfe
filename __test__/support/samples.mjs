// The small sources that the tests of the command and of the hosts share.

export const TSCONFIG = { compilerOptions: { strict: true, module: 'preserve', target: 'es2023' }, include: ['src'] }

export const CLEAN = 'export interface Sink<in T> { put: (value: T) => void }\n'

/** One `annotation-mismatch`, an error, on line 1. */
export const FAULTY = 'export interface Sink<out T> { put: (value: T) => void }\n'

/** One `unresolved`, a warning, on line 1. */
export const DOUBTFUL = 'export interface Sink<T> { put: (value: T, extra: Nowhere) => void }\n'
