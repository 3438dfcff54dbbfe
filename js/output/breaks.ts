// Renders the breaks that `diff` or a baseline has found, with one entry for each cause, so that they fit on a screen.
import type { Diagnostic } from '../../index.js'
import { groupBy, isError, type NonEmpty } from '../collections.js'
import { renderDiagnostic } from './diagnostic.js'
import { plain } from './escape.js'
import { count, firstFew, SCREEN_LINES } from './style.js'
import type { View } from './view.js'

/** The lines of a screen that are kept for the table, the list of further causes and the summary. */
const OTHER_LINES = 8
/** How many causes get a line each, after those that are shown in full. */
const MOST_LISTED = 10

export function isBreak({ change, broken }: Diagnostic): boolean {
  return change !== undefined || broken !== undefined
}

/** The break that is nearest to the cause comes first: one with a witness, in the declaration that holds the cause. */
function withLeadFirst(group: NonEmpty<Diagnostic>): NonEmpty<Diagnostic> {
  const best = group.some(isError) ? group.filter(isError) : group
  const above = best.filter(({ file, line, cause }) => file === cause?.file && line <= cause.line)
  const line = above.reduce((last, found) => Math.max(last, found.line), 0)
  const lead = above.find((found) => found.line === line) ?? best[0] ?? group[0]
  return [lead, ...group.filter((found) => found !== lead)]
}

/** The breaks of each cause. Causes of errors come first, and among those the ones that break the most. */
export function groupBreaks(breaks: Diagnostic[]): NonEmpty<Diagnostic>[] {
  let alone = 0
  const keyOf = ({ cause }: Diagnostic): string =>
    cause ? `${cause.line}:${cause.column}:${cause.file}` : `${alone++}`
  const errors = (group: Diagnostic[]): number => group.filter(isError).length
  const groups = [...groupBy(breaks, keyOf).values()].map(withLeadFirst)
  return groups.sort((a, b) => errors(b) - errors(a) || b.length - a.length)
}

/** Such as `2 errors and 1 warning`. */
function amounts(breaks: Diagnostic[]): string {
  const errors = breaks.filter(isError).length
  const parts = Object.entries({ error: errors, warning: breaks.length - errors })
  return parts.flatMap(([noun, amount]) => (amount > 0 ? count(amount, noun) : [])).join(' and ')
}

/** A sentence on the breaks that share the cause of the first. Backticks quote the names in it. */
export function describeOthers([first, ...others]: NonEmpty<Diagnostic>): string | undefined {
  if (others.length === 0) return undefined
  const types = new Set(others.map(({ change, broken }) => `\`${(change ?? broken)?.type}\``))
  return `${first.cause?.message} also causes ${amounts(others)}, in ${firstFew([...types])}`
}

function renderGroup(group: NonEmpty<Diagnostic>, view: View): string {
  const [[first], others] = [group, describeOthers(group)]
  const whole = renderDiagnostic(first, view)
  if (!others || !first.cause) return whole
  return `${whole}\n${view.paint('bold', 'cause')}: ${view.place(first.cause)}: ${plain(others)}`
}

function renderList(groups: NonEmpty<Diagnostic>[], view: View): string {
  const lines = groups.slice(0, MOST_LISTED).map(([first, ...others]) => {
    const more = others.length > 0 ? view.paint('dim', ` (and ${others.length} more with this cause)`) : ''
    return `  ${view.paint(isError(first) ? 'red' : 'yellow', first.severity)}: ${plain(first.message)}${more}`
  })
  const rest = groups.slice(MOST_LISTED)
  return [
    `${view.paint('bold', count(groups.length, 'more cause'))} (\`--all\` shows each, with its witness):`,
    ...lines,
    ...(rest.length > 0 ? [`  and ${rest.length} more, with ${amounts(rest.flat())}`] : []),
  ].join('\n')
}

/** One section for each of the first causes, and a last one that lists the others. */
export function renderBreaks(breaks: Diagnostic[], view: View): string[] {
  const groups = groupBreaks(breaks)
  const sections: string[] = []
  let room = SCREEN_LINES - OTHER_LINES
  for (const group of groups) {
    const section = renderGroup(group, view)
    room -= section.split('\n').length + 1
    if (room < 0 && sections.length > 0) break
    sections.push(section)
  }
  const rest = groups.slice(sections.length)
  return rest.length > 0 ? [...sections, renderList(rest, view)] : sections
}
