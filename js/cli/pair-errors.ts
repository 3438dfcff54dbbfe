// Finds, for each of the compiler's errors that is about variance, the finding that explains it.
import type { Code, Diagnostic } from '../../index.js'
import { groupBy } from '../collections.js'
import type { Block } from './compiler-output.js'

/** "No overload matches this call". Where it stands depends on the overloads, and on the version of the compiler. */
const NO_OVERLOAD = 2769
/** "Does not satisfy the expected type". Newer compilers put it on the keyword, and ours is on the type after that. */
const SATISFIES = 1360

/** A value does not fit where it goes, or a cast or a comparison does not allow it. */
const OF_VALUES = [SATISFIES, 2322, 2345, 2352, 2367, 2375, 2379, 2412, 2418, 2684, 2719, NO_OVERLOAD]
/** A class or an interface does not fit what it extends or implements. */
const OF_HEIRS = [2415, 2416, 2417, 2420, 2430, 2720]
/** A type does not fit its constraint, an index signature, or the parameter that it is a guard for. */
const OF_TYPES = [2344, 2411, 2413, 2677]
const MISMATCHES = [...OF_VALUES, ...OF_HEIRS, ...OF_TYPES]

/** The compiler's errors that each rule can account for. */
const ACCOUNTS_FOR: Partial<Record<Code, number[]>> = {
  'variance-mismatch': MISMATCHES,
  'annotation-mismatch': [2636],
  'annotation-not-allowed': [1274, 2637],
}
const SUSPECT_CODES = new Set(Object.values(ACCOUNTS_FOR).flat())

export function isSuspect({ error }: Block): boolean {
  return SUSPECT_CODES.has(error.code)
}

export function mayBeMismatch({ error }: Block): boolean {
  return MISMATCHES.includes(error.code)
}

/** Gives each error at most one finding. A finding goes to one place, however many tasks report an error there. */
export function pairErrors(blocks: Block[], findings: Diagnostic[]): Map<Block, Diagnostic> {
  const atPlace = groupBy(findings, ({ file, line, column }) => `${line}:${column}:${file}`)
  const pairs = new Map<Block, Diagnostic>()
  for (const block of blocks) {
    const { line, column, code } = block.error
    const found = atPlace.get(`${line}:${column}:${block.found}`)?.find((it) => ACCOUNTS_FOR[it.code]?.includes(code))
    if (found) pairs.set(block, found)
  }

  const taken = new Set(pairs.values())
  const left = findings.filter((found) => found.code === 'variance-mismatch' && !taken.has(found))
  // Each list is reversed, so that its leftmost finding is cheap to remove.
  const onLine = groupBy(left.reverse(), ({ file, line }) => `${line}:${file}`)
  const unpaired = (code: number): Block[] => blocks.filter((it) => !pairs.has(it) && it.error.code === code)
  // Errors are paired from the right, so that no `satisfies` takes the finding of a later one.
  const inexact = [...unpaired(SATISFIES).sort((a, b) => b.error.column - a.error.column), ...unpaired(NO_OVERLOAD)]
  for (const same of groupBy(inexact, ({ error, found }) => `${error.line}:${error.column}:${found}`).values()) {
    const [{ error, found: file }] = same
    const candidates = onLine.get(`${error.line}:${file}`) ?? []
    const index = candidates.findLastIndex(({ column }) => error.code === NO_OVERLOAD || column > error.column)
    const [found] = index < 0 ? [] : candidates.splice(index, 1)
    if (found) for (const block of same) pairs.set(block, found)
  }
  return pairs
}
