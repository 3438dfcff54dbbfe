// Renders the result of `ts-variance cure` for a terminal: each cause with its errors, its cures, and what is left.
import { errorsIn, type Cause, type Cure, type Reason } from '../causes.js'
import { groupBy } from '../collections.js'
import { drawChanges } from './detail.js'
import { plain } from './escape.js'
import { count, firstFew } from './style.js'
import type { View } from './view.js'

export interface CureReport {
  /** With `--write`, only those that are left. */
  causes: Cause[]
  /** With `--write`: how many errors there were, and the cures that have been written. */
  errorsAtFirst?: number
  applied?: { message: string; ends: number; files: string[] }[]
  /** The project's compiler, if it was asked, and how many errors of any kind it reports now. */
  compiler?: { version: string; errors: number }
}

/** How much is shown without `--all`. */
const MOST_CAUSES = 10
const MOST_ITEMS = 3
const MOST_DRAWN_LINES = 10

function describeReason({ kind, edit = '', place }: Reason, view: View): string {
  const [where, what] = [place && view.place(place), `the best edit (${plain(edit)})`]
  return {
    breaks: `${what} would break the code at ${where}`,
    doubt: `${what} may affect code that we cannot check, at ${where}; with TypeScript installed, it decides`,
    template: `${what} changes what the template of ${place && view.path(place.file)} may use`,
    behaviour: `the only edit changes the emitted JavaScript (${plain(edit)}); \`ts-variance explain FILE:LINE\` shows it`,
    rejected: `the compiler did not confirm ${what}`,
    limit: 'the search stopped at its limit on work',
    dependency: 'a dependency asks for this type, and we found no annotation of yours that can be changed to suit it',
    none: 'we found no change to an annotation that makes the two types agree',
  }[kind]
}

function cut(lines: string[], most: number, noun: string): string[] {
  return lines.length > most + 1 ? [...lines.slice(0, most), `  … and ${count(lines.length - most, noun)}`] : lines
}

function renderCure({ message, ends, changes, isApproximate }: Cure, view: View, all: boolean): string {
  const doubt = isApproximate ? ' (approximate: `--write` has the compiler confirm it)' : ''
  const head = `  ${view.paint('green', `cure for ${count(ends, 'error')}`)}: ${plain(message)}${doubt}`
  return [head, ...cut(drawChanges(changes, view), all ? Infinity : MOST_DRAWN_LINES, 'more line')].join('\n')
}

function renderCause(cause: Cause, view: View, all: boolean): string {
  const { name, errors, cures } = cause
  const subject = `${name && `\`${plain(name)}\` at `}${view.place(cause)}`
  const places = errors.map(({ diagnostic }) => view.place(diagnostic))
  const reasons = errors.flatMap(({ reason }) => reason ?? [])
  const left = [...groupBy(reasons, ({ kind }) => kind).values()].map(
    (same) =>
      `  ${view.paint('yellow', `no cure for ${count(same.length, 'error')}`)}: ${describeReason(same[0], view)}`,
  )
  return [
    `${view.paint('red', count(errors.length, 'error'))} from ${view.paint('bold', subject)}`,
    `  at ${all ? places.join(', ') : firstFew(places)}`,
    `  ${errors.length > 1 ? 'the first: ' : ''}${plain(errors[0]?.diagnostic.message ?? '')}`,
    ...cut(
      cures.map((cure) => renderCure(cure, view, all)),
      all ? Infinity : MOST_ITEMS,
      'more cure',
    ),
    ...left,
    ...(cures.length + left.length === 0 ? ['  the cure for another cause ends this too'] : []),
  ].join('\n')
}

function summarise({ causes, applied, errorsAtFirst = 0, compiler }: CureReport, strict: boolean): string[] {
  const [errors, cures] = [errorsIn(causes), causes.flatMap((cause) => cause.cures)]
  const found =
    errors > 0 ? `${count(errors, 'variance error')} from ${count(causes.length, 'cause')}` : 'No variance errors'
  const lines: string[] = []
  if (applied?.length) {
    const files = count(new Set(applied.flatMap((cure) => cure.files)).size, 'file')
    const check = compiler
      ? `TypeScript ${plain(compiler.version)} confirms that no error was added.`
      : 'No compiler is installed to confirm that, so run yours.'
    lines.push(
      `${count(applied.length, 'cure')} in ${files} ended ${errorsAtFirst - errors} of ${count(errorsAtFirst, 'error')}. ${check}`,
    )
  }
  lines.push(
    `${applied?.length && errors > 0 ? 'Left: ' : ''}${found}${strict ? ', with strictFunctionTypes on' : ''}.`,
  )
  if (cures.length > 0) {
    const ended = cures.reduce((sum, { ends }) => sum + ends, 0)
    lines.push(
      `${count(cures.length, 'cure')} would end ${ended}: run \`ts-variance cure${strict ? ' --strict' : ''} --write\`.`,
    )
  }
  const unsure = causes.flatMap((cause) => cause.errors).filter(({ isOrderDependent }) => isOrderDependent).length
  if (unsure > 0)
    lines.push(`Whether a compiler reports ${unsure} of them depends on the order in which it meets a cycle of types.`)
  const others = (compiler?.errors ?? 0) - errors
  if (others > 0) lines.push(`The compiler also reports ${count(others, 'error')} that we do not trace to variance.`)
  if (!compiler && !applied?.length)
    lines.push('No compiler was asked, so errors about types that we cannot work out are missing.')
  return lines
}

export function renderCures(
  report: CureReport,
  view: View,
  { all, strict }: { all: boolean; strict: boolean },
): string {
  const applied = (report.applied ?? []).map(
    ({ message, ends, files }) =>
      `${view.paint('green', `cured ${count(ends, 'error')}`)} in ${firstFew(files.map((file) => view.path(file)))}: ${plain(message)}`,
  )
  const shown = all ? report.causes : report.causes.slice(0, MOST_CAUSES)
  const hidden = report.causes.slice(shown.length)
  const more = `${count(hidden.length, 'more cause')}, with ${count(errorsIn(hidden), 'error')} (\`--all\` shows them)`
  const sections = [
    applied.join('\n'),
    ...shown.map((cause) => renderCause(cause, view, all)),
    hidden.length > 0 ? more : '',
    summarise(report, strict).join('\n'),
  ]
  return `${sections.filter(Boolean).join('\n\n')}\n`
}
