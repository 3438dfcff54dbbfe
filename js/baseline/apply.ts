// Compares a report with a baseline, for the command, the API and the plugins.
import path from 'node:path'
import type { Code, Report, Settings } from '../../index.js'
import { ask, type Asking } from '../asking.js'
import { memoise } from '../collections.js'
import { isAbsent } from '../files/paths.js'
import { RULES } from '../rules.js'
import type { Session } from '../session.js'
import { isPublic } from './api.js'
import { tryAssignments } from './assignments.js'
import { levelOfBroken, withBreaks } from './breaks.js'
import { coverageOf } from './coverage.js'
import { specifierOf } from './entries.js'
import type { RecordedFinding, RecordedType } from './format.js'
import { findGaps, missedType, withGaps } from './gaps.js'
import { findChanges, pairByFile, withoutPair, type Change, type Pair } from './match.js'
import { NO_PACKAGES, packagesOf } from './packages.js'
import { pairPublic } from './public.js'
import { loadBaseline } from './stored.js'
import { currentModules, lostMoves } from './witness.js'

interface Check {
  session: Session
  only: readonly string[] | undefined
  /** The paths in `entries` must be absolute. */
  options: Settings & { cwd: string }
}

const UNGUARDED = 'types of the baseline may depend on this, so they cannot be checked until it is mended'

/** The entries of types that are gone or allow more assignments now, so that they no longer describe the API. */
function outdatedTypes(types: RecordedType[], pairs: Pair[], changes: Change[]): RecordedType[] {
  const current = new Set(pairs.flatMap(({ entries }) => entries))
  for (const change of changes) if (lostMoves(change).length === 0) current.delete(change.recorded)
  return types.filter((type) => !current.has(type))
}

/** Whether the finding's rule is on. If it is off, the check cannot tell whether the finding is still there. */
function wasLookedFor({ text }: RecordedFinding, rules: Settings['rules']): boolean {
  const code = text.split(/[: ]/, 1)[0] as Code
  return !Object.hasOwn(RULES, code) || (rules?.[code] ?? RULES[code].level) !== 'off'
}

/** Drops the findings that the baseline accepts, adds the breaks, and lists the entries that are stale. */
export function* applyBaseline(report: Report, file: string, { session, only, options }: Check): Asking<Report> {
  const { types, assignments, findings, accepted } = loadBaseline(file)
  const { declarations } = report
  const root = path.dirname(file)
  const homeOf = memoise((recorded: string) => path.resolve(root, recorded))
  const selected = only ? undefined : yield* ask(session, { kind: 'files', refresh: false })
  const files = only ?? selected?.roots ?? []
  const checked = new Set(files)
  const { fresh, used } = yield* accepted.sift(session, report.diagnostics, (file) => checked.has(file))

  const wouldBeSeen = ({ file }: RecordedType): boolean => checked.has(homeOf(file)) || isAbsent(homeOf(file))
  const byFile = types.filter((type) => !isPublic(type))
  const scope = { session, root, files, declarations, entries: options.entries ?? [] }
  const tried = levelOfBroken(options.rules) === 'off' ? [] : assignments
  const packages = byFile.length < types.length || tried.length > 0 ? yield* packagesOf(scope) : NO_PACKAGES
  const pairs = [
    ...pairPublic(types.filter(isPublic), packages.packages, scope),
    ...pairByFile(byFile, declarations, root, wouldBeSeen),
  ]
  const changes = findChanges(pairs)
  const modules = (changes: Change[]) => currentModules(changes, (file) => specifierOf(root, file))
  const level = options.rules?.['variance-changed']
  const { refused, matched } = yield* tryAssignments(tried, packages.packages, scope)
  const breaks = { changes, refused, declarations, rules: options.rules, now: { session, modules } }
  const changed = yield* withBreaks(fresh, breaks)

  const covers = selected ? memoise(coverageOf(selected, options)) : (file: string) => checked.has(file)
  const unpaired = withoutPair(types, pairs)
  const { blocking, harmless } = yield* findGaps(scope, packages, {
    types,
    missed: unpaired.filter(({ file }) => covers(homeOf(file))).map((type) => missedType(type, root)),
    unchecked: unpaired.map(({ file }) => ({ file: homeOf(file) })).filter(({ file }) => !checked.has(file)),
    only,
  })
  const reported = only ? blocking.filter(({ file }) => checked.has(file)) : blocking
  const diagnostics = withGaps(changed, reported, level, UNGUARDED)

  // An entry in a file that could not be read may still be valid, so it must not be reported as stale.
  const cutOff = report.diagnostics.filter(({ code }) => code === 'limit')
  const unread = new Set([...harmless, ...cutOff].map(({ file }) => file))
  const outdated = [...outdatedTypes(types, pairs, changes), ...tried.filter((entry) => !matched.has(entry))]
  const stale = [
    ...findings.filter((entry) => !used.has(entry) && wasLookedFor(entry, options.rules)),
    ...new Map(outdated.map(({ file, name }) => [`${file}\0${name}`, { file, text: name }])).values(),
  ]
    .map(({ file, text }) => ({ file: homeOf(file), entry: text }))
    .filter(({ file }) => blocking.length === 0 && covers(file) && !unread.has(file))
  return { ...report, diagnostics, ...(stale.length > 0 && { stale }) }
}
