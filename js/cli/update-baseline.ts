// `--update-baseline`: records the present variances and findings, unless unreadable code would make entries go
// missing.
import path from 'node:path'
import type { Report } from '../../index.js'
import { answerAsync, type Asking } from '../asking.js'
import { coverageOf, type Coverage } from '../baseline/coverage.js'
import { DEFAULT_BASELINE, type Baseline } from '../baseline/format.js'
import { findGaps, missedType, spans, withGaps } from '../baseline/gaps.js'
import { packagesOf, type Checked } from '../baseline/packages.js'
import type { Gap } from '../questions.js'
import { record } from '../baseline/record.js'
import { entriesAtStake, updateEntries } from '../baseline/update.js'
import { isError } from '../collections.js'
import { count } from '../output/style.js'
import { openProject } from '../project.js'
import { closingAsync, Session } from '../session.js'
import { loadSettings } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { checkOnce } from './check.js'
import { finishWritesOnSignal } from './signals.js'
import { emit, toOutcome } from './outcome.js'
import { note, terminalView } from './terminal.js'

const UNRECORDED = 'types or findings would drop out of the baseline until this is mended'
const ABOUT_READING = /^(?:syntax|limit)\b/

interface Prepared {
  fresh: Baseline
  blocking: Gap[]
  harmless: Gap[]
}

/** The new entries, and what could not be read. A gap blocks the update if entries would be lost or wrong because of it. */
function* prepare(checked: Checked, report: Report, old: Baseline, covers: Coverage): Asking<Prepared> {
  const { root } = checked
  const packages = yield* packagesOf(checked)
  const fresh = yield* record(checked, packages.packages, report.diagnostics)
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

export async function updateBaseline(args: Arguments): Promise<void> {
  const { options } = loadSettings(withPaths(args, args.operands))
  const file = options.baseline ?? path.resolve(DEFAULT_BASELINE)
  const session = new Session({ ...options, withoutCures: true })
  await closingAsync(openProject({ ...options, baseline: undefined }, session), async (project) => {
    const report = await checkOnce(project, args)
    const files = session.ask({ kind: 'files', refresh: false })
    const { declarations } = report
    const { entries = [] } = options
    const checked = { session, root: path.dirname(file), files: files.roots, declarations, entries }
    const covers = coverageOf(files, options)
    const { fresh, blocking, harmless } = await answerAsync(prepare(checked, report, entriesAtStake(file), covers))

    const view = terminalView()
    const unparsed = report.diagnostics.filter((found) => ABOUT_READING.test(found.code) && isError(found))
    const diagnostics = withGaps(unparsed, blocking, 'error', UNRECORDED)
    if (diagnostics.length > 0) {
      emit(toOutcome({ declarations: [], diagnostics }, { ...args, quiet: true }, view))
      return note('The baseline was not written, since a file does not parse, is past a limit or cannot be read.')
    }
    finishWritesOnSignal()
    const { types, findings } = await updateEntries(file, fresh, covers)
    if (args.quiet) return
    for (const gap of harmless)
      note(`${view.path(gap.file)} was not read, so nothing new in it is recorded: ${gap.message}`)
    note(
      `Wrote ${count(types.length, 'type record')} and ${count(findings.length, 'accepted finding')} to ${view.path(file)}.`,
    )
  })
}
