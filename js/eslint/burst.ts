// Files that are linted in quick succession, each once, as in a run of the command. They share one look at the disk,
// since a look for each would take quadratic time, and many are checked in one call, which shares the work on types.
import fs from 'node:fs'
import path from 'node:path'
import type { Diagnostic } from '../../index.js'
import { groupBy } from '../collections.js'
import { findUp } from '../files/paths.js'
import { decode } from '../files/text.js'
import type { Session } from '../session.js'

const BURST_MS = 1000
/** So many files of a burst get a look at the disk of their own. An editor lints fewer, and so is never behind. */
const FRESH_FILES = 4
/** A project with more roots is checked ahead by folder, since the run may be about only a part of it. */
const SMALL_PROJECT = 500

/** What a burst knows of one session. */
interface Progress {
  linted: number
  /** The roots that have not been checked ahead, each with those to check along with it. */
  waiting?: Map<string, string[]>
  /** A result holds for just the text that was checked. */
  ahead: Map<string, { text: string; diagnostics: Diagnostic[] }>
}

function batches(roots: string[]): Map<string, string[]> {
  const groups = roots.length <= SMALL_PROJECT ? [roots] : [...groupBy(roots, (root) => path.dirname(root)).values()]
  return new Map(groups.flatMap((group) => group.map((root): [string, string[]] => [root, group])))
}

function checkTexts(session: Session, texts: Map<string, string>, refresh: boolean): Diagnostic[] {
  for (const [file, text] of texts) session.setText(file, text)
  try {
    return session.ask({ kind: 'check', only: [...texts.keys()], refresh }).diagnostics
  } finally {
    // ESLint never says that a buffer was closed unsaved, so other files see these as they are on disk.
    for (const file of texts.keys()) session.setText(file, null)
  }
}

/** A file that cannot be read is left to the linter. */
function readTexts(files: string[]): Map<string, string> {
  const entries = files.flatMap((file): [string, string][] => {
    try {
      return [[file, decode(fs.readFileSync(file))]]
    } catch {
      return []
    }
  })
  return new Map(entries)
}

export class Burst {
  readonly #files = new Set<string>()
  readonly #tsconfigs = new Map<string, string | undefined>()
  readonly #sessions = new Map<Session, Progress>()
  readonly #start = performance.now()

  /** Adds the file, unless it begins another burst. */
  admits(file: string): boolean {
    if (this.#files.has(file) || performance.now() - this.#start > BURST_MS) return false
    this.#files.add(file)
    return true
  }

  tsconfigFor(folder: string): string | undefined {
    if (!this.#tsconfigs.has(folder)) this.#tsconfigs.set(folder, findUp('tsconfig.json', folder))
    return this.#tsconfigs.get(folder)
  }

  check(session: Session, file: string, text: string): Diagnostic[] {
    const progress: Progress = this.#sessions.get(session) ?? { linted: 0, ahead: new Map() }
    this.#sessions.set(session, progress)
    const isFresh = ++progress.linted <= FRESH_FILES
    if (!isFresh) this.#checkAhead(session, progress, file)
    const known = progress.ahead.get(file)
    return known?.text === text ? known.diagnostics : checkTexts(session, new Map([[file, text]]), isFresh)
  }

  /** Checks `file` and the roots of its batch that are still to come, as they are on disk. */
  #checkAhead(session: Session, progress: Progress, file: string): void {
    progress.waiting ??= batches(session.ask({ kind: 'files', refresh: false }).roots)
    const siblings = progress.waiting.get(file)
    if (!siblings) return
    for (const sibling of siblings) progress.waiting.delete(sibling)
    const texts = readTexts(siblings.filter((sibling) => sibling === file || !this.#files.has(sibling)))
    const found = groupBy(checkTexts(session, texts, false), (diagnostic) => diagnostic.file)
    for (const [sibling, text] of texts) progress.ahead.set(sibling, { text, diagnostics: found.get(sibling) ?? [] })
  }
}
