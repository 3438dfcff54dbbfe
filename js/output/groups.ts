// Renders findings that share a cause as one entry, followed by a list of their other places.
import type { Diagnostic } from '../../index.js'
import { groupBy, type NonEmpty } from '../collections.js'
import { isCrash } from '../evidence.js'
import { renderDiagnostic } from './diagnostic.js'
import { plain } from './escape.js'
import { count, width } from './style.js'
import type { View } from './view.js'

const LINE_WIDTH = 100

/** Equal for findings that one change would mend together. */
export function causeKey({ code, cause }: Diagnostic): string | undefined {
  return cause && `${code}:${cause.line}:${cause.column}:${cause.file}`
}

/** The places of findings, indented, with as many on a line as fit. */
export function listPlaces(diagnostics: Diagnostic[], view: View): string[] {
  const lines: string[] = []
  for (const item of diagnostics.map((found) => view.place(found))) {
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
    ...listPlaces(others, view),
  ].join('\n')
}

/** The findings with the same cause and the same evidence. A crash stays alone, since it has a path of its own. */
export function groupByCause(diagnostics: Diagnostic[]): NonEmpty<Diagnostic>[] {
  let alone = 0
  const keyOf = (found: Diagnostic): string =>
    found.cause && !isCrash(found) ? `${found.evidence}:${causeKey(found)}` : String(alone++)
  return [...groupBy(diagnostics, keyOf).values()]
}

/** One section for each group, where its first finding would be. */
export function renderGrouped(diagnostics: Diagnostic[], view: View): string[] {
  return groupByCause(diagnostics).map((group) => renderGroup(group, view))
}
