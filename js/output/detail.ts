// Renders a finding for `explain`, with a diff of each suggested edit, for as many suggestions as fit on one screen.
import type { Diagnostic, Edit, FileChange } from '../../index.js'
import { offersOf, renderDiagnostic } from './diagnostic.js'
import { plain } from './escape.js'
import { SCREEN_LINES } from './style.js'
import type { View } from './view.js'

/** A run of whole lines, and the edits in it. */
interface Hunk {
  start: number
  end: number
  edits: Edit[]
}

function toHunks(text: string, edits: Edit[]): Hunk[] {
  const hunks: Hunk[] = []
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    const start = text.slice(0, edit.start).lastIndexOf('\n') + 1
    const end = edit.end + text.slice(edit.end).search(/\r?\n|$/)
    const last = hunks.at(-1)
    if (last && start <= last.end) hunks[hunks.length - 1] = { ...last, end, edits: [...last.edits, edit] }
    else hunks.push({ start, end, edits: [edit] })
  }
  return hunks
}

function drawEdits(file: string, edits: Edit[], view: View): string[] {
  const text = view.text(file)
  if (text === undefined) return []
  return toHunks(text, edits).flatMap(({ start, end, edits }) => {
    const before = text.slice(start, end)
    const after = edits.reduceRight(
      (all, edit) => all.slice(0, edit.start - start) + edit.text + all.slice(edit.end - start),
      before,
    )
    const [old, fresh] = [before.split(/\r?\n/), after.split(/\r?\n/)]
    const first = text.slice(0, start).split('\n').length
    const draw = (lines: string[], others: string[], sign: '-' | '+'): string[] =>
      lines.flatMap((line, index) => {
        const shown = `${String(first + index).padStart(4)} ${sign} ${plain(line.replaceAll('\t', '    '))}`
        return others.includes(line) ? [] : [view.paint(sign === '+' ? 'green' : 'red', shown)]
      })
    return [...draw(old, fresh, '-'), ...draw(fresh, old, '+')]
  })
}

/** The lines that the changes remove and add, under the name of each file. */
export function drawChanges(changes: FileChange[], view: View): string[] {
  return changes.flatMap(({ file, edits }) => [
    `    ${view.paint('dim', view.path(file))}`,
    ...drawEdits(file, edits, view),
  ])
}

export function renderInDetail(diagnostics: Diagnostic[], view: View, hasWholePath = false): string {
  const render = (drawn: number): string => {
    const sections = diagnostics.map((diagnostic) => {
      const drawings = offersOf(diagnostic)
        .slice(0, drawn)
        .map(({ changes }) => drawChanges(changes, view).slice(changes.length === 1 ? 1 : 0))
      return renderDiagnostic(diagnostic, view, { drawings, hasWholePath })
    })
    return sections.join('\n\n')
  }
  // The compiler's own line may go above it, and a blank one below.
  return [2, 1].map(render).find((text) => text.split('\n').length <= SCREEN_LINES - 2) ?? render(0)
}
