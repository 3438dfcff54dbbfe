// Renders the table of variances, and the summary that replaces a long one.
import type { Declaration } from '../../index.js'
import { groupBy } from '../collections.js'
import { plain } from './escape.js'
import { count, width, type Colour } from './style.js'
import type { View } from './view.js'

/** A longer cell pushes its own row to the right, and leaves the others alone. */
const WIDEST_COLUMN = 44

export interface Row {
  file: string
  cells: { text: string; colour?: Colour | undefined }[]
}

/** Aligned columns under one header, with the rows grouped by file. */
export function renderRows(header: string[], rows: Row[], view: View): string {
  const titles = header.map((text) => ({ text, colour: 'dim' as const }))
  const widths = header.map((title, column) =>
    rows.reduce(
      (most, { cells }) => Math.max(most, Math.min(WIDEST_COLUMN, width(plain(cells[column]?.text ?? '')))),
      title.length,
    ),
  )
  const line = (cells: Row['cells']): string => {
    const padded = cells.map(({ text, colour }, column) => {
      const shown = plain(text)
      const padding = ' '.repeat(Math.max(0, (widths[column] ?? 0) - width(shown)))
      return (colour ? view.paint(colour, shown) : shown) + padding
    })
    return `  ${padded.join('  ')}`.trimEnd()
  }
  const groups = [...groupBy(rows, ({ file }) => file)]
  return [
    line(titles),
    ...groups.flatMap(([file, group]) => [
      view.paint('bold', view.path(file)),
      ...group.map(({ cells }) => line(cells)),
    ]),
  ].join('\n')
}

export function renderVariances(declarations: Declaration[], view: View): string {
  const rows = declarations.flatMap(({ file, name, typeParameters }) =>
    typeParameters.map((parameter, index): Row => ({
      file,
      cells: [
        { text: index === 0 ? name : '' },
        { text: parameter.annotation ? `${parameter.annotation} ${parameter.name}` : parameter.name, colour: 'cyan' },
        { text: parameter.variance },
        {
          text: parameter.soundVariance,
          colour: parameter.soundVariance === parameter.variance ? undefined : 'yellow',
        },
        { text: parameter.approximate ? 'approximate' : '', colour: 'dim' },
      ],
    })),
  )
  return renderRows(['type', 'parameter', 'variance', 'sound variance', ''], rows, view)
}

/** The table in two lines. */
export function summariseVariances(declarations: Declaration[]): string {
  const parameters = declarations.flatMap(({ typeParameters }) => typeParameters)
  const kinds = [...groupBy(parameters, ({ variance }) => variance)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([variance, all]) => `${all.length} ${variance}`)
  const loose = parameters.filter(({ variance, soundVariance }) => variance !== soundVariance).length
  const approximate = parameters.filter((parameter) => parameter.approximate).length
  return [
    `${count(parameters.length, 'type parameter')}: ${kinds.join(', ')}`,
    `${loose} looser than is sound, ${approximate} approximate; \`--table\` lists them all`,
  ].join('\n')
}
