// Prepares a source line for printing, and finds the columns to underline.
import type { Place } from '../../index.js'
import { plain } from './escape.js'
import { width } from './style.js'

/** How much of a long line is shown before, within and after the marked range. */
const CONTEXT = 100

export interface Excerpt {
  text: string
  /** The spaces that lead up to the marked range. */
  indent: string
  /** The cells that the range takes. At least one. */
  length: number
}

/** Makes a source line printable, and finds the cells of the terminal under which `place` lies. */
export function excerpt(source: string, place: Place): Excerpt {
  const show = (from: number, to: number): string =>
    plain(source.slice(from, to).toWellFormed().replaceAll('\t', '    '))
  const start = place.column - 1
  const end = Math.min(place.endLine === place.line ? place.endColumn - 1 : source.length, start + CONTEXT)
  const before = (start > CONTEXT ? '…' : '') + show(Math.max(0, start - CONTEXT), start)
  const marked = show(start, end)
  const after = show(end, end + CONTEXT) + (source.length > end + CONTEXT ? '…' : '')
  return {
    text: (before + marked + after).trimEnd(),
    indent: ' '.repeat(width(before)),
    length: Math.max(1, width(marked)),
  }
}
