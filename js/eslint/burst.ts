// A burst is a series of different files that are linted in quick succession, as in one run of the ESLint command. They
// share one check of the disk for changes, since a check for each file would take quadratic time. The upcoming files
// are analysed on another thread while ESLint parses.
import path from 'node:path'
import type { Diagnostic } from '../../index.js'
import { isUsageError } from '../errors.js'
import type { Session } from '../session.js'

/** A longer pause between two files ends a burst. */
const PAUSE_MS = 250
/** How often the disk is checked for changes during a burst. */
const LOOK_MS = 1000
/** The disk is checked for each of a burst's first few files. An editor lints fewer, so it never sees stale results. */
const FRESH_FILES = 4

/** What a burst knows of one session. */
interface Progress {
  linted: number
  lookedAt: number
  /** The folders for which a background check has been started. */
  folders: Set<string>
}

/** The sessions that have already checked a file. A new one starts a background check at once. */
const used = new WeakSet<Session>()

function checkText(session: Session, file: string, text: string, refresh: boolean): Diagnostic[] {
  session.setText(file, text)
  try {
    return session.ask({ kind: 'check', only: [file], refresh }).diagnostics
  } finally {
    // ESLint never says that a buffer was closed unsaved, so other files see this one as it is on disk.
    session.setText(file, null)
  }
}

/** Starts to check the neighbours of `file`, as they are on disk, unless that has been done. */
function checkAhead(session: Session, { folders }: Progress, file: string): void {
  const folder = path.dirname(file)
  if (folders.has(folder)) return
  try {
    session.ask({ kind: 'ahead', only: [file] })
    folders.add(folder)
  } catch (error) {
    // The linted file may not be on disk. It already has its result, and a later file can start the background check.
    if (!isUsageError(error)) throw error
  }
}

export class Burst {
  readonly #files = new Set<string>()
  readonly #sessions = new Map<Session, Progress>()
  #last = performance.now()

  /** Adds the file to this burst, or returns false if it begins a new one. */
  admits(file: string): boolean {
    const now = performance.now()
    if (this.#files.has(file) || now - this.#last > PAUSE_MS) return false
    this.#last = now
    this.#files.add(file)
    return true
  }

  check(session: Session, file: string, text: string): Diagnostic[] {
    const progress: Progress = this.#sessions.get(session) ?? { linted: 0, lookedAt: 0, folders: new Set() }
    this.#sessions.set(session, progress)
    const isFresh = ++progress.linted <= FRESH_FILES || this.#last - progress.lookedAt > LOOK_MS
    if (isFresh) progress.lookedAt = this.#last
    let found = isFresh ? undefined : session.recall(file, text)
    if (!found) {
      found = checkText(session, file, text, isFresh)
      if (!isFresh || !used.has(session)) checkAhead(session, progress, file)
      used.add(session)
    }
    this.#last = performance.now()
    return found
  }
}
