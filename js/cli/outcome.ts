// Turns a report into the text to print, in the chosen format, and the exit status.
import type { Diagnostic, Report, VarianceChange } from '../../index.js'
import { isError } from '../collections.js'
import { byEvidence } from '../evidence.js'
import { isBreak, renderBreaks } from '../output/breaks.js'
import { describeCaveats } from '../output/caveats.js'
import { renderDiagnostic } from '../output/diagnostic.js'
import { plain, toJson } from '../output/escape.js'
import { describeLeftOut } from '../output/evidence.js'
import { renderGithub } from '../output/github.js'
import { renderGrouped } from '../output/groups.js'
import { renderMarkdown } from '../output/markdown.js'
import { renderSarif } from '../output/sarif.js'
import { count } from '../output/style.js'
import { renderVariances, summariseVariances } from '../output/table.js'
import type { View } from '../output/view.js'
import { renderFolded } from '../output/weaker.js'
import type { Arguments } from './arguments.js'
import { note } from './terminal.js'

/** With more types than this, the table would push the findings off the screen. */
const MOST_TYPES_IN_TABLE = 30

export interface Outcome {
  output: string
  status: 0 | 1
  /** Lines for standard error. */
  remarks: string[]
}

/** What the pretty format puts above the diagnostics, and at the start of its last line. */
export interface Overview {
  table: string
  subject: string
  /** A summary that is printed below the diagnostics when the table is too long to print. */
  digest?: string
  /** Every change of variance, harmful or not. */
  changes?: VarianceChange[]
  /** A remark that is shown even when the run passes. */
  notice?: string | undefined
}

function variances({ declarations }: Report, args: Arguments, view: View): Overview {
  const subject = count(declarations.length, 'generic type')
  if (declarations.length > MOST_TYPES_IN_TABLE && !args.table) {
    return { table: '', subject, digest: summariseVariances(declarations) }
  }
  return { table: declarations.length > 0 ? renderVariances(declarations, view) : '', subject }
}

function staleNotice({ stale = [] }: Report, view: View): string | undefined {
  const [first] = stale
  if (!first) return undefined
  const subject =
    stale.length === 1
      ? '1 entry of the baseline is stale:'
      : `${stale.length} entries of the baseline are stale, such as`
  return `${subject} \`${plain(first.entry)}\` in ${view.path(first.file)}. Run \`ts-variance --update-baseline\`.`
}

export function toOutcome(report: Report, args: Arguments, view: View, overview?: Overview): Outcome {
  const errors = report.diagnostics.filter(isError)
  const warnings = report.diagnostics.length - errors.length
  const diagnostics = args.quiet ? errors : report.diagnostics
  const notice = overview?.notice ?? (args.quiet ? undefined : staleNotice(report, view))
  const counts = `${count(errors.length, 'error')}, ${count(warnings, 'warning')}`
  const leftOut = args.quiet ? '' : describeLeftOut(report.leftOut)

  const caveats = args.quiet ? [] : describeCaveats(report, view)

  /** The entries of a format that people read, with the crashes first. */
  function shown(detailsIn: 'notes' | 'message'): Diagnostic[] {
    const sorted = diagnostics.toSorted(byEvidence)
    if (args.all || !sorted.some(({ code }) => code === 'unresolved')) return sorted
    const { foldUnresolved } = require('../output/unresolved.js') as typeof import('../output/unresolved.js')
    return foldUnresolved(sorted, view, detailsIn)
  }

  function markdown(): string {
    const keyOf = ({ type, parameter, before, after }: VarianceChange): string =>
      [type, parameter, before, after].join()
    const harmful = new Set(report.diagnostics.flatMap(({ change }) => (change ? [keyOf(change)] : [])))
    const harmless = (args.quiet ? [] : (overview?.changes ?? [])).filter((change) => !harmful.has(keyOf(change)))
    const summary = `${overview?.subject ?? count(report.declarations.length, 'generic type')}, ${counts}${leftOut}`
    return renderMarkdown(
      {
        summary,
        notice: args.quiet ? undefined : notice,
        caveats,
        diagnostics: shown('message'),
        harmless,
        isGrouped: !args.all,
      },
      view,
    )
  }

  function pretty(): string {
    // A user who names a level of evidence on the command line wants to see the findings of that level.
    const render = args.settings.evidence === undefined ? renderFolded : renderGrouped
    const sections = args.all
      ? shown('notes').map((diagnostic) => renderDiagnostic(diagnostic, view, { hasWholePath: true }))
      : [
          ...renderBreaks(diagnostics.filter(isBreak), view),
          ...render(
            shown('notes').filter((found) => !isBreak(found)),
            view,
          ),
        ]
    if (args.quiet) return sections.map((section) => `${section}\n`).join('\n')
    const { table, subject, digest } = overview ?? variances(report, args, view)
    const colour = errors.length > 0 ? 'red' : warnings > 0 ? 'yellow' : 'green'
    const skipped = report.skipped
      ? view.paint('yellow', `; ${count(report.skipped.length, 'JavaScript file')} not read`)
      : ''
    const summary = [
      ...caveats.map((line) => view.paint('yellow', line)),
      view.paint(colour, `${subject}, ${counts}`) + leftOut + skipped,
    ].join('\n')
    return `${[table, ...sections, digest, notice, summary].filter(Boolean).join('\n\n')}\n`
  }

  const output = {
    pretty,
    markdown,
    json: () => toJson({ ...report, diagnostics }),
    github: () => renderGithub(diagnostics, shown('message'), leftOut, view),
    sarif: () => renderSarif({ ...report, diagnostics }, view.cwd),
  }[args.format]()
  const showsNotice = ['pretty', 'markdown'].includes(args.format) && !args.quiet
  const remarks = notice === undefined || showsNotice ? [] : [notice]
  if (warnings <= args.maxWarnings) return { output, status: errors.length > 0 ? 1 : 0, remarks }
  remarks.push(`${count(warnings, 'warning')}, and --max-warnings allows ${args.maxWarnings}`)
  return { output, status: 1, remarks }
}

export function emit({ output, status, remarks }: Outcome): void {
  process.exitCode = status
  process.stdout.write(output)
  for (const remark of remarks) note(remark)
}
