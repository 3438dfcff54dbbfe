// Renders one diagnostic for a terminal: the headline, the source excerpts, the notes and the help.
import type { Diagnostic, FileChange, Place, Suggestion } from '../../index.js'
import { isError } from '../collections.js'
import { plain } from './escape.js'
import { describeEvidence, isOnOwnPath, startsAt, STEPS_ON_SCREEN, stopsOf } from './evidence.js'
import { excerpt } from './excerpt.js'
import { firstFew, type Colour } from './style.js'
import type { View } from './view.js'

const colourOf = (diagnostic: Diagnostic): Colour => (isError(diagnostic) ? 'red' : 'yellow')

/**
 * Every suggestion, with the files that it edits. One that edits other files mends the cause, so it comes first, and one
 * that changes what the program does comes last.
 */
export function offersOf(diagnostic: Diagnostic): (Suggestion & { changes: FileChange[] })[] {
  const { file, suggestions = [], remoteSuggestions = [], projectSuggestions = [] } = diagnostic
  const inOneFile = ({ file, edits, ...rest }: Suggestion & FileChange) => ({ ...rest, changes: [{ file, edits }] })
  const own = suggestions.map((suggestion) => inOneFile({ ...suggestion, file }))
  const all = [...remoteSuggestions.map(inOneFile), ...projectSuggestions, ...own]
  return all.sort((a, b) => Number(a.changesBehaviour ?? false) - Number(b.changesBehaviour ?? false))
}

/** What goes before the message of a suggestion, to name the files that it edits. `name` gives the name of one. */
export function editedFiles(changes: FileChange[], own: string, name: (file: string) => string): string {
  return changes.every(({ file }) => file === own) ? '' : `in ${firstFew(changes.map(({ file }) => name(file)))}, `
}

interface Extras {
  /** The lines to put under each of the first suggestions. */
  drawings?: string[][]
  /** Whether to show every step of a long path. */
  hasWholePath?: boolean
}

/** What follows the headline of a diagnostic: its place, the excerpts, the notes and the suggestions. */
export function frame(diagnostic: Diagnostic, view: View, { drawings = [], hasWholePath }: Extras = {}): string {
  const { paint } = view
  const given = stopsOf(diagnostic, hasWholePath ? Infinity : STEPS_ON_SCREEN)
  const own = given.find(({ place }) => startsAt(place, diagnostic)) ?? { place: diagnostic, message: '' }
  // The diagnostic's own place is shown first, unless that would take it out of the order of its path.
  const stops = isOnOwnPath(diagnostic) ? given : [own, ...given.filter((stop) => stop !== own)]
  const digits = Math.max(...stops.map(({ place }) => String(place?.line ?? '').length))
  const margin = ' '.repeat(digits)
  const pointer = (place: Place): string => `${margin}${paint('blue', '-->')} ${view.place(place)}`
  const gutter = (number: string): string => paint('blue', `${number.padStart(digits)} |`)

  /** The marks of places that follow one another on one line share its excerpt. */
  let lastQuoted: string | undefined

  function quote(place: Place, mark: string, colour: Colour, label: string): string[] | undefined {
    const source = view.sourceLine(place)
    if (source === undefined) return (lastQuoted = undefined)
    const { text, indent, length } = excerpt(source, place)
    const underline = paint(colour, `${mark.repeat(length)} ${plain(label)}`.trimEnd())
    const [quoted, marks] = [`${gutter(String(place.line))} ${text}`, `${gutter('')} ${indent}${underline}`]
    const isRepeat = lastQuoted === place.file + quoted
    lastQuoted = place.file + quoted
    return isRepeat ? [marks] : [quoted, marks]
  }

  const lines = [pointer(diagnostic)]
  let file = diagnostic.file
  for (const stop of stops) {
    const { place, message } = stop
    if (!place) {
      lines.push(`${gutter('')} ${paint('dim', `${message} (\`ts-variance --all\` shows each)`)}`)
      lastQuoted = undefined
      continue
    }
    const quoted =
      stop === own ? quote(diagnostic, '^', colourOf(diagnostic), message) : quote(place, '-', 'cyan', message)
    if (quoted) lines.push(...(place.file === file ? [] : [pointer(place)]), ...quoted)
    else if (message) lines.push(`${pointer(place)}: ${plain(message)}`)
    file = place.file
  }
  const evidence = describeEvidence(diagnostic)
  if (evidence) lines.push(evidence.replace(/^\w+/, (label) => paint('bold', label)))
  for (const note of diagnostic.notes ?? []) lines.push(`${paint('bold', 'note')}: ${plain(note)}`)
  if (diagnostic.witness) {
    lines.push(`${paint('bold', 'note')}: this compiled before, and fails now:`)
    for (const line of diagnostic.witness.trimEnd().split('\n')) lines.push(`    ${plain(line)}`)
  }
  for (const [index, offer] of offersOf(diagnostic).entries()) {
    const where = editedFiles(offer.changes, diagnostic.file, (file) => view.path(file))
    lines.push(`${paint('green', 'help')}: ${where}${plain(offer.message)}`, ...(drawings[index] ?? []))
  }
  if (diagnostic.fix) lines.push(`${paint('green', 'help')}: \`ts-variance --fix\` mends this`)
  return lines.join('\n')
}

export function renderDiagnostic(diagnostic: Diagnostic, view: View, extras?: Extras): string {
  const kind = view.paint(colourOf(diagnostic), `${diagnostic.severity}[${diagnostic.code}]`)
  return `${kind}: ${view.paint('bold', plain(diagnostic.message))}\n${frame(diagnostic, view, extras)}`
}
