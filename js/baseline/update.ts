// Brings a baseline up to date with one check, and leaves alone whatever that check did not cover.
import path from 'node:path'
import { isUsageError, usageError } from '../errors.js'
import { writeAtomically } from '../files/atomic.js'
import { withLock } from '../files/lock.js'
import { isAbsent } from '../files/paths.js'
import { applyEdits, decode } from '../files/text.js'
import type { Coverage } from './coverage.js'
import {
  CONFLICT,
  NO_ENTRIES,
  parseBaseline,
  readBaseline,
  refuseOtherVersion,
  serialiseBaseline,
  type Baseline,
} from './format.js'

const FILE_KEY = /"([^"\n]+\.(?:[cm]?tsx?|vue|svelte))"\s*:/g

/** The text as each side of a merge conflict had it. Without a conflict, both are the text itself. */
function sidesOf(text: string): [ours: string, theirs: string] {
  const hunk = /^<{7}.*\r?\n([^]*?)(?:^\|{7}[^]*?)?^={7}\r?\n([^]*?)^>{7}.*\r?\n?/gm
  return [text.replace(hunk, '$1'), text.replace(hunk, '$2')]
}

function filesNamedIn(text: string): { file: string }[] {
  return [...text.matchAll(FILE_KEY)].map(([, name = '']) => ({ file: name.replaceAll('\\\\', '/') }))
}

function joined(parts: Baseline[]): Baseline {
  return {
    types: parts.flatMap(({ types }) => types),
    assignments: parts.flatMap(({ assignments }) => assignments),
    findings: parts.flatMap(({ findings }) => findings),
  }
}

function readIfThere(file: string): Buffer {
  return isAbsent(file) ? Buffer.alloc(0) : readBaseline(file)
}

/** The entries that an update may replace: both sides of a conflict, or one for each path in a damaged file. */
export function entriesAtStake(file: string): Baseline {
  const text = decode(readIfThere(file))
  try {
    const sides = [...new Set(sidesOf(text))].map((side) => parseBaseline(side, file))
    return joined(sides)
  } catch (error) {
    if (!isUsageError(error)) throw error
    return { ...NO_ENTRIES, findings: filesNamedIn(text).map((named) => ({ ...named, text: '', isMessage: false })) }
  }
}

/** The entries of `text` that the check did not cover. It throws rather than lose one. */
function entriesToKeep(text: string, file: string, covers: Coverage): Baseline {
  if (!text.trim()) return NO_ENTRIES
  // The tool and version are looked for in the raw text, which may not parse.
  if (!/"tool":\s*"ts-variance"/.test(text)) throw usageError(`will not overwrite ${file}: it is not a baseline`)
  for (const [, version] of text.matchAll(/"version":\s*(\d+)/g)) refuseOtherVersion(Number(version), file)

  const isKept = (entry: { file: string }): boolean => !covers(path.resolve(path.dirname(file), entry.file))
  const keptOf = (side: string): Baseline => {
    const { types, assignments, findings } = parseBaseline(side, file)
    return { types: types.filter(isKept), assignments: assignments.filter(isKept), findings: findings.filter(isKept) }
  }
  try {
    if (!CONFLICT.test(text)) return keptOf(text)
    const [ours, theirs] = sidesOf(text).map(keptOf) as [Baseline, Baseline]
    if (serialiseBaseline(ours) === serialiseBaseline(theirs)) return ours
    throw usageError(`will not overwrite ${file}: it has a merge conflict in entries that this run does not check`)
  } catch (error) {
    // A damaged file can be written anew if all the files that it names are covered.
    if (isUsageError(error) && !filesNamedIn(text).some(isKept)) return NO_ENTRIES
    throw error
  }
}

/** Replaces the covered entries with `fresh`, and returns all entries. It keeps the encoding and line endings. */
export function updateEntries(file: string, fresh: Baseline, covers: Coverage): Promise<Baseline> {
  return withLock(file, () => {
    const bytes = readIfThere(file)
    const before = decode(bytes)
    const kept = entriesToKeep(before, file, covers)
    const whole = joined([kept, fresh])
    writeAtomically(file, applyEdits(bytes, [{ start: 0, end: before.length, text: serialiseBaseline(whole) }]))
    return whole
  })
}
