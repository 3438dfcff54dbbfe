// Renders diagnostics as workflow commands, which GitHub Actions shows as annotations.
import type { Diagnostic } from '../../index.js'
import { groupBy, isError } from '../collections.js'
import { displayPath } from '../files/paths.js'
import { plain } from './escape.js'
import { describeEvidence, STEPS_IN_BRIEF, stopsOf } from './evidence.js'
import { count } from './style.js'
import { View } from './view.js'

/** GitHub shows at most this many errors of one step as annotations, and as many warnings. */
const MOST_ANNOTATIONS = 10

/** The last line of the log, so that a reader of the annotations can tell whether they are all. */
function total(diagnostics: Diagnostic[], shown: Diagnostic[], leftOut: string): string {
  const errors = diagnostics.filter(isError).length
  const warnings = diagnostics.length - errors
  const isCut = [...groupBy(shown, ({ severity }) => severity).values()].some(({ length }) => length > MOST_ANNOTATIONS)
  const remark = isCut ? `; GitHub annotates only ${MOST_ANNOTATIONS} of each, and this log has them all` : ''
  return `ts-variance: ${count(errors, 'error')}, ${count(warnings, 'warning')}${leftOut}${remark}\n`
}

function percentEncode(text: string, reserved: RegExp): string {
  return plain(text).replace(reserved, encodeURIComponent)
}

/**
 * `shown` has an entry for each annotation. One entry may stand for several of the `diagnostics`. `leftOut` is what the
 * last line says of the findings that the `evidence` setting has left out.
 */
export function renderGithub(
  diagnostics: Diagnostic[],
  shown: Diagnostic[],
  leftOut: string,
  { cwd, paint }: View,
): string {
  // GitHub reads paths from the root of the checkout, wherever the step runs.
  const view = new View(process.env.GITHUB_WORKSPACE || cwd, paint)
  const commands = shown.map((diagnostic) => {
    const { file, line, endLine, column, endColumn, code, severity, message } = diagnostic
    const columns = line === endLine ? { col: column, endColumn } : {}
    const properties = Object.entries({
      file: displayPath(view.cwd, file),
      line,
      endLine,
      ...columns,
      title: `ts-variance(${code})`,
    })
    const head = properties.map(([name, value]) => `${name}=${percentEncode(String(value), /[%:,]/g)}`)
    // The log shows only this text, and none of the properties.
    const stops = [{ place: diagnostic, message }, ...stopsOf(diagnostic, STEPS_IN_BRIEF)]
    const lines = stops.map(({ place, message }) => (place ? `${view.place(place)}: ${message}` : message))
    const body = lines.concat(describeEvidence(diagnostic) ?? [])
    return `::${severity} ${head.join(',')}::${body.map((text) => percentEncode(text, /%/g)).join('%0A')}\n`
  })
  return commands.length > 0 || leftOut ? commands.join('') + total(diagnostics, shown, leftOut) : ''
}
