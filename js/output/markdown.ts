// Renders a report as GitHub's Markdown, for a pull request or a job summary. Text from the user's code is escaped, so
// that it cannot become markup or mention a person.
import type { Diagnostic, VarianceChange } from '../../index.js'
import { describeOthers, groupBreaks, isBreak } from './breaks.js'
import { plain } from './escape.js'
import { describeEvidence, STEPS_IN_BRIEF, stepsOf } from './evidence.js'
import { count } from './style.js'
import type { View } from './view.js'

/** In bytes. GitHub refuses a comment of more than 65,536 characters, and the rest is for the text around the rows. */
const ROOM_FOR_ROWS = 56_000
/** In characters, each of which may take ten bytes once it is escaped. */
const LONGEST_NOTICE = 400

/** What can stand in a code span, in any renderer, without ending the span or its cell. */
const SAFE_NAME = /^[^`\\|<>&]+$/
const SAFE_CODE = /^[^`\\]+$/

function entities(text: string): string {
  return text.replace(/[!#-&*/:<-@[-`{-~]|(?<=www)\./g, (character) => `&#${character.charCodeAt(0)};`)
}

export function code(text: string, safe = SAFE_NAME): string {
  const shown = plain(text)
  return safe.test(shown) ? `\`${shown.replaceAll('|', '\\|')}\`` : `<code>${entities(shown)}</code>`
}

/** A message, in which backticks quote code. */
export function prose(text: string): string {
  const parts = text.split(/`([^`]+)`/)
  return parts.map((part, index) => (index % 2 === 1 ? code(part) : entities(plain(part)))).join('')
}

export function rowOf(cells: string[]): string {
  return `| ${cells.join(' | ')} |`
}

export function table(header: string[], rows: string[]): string {
  return rows.length > 0 ? [rowOf(header), rowOf(header.map(() => '---')), ...rows].join('\n') : ''
}

function cellsOf({ type, parameter, before, after }: VarianceChange): string[] {
  return [code(type), code(parameter), before, after]
}

/** `others` is the sentence on the breaks that share this one's cause. */
function breakRow({ severity, message, witness, change }: Diagnostic, others: string | undefined): string[] {
  const lines = witness?.trimEnd().split('\n') ?? []
  const shown = lines.map((line) => code(line, SAFE_CODE)).join('<br>')
  const withOthers = (text: string): string => [text, others && prose(others)].filter(Boolean).join('<br>')
  if (!change) return [severity, withOthers(prose(message)), shown]
  return [severity, ...cellsOf(change), withOthers(change.member === undefined ? '' : code(change.member)), shown]
}

export interface Page {
  summary: string
  notice: string | undefined
  caveats: string[]
  diagnostics: Diagnostic[]
  /** The changes of variance that no diagnostic is about. */
  harmless: VarianceChange[]
  /** Whether the breaks of one cause share a row. */
  isGrouped: boolean
}

function findingRow(found: Diagnostic, view: View): string[] {
  const steps = stepsOf(found, STEPS_IN_BRIEF).map(({ place, message }) =>
    place ? `${prose(message)} (${code(view.place(place))})` : message,
  )
  const lines = [prose(found.message), ...steps].concat(describeEvidence(found) ?? [])
  return [found.severity, code(found.code), code(view.place(found)), lines.join('<br>')]
}

export function renderMarkdown(page: Page, view: View): string {
  const { summary, notice, caveats, harmless } = page
  const breaks = page.diagnostics.filter(isBreak)
  const groups = page.isGrouped ? groupBreaks(breaks) : breaks.map((found): [Diagnostic] => [found])
  const others = new Map(groups.map((group) => [group[0], describeOthers(group)]))
  const diagnostics = [...others.keys(), ...page.diagnostics.filter((found) => !isBreak(found))]
  // The room goes to errors first, then to warnings, and then to the rest.
  const rows = new Map<Diagnostic | VarianceChange, string>()
  let room = ROOM_FOR_ROWS
  function admit<T extends Diagnostic | VarianceChange>(items: T[], cells: (item: T) => string[]): number {
    for (const item of items) {
      const row = rowOf(cells(item))
      const size = Buffer.byteLength(row) + 1
      if (size > room) continue
      room -= size
      rows.set(item, row)
    }
    return items.filter((item) => !rows.has(item)).length
  }
  const findings = (severity: Diagnostic['severity']): number =>
    admit(
      diagnostics.filter((found) => found.severity === severity),
      (found) => (isBreak(found) ? breakRow(found, others.get(found)) : findingRow(found, view)),
    )
  const left = { error: findings('error'), warning: findings('warning'), 'harmless change': admit(harmless, cellsOf) }
  const cut = Object.entries(left).flatMap(([noun, amount]) => (amount > 0 ? [count(amount, noun)] : []))

  const shown = (items: (Diagnostic | VarianceChange)[]): string[] => items.flatMap((item) => rows.get(item) ?? [])
  const columns = ['Type', 'Parameter', 'Before', 'After']
  const harmlessTable = table(columns, shown(harmless))
  const sections = [
    `### ts-variance: ${summary}`,
    ...[notice, caveats.join(' ')].map((text = '') =>
      prose(text.length > LONGEST_NOTICE ? `${text.slice(0, LONGEST_NOTICE)}…` : text),
    ),
    table(
      ['Level', ...columns, 'Member', 'Compiled before, and fails now'],
      shown(diagnostics.filter(({ change }) => change)),
    ),
    table(
      ['Level', 'Broken assignment', 'Compiled before, and fails now'],
      shown(diagnostics.filter(({ broken }) => broken)),
    ),
    table(['Level', 'Rule', 'Place', 'Finding'], shown(diagnostics.filter((found) => !isBreak(found)))),
    harmlessTable && `Changes that break no assignment:\n\n${harmlessTable}`,
    cut.length > 0 &&
      `Not shown, since more would not fit in a comment: ${cut.join(', ')}. The other formats cut nothing.`,
  ]
  return `${sections.filter(Boolean).join('\n\n')}\n`
}
