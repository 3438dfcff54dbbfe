// Renders findings that share a cause as one entry, followed by a list of their other places.
import type { Diagnostic } from '../../index.js'
import { groupBy, type NonEmpty } from '../collections.js'
import { renderDiagnostic } from './diagnostic.js'
import { plain } from './escape.js'
import { count, width } from './style.js'
import type { View } from './view.js'

const LINE_WIDTH = 100

/** Equal for findings that one change would mend together. */
export function causeKey({ code, cause }: Diagnostic): string | undefined {
  return cause && `${code}:${cause.line}:${cause.column}:${cause.file}`
}

function wrap(items: string[]): string[] {
  const lines: string[] = []
  for (const item of items) {
    const last = lines.at(-1)
    if (last !== undefined && width(`${last}  ${item}`) <= LINE_WIDTH) lines[lines.length - 1] = `${last}  ${item}`
    else lines.push(`  ${item}`)
  }
  return lines
}

function renderGroup([first, ...others]: NonEmpty<Diagnostic>, view: View): string {
  const whole = renderDiagnostic(first, view)
  if (!first.cause || others.length === 0) return whole
  return [
    whole,
    `${view.paint('bold', 'cause')}: ${view.place(first.cause)}: ${plain(first.cause.message)}`,
    `${view.paint('bold', `${count(others.length, 'more finding')} with this cause`)} (\`--all\` shows each):`,
    ...wrap(others.map((other) => view.place(other))),
  ].join('\n')
}

/** One section for each cause, where its first finding would be. */
export function renderGrouped(diagnostics: Diagnostic[], view: View): string[] {
  let alone = 0
  const groups = groupBy(diagnostics, (found) => causeKey(found) ?? String(alone++))
  return [...groups.values()].map((group) => renderGroup(group, view))
}
