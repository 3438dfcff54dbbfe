// Gives the diagnostics of one linted file, from sessions that last as long as the ESLint process.
import type { Code, Diagnostic, Level } from '../../index.js'
import { memoise } from '../collections.js'
import { isUsageError } from '../errors.js'
import { isLeftOut } from '../evidence.js'
import { CODES } from '../rules.js'
import { Session } from '../session.js'
import { Burst } from './burst.js'
import { combine, ownSettings, storedSettings, type LintSettings } from './settings.js'

const MOST_SESSIONS = 8

export interface LintedFile {
  file: string
  text: string
  cwd: string
  /** `settings['ts-variance']` of the ESLint configuration. */
  settings: unknown
  /** The rules that are on for this file. */
  codes: readonly Code[]
}

/** The open sessions, keyed by their options, with the most recently used last. */
const sessions = new Map<string, Session>()
/** The last file's session, kept because most files have the same configuration as the one before. */
let previous: { linted: LintedFile; stored: LintSettings | undefined; session: Session } | undefined
let burst = new Burst()
let files = readFiles()

/** Makes caches of the settings and baselines for one burst. The baseline code loads lazily, as few need it. */
function readFiles() {
  const open = (baseline: string) =>
    (require('../baseline/lint.js') as typeof import('../baseline/lint.js')).openBaseline(baseline)
  return { settingsFor: storedSettings(), baselineIn: memoise(open) }
}

function openSession({ cwd, settings, codes }: LintedFile, stored: LintSettings | undefined): Session {
  const { project, ...compiler } = combine(ownSettings(settings), stored)
  const key = `${cwd}\0${project}\0${codes.join()}\0${JSON.stringify(compiler)}`
  let session = sessions.get(key)
  if (!session) {
    const rules = Object.fromEntries(CODES.map((code): [Code, Level] => [code, codes.includes(code) ? 'error' : 'off']))
    // One session finds the project of each linted file, so that all projects share the files that it has parsed.
    const input = project ? { project } : { files: [] }
    session = new Session({ cwd, ...compiler, rules, diagnosticsOnly: true, ...input })
  }
  sessions.delete(key)
  sessions.set(key, session)
  for (const [oldKey, old] of [...sessions].slice(0, -MOST_SESSIONS)) {
    old.close()
    sessions.delete(oldKey)
  }
  return session
}

function isConfiguredAlike(a: LintedFile, b: LintedFile): boolean {
  const hasSameRules = a.codes.length === b.codes.length && a.codes.every((code, index) => code === b.codes[index])
  return hasSameRules && a.settings === b.settings && a.cwd === b.cwd
}

function sessionFor(linted: LintedFile, stored: LintSettings | undefined): Session {
  if (!previous || previous.stored !== stored || !isConfiguredAlike(previous.linted, linted)) {
    previous = { linted, stored, session: openSession(linted, stored) }
  }
  return previous.session
}

/** The diagnostics of the file, or the error that says why its project cannot be read. */
export function analyse(linted: LintedFile): Diagnostic[] | Error {
  const { file, text } = linted
  if (!burst.admits(file)) {
    burst = new Burst()
    burst.admits(file)
    previous = undefined
    files = readFiles()
  }
  try {
    const stored = files.settingsFor(file)
    const sift = stored?.baseline === undefined ? undefined : files.baselineIn(stored.baseline)
    const session = sessionFor(linted, stored)
    const evidence = ownSettings(linted.settings).evidence ?? stored?.evidence
    const found = burst.check(session, file, text).filter((diagnostic) => !isLeftOut(diagnostic, evidence))
    return sift && found.length > 0 ? sift(session, file, found) : found
  } catch (error) {
    if (isUsageError(error)) return error as Error
    throw error
  }
}
