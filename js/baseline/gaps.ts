// A gap is a file, folder, tsconfig or manifest that could not be read. This module decides whether a gap may hide a
// type that `diff` or a baseline covers, in which case the check must fail.
import path from 'node:path'
import type { Diagnostic, Level } from '../../index.js'
import { ask, type Asking } from '../asking.js'
import { byPlace, isError } from '../collections.js'
import { isInside } from '../files/paths.js'
import { textIfReadable } from '../files/text.js'
import { isPublic, partsOf } from './api.js'
import type { RecordedType } from './format.js'
import type { Checked, Packages } from './packages.js'
import { placeKey, placeOf, type Gap } from '../questions.js'

/** Something that was expected in a file and not found. `name` is set if it is a type. */
export interface Missed {
  file: string
  name?: string
}

export function missedType(type: RecordedType, root: string): Missed {
  return { file: path.resolve(root, type.file), name: partsOf(type).type.replace(/^.*\./, '') }
}

/** Whether a path is among those that were skipped because of the gap. */
export function spans({ kind, file }: Gap, other: string): boolean {
  if (kind === 'file') return file === other
  return isInside(kind === 'folder' ? file : path.dirname(file), other)
}

/** Whether the gap may hide something that was missed. A type may have moved to any file that mentions its name. */
export function mayHide(gap: Gap, missed: Missed[]): boolean {
  if (missed.some(({ file }) => spans(gap, file))) return true
  const names = missed.flatMap(({ name }) => name ?? [])
  if (gap.kind !== 'file' || names.length === 0) return false
  const text = textIfReadable(gap.file)
  // A file that cannot be opened may hold anything.
  if (text === undefined) return true
  const words = new Set(text.match(/[\p{ID_Continue}$]+/gu))
  return names.some((name) => words.has(name))
}

export function distinct(gaps: Gap[]): Gap[] {
  return [...new Map(gaps.map((gap) => [placeKey(gap), gap])).values()]
}

export interface Guard {
  /** The types that the baseline records, or is about to record. */
  types: RecordedType[]
  /** The entries that the check should have found and did not. */
  missed: Missed[]
  /** The entries whose files were not checked. They matter if a whole folder or tsconfig was skipped. */
  unchecked: Missed[]
  /** The files of the check, if it did not cover the whole project. */
  only?: readonly string[] | undefined
}

/** The gaps that may hide a guarded type or a change to one, and the other gaps of the check. */
export function* findGaps(
  { session, root, files }: Checked,
  { entryPoints, gaps: manifests }: Packages,
  { types, missed, unchecked, only }: Guard,
): Asking<{ blocking: Gap[]; harmless: Gap[] }> {
  const all = yield* ask(session, { kind: 'unread', only, deep: missed.some(({ name }) => name !== undefined) })
  const checked = new Set(files)
  const isAllRead = all.length === 0 && manifests.length === 0 && entryPoints.every(({ file }) => checked.has(file))
  if (isAllRead) return { blocking: [], harmless: [] }
  const homes = types.map(({ file }) => path.resolve(root, file))

  // A pattern in `exports` may match files that neither the check nor the baseline covers.
  const specifiers = new Set(entryPoints.length > 0 ? types.map((type) => partsOf(type).specifier) : [])
  const entries = entryPoints.filter((it) => it.isMain || checked.has(it.file) || specifiers.has(it.specifier))
  const guarded = [...new Set([...homes.filter((file) => checked.has(file)), ...entries.map(({ file }) => file)])]
  const reached = guarded.length > 0 ? yield* ask(session, { kind: 'unread', only: guarded, deep: false }) : []

  const wasLeftOut = ({ kind, isNeeded }: Gap): boolean => kind === 'tsconfig' || (kind === 'folder' && isNeeded)
  const blocking = distinct([
    ...reached.filter((gap) => gap.isNeeded),
    ...all.filter((gap) => mayHide(gap, gap.kind === 'file' ? missed : wasLeftOut(gap) ? unchecked : [])),
    ...manifests.filter((gap) => types.some((type, index) => isPublic(type) && spans(gap, homes[index] ?? ''))),
  ])
  const keys = new Set(blocking.map(placeKey))
  const own = [...all.filter((gap) => gap.isNeeded || wasLeftOut(gap)), ...manifests]
  return { blocking, harmless: distinct(own).filter((gap) => !keys.has(placeKey(gap))) }
}

/**
 * Adds a diagnostic for each gap, replacing any that a rule has reported there. It takes the level of
 * `variance-changed`, since turning `syntax` off must not let the check pass.
 */
export function withGaps(given: Diagnostic[], gaps: Gap[], level: Level | undefined, note: string): Diagnostic[] {
  if (level === 'off' || gaps.length === 0) return given
  const keyOf = (found: Diagnostic | Gap): string => `${found.code} ${placeKey(found)}`
  const [keys, errors] = [gaps, given.filter(isError)].map((list) => new Set(list.map(keyOf)))
  const added = gaps.map((gap): Diagnostic => {
    const severity = level === 'warn' && !errors?.has(keyOf(gap)) ? 'warning' : 'error'
    return { code: gap.code, severity, message: gap.message, ...placeOf(gap), related: [], notes: [note] }
  })
  return [...given.filter((found) => !keys?.has(keyOf(found))), ...added].sort(byPlace)
}
