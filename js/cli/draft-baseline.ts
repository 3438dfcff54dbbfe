// Works out the entries of a baseline, for `--update-baseline` and `--init`. It writes nothing.
import path from 'node:path'
import type { Evidence, Report } from '../../index.js'
import { answerAsync, type Asking } from '../asking.js'
import { coverageOf, type Coverage } from '../baseline/coverage.js'
import { AcceptedFindings } from '../baseline/findings.js'
import type { Baseline } from '../baseline/format.js'
import { findGaps, missedType, spans, withGaps } from '../baseline/gaps.js'
import { packagesOf, type Checked } from '../baseline/packages.js'
import type { Gap } from '../questions.js'
import { record } from '../baseline/record.js'
import { isError } from '../collections.js'
import { isLeftOut, leaveOutWeaker } from '../evidence.js'
import type { View } from '../output/view.js'
import { openProject } from '../project.js'
import { closingAsync, Session } from '../session.js'
import type { LoadedSettings } from '../settings.js'
import type { Arguments } from './arguments.js'
import { checkOnce } from './check.js'
import { emit, toOutcome } from './outcome.js'
import { note, terminalView } from './terminal.js'

const UNRECORDED = 'types or findings would drop out of the baseline until this is mended'
const ABOUT_READING = /^(?:syntax|limit)\b/

export interface Draft {
  fresh: Baseline
  /** Which of the old entries `fresh` replaces. */
  covers: Coverage
  /** The findings that `fresh` accepts, and the counts of those that the `evidence` setting keeps out of it. */
  report: Report
  /** What could not be read, where no entry is lost by that. */
  unread: Gap[]
}

/**
 * The report with just the findings to record. One that the `evidence` setting leaves out gets no entry, so that it
 * fails the check once its evidence is stronger. If the old baseline accepts it already, it keeps its entry.
 */
function* toRecord(checked: Checked, report: Report, old: Baseline, evidence: Evidence | undefined): Asking<Report> {
  if (!report.diagnostics.some((found) => isLeftOut(found, evidence))) return report
  const files = new Set(checked.files)
  const accepted = new AcceptedFindings(old.findings, checked.root)
  const { fresh } = yield* accepted.sift(checked.session, report.diagnostics, (file) => files.has(file))
  const isNew = new Set(fresh)
  const wanted = leaveOutWeaker({ ...report, diagnostics: fresh }, evidence)
  return { ...wanted, diagnostics: [...report.diagnostics.filter((found) => !isNew.has(found)), ...wanted.diagnostics] }
}

interface Prepared {
  fresh: Baseline
  blocking: Gap[]
  harmless: Gap[]
}

/** The new entries, and what could not be read. A gap blocks the update if entries would be lost or wrong because of it. */
function* prepare(checked: Checked, report: Report, old: Baseline, covers: Coverage): Asking<Prepared> {
  const { root } = checked
  const packages = yield* packagesOf(checked)
  const fresh = yield* record(checked, packages.packages, report)
  const kept = new Set(fresh.types.map(({ file, name }) => `${file}\0${name}`))
  const missed = [
    ...old.types.filter(({ file, name }) => !kept.has(`${file}\0${name}`)).map((type) => missedType(type, root)),
    ...old.findings
      .filter(({ text }) => !ABOUT_READING.test(text))
      .map(({ file }) => ({ file: path.resolve(root, file) })),
  ].filter(({ file }) => covers(file))
  const types = [...old.types, ...fresh.types]
  const { blocking, harmless } = yield* findGaps(checked, packages, { types, missed, unchecked: [] })
  // Without its manifest, a package's types would be recorded by file, as if it had no entry points.
  const hidesApi = (gap: Gap): boolean =>
    gap.kind === 'manifest' && fresh.types.some(({ file }) => spans(gap, path.resolve(root, file)))
  return { fresh, blocking: [...blocking, ...harmless.filter(hidesApi)], harmless }
}

/**
 * Checks the project, and gives the entries to write. `old` has those that they replace. If unreadable code would make
 * entries go missing, this prints that code as errors and gives `undefined`.
 */
export function draftBaseline(
  options: LoadedSettings['options'] & { baseline: string },
  args: Arguments,
  old: Baseline,
): Promise<Draft | undefined> {
  const session = new Session({ ...options, withoutCures: true })
  const unfiltered = openProject({ ...options, baseline: undefined, evidence: undefined }, session)
  return closingAsync(unfiltered, async (project) => {
    const whole = await checkOnce(project, args)
    const files = session.ask({ kind: 'files', refresh: false })
    const { declarations } = whole
    const { entries = [] } = options
    const checked = { session, root: path.dirname(options.baseline), files: files.roots, declarations, entries }
    const covers = coverageOf(files, options)
    const report = await answerAsync(toRecord(checked, whole, old, options.evidence))
    const { fresh, blocking, harmless } = await answerAsync(prepare(checked, report, old, covers))

    const unparsed = report.diagnostics.filter((found) => ABOUT_READING.test(found.code) && isError(found))
    const diagnostics = withGaps(unparsed, blocking, 'error', UNRECORDED)
    if (diagnostics.length === 0) return { fresh, covers, report, unread: harmless }
    emit(toOutcome({ declarations: [], diagnostics }, { ...args, quiet: true }, terminalView()))
    return undefined
  })
}

export function noteUnread({ unread }: Draft, view: View): void {
  for (const gap of unread)
    note(`${view.path(gap.file)} was not read, so nothing new in it is recorded: ${gap.message}`)
}
