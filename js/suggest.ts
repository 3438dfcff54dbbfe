// Suggests the right spelling of a misspelt name.
import { usageError } from './errors.js'

/** The error for a name that is not among `known`. It offers the nearest that is. */
export function unknownName(what: string, name: string, known: readonly string[]): Error {
  const { closest } = require('fastest-levenshtein') as typeof import('fastest-levenshtein')
  return usageError(`unknown ${what} \`${name}\`; did you mean \`${closest(name, known)}\`?`)
}
