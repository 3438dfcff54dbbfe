// `ts-variance explain FILE:LINE[:COL]`: the finding at a place, or else the type or the value that is there.
import type { Diagnostic, Place } from '../../index.js'
import { usageError } from '../errors.js'
import { resolvePath } from '../files/resolve.js'
import { renderInDetail } from '../output/detail.js'
import { toJson } from '../output/escape.js'
import { renderExplanations } from '../output/explanation.js'
import type { Explanations } from '../session.js'
import type { Arguments } from './arguments.js'
import type { Inquiry } from './inquiry.js'
import { terminalView, withProgress } from './terminal.js'

export interface Spot {
  file: string
  line: number
  column: number | undefined
}

/** Parses `file:line:column` or `file(line,column)`. Neither can be mistaken for the name of a type. */
export function parseSpot(text: string): Spot | undefined {
  const [, file, line, column] = /^(.+?):(\d+)(?::(\d+))?:?$/.exec(text) ?? /^(.+)\((\d+),(\d+)\):?$/.exec(text) ?? []
  if (file === undefined) return undefined
  const spot = { file: resolvePath(file), line: Number(line), column: column ? Number(column) : undefined }
  if ([spot.line, spot.column ?? 1].some((number) => number < 1 || number >= 2 ** 31)) {
    throw usageError(`\`${text}\` is no place in a file: lines and columns start at 1`)
  }
  return spot
}

const SILENCER = /(?<=(?:\/\/|\/\*)[\s*]*)(?:@ts-(?:expect-error|ignore|nocheck)|ts-variance-ignore)/g

/** The findings that start on the line, or else those that span it. With a column, only the nearest are kept. */
function findingsAt(diagnostics: Diagnostic[], { line, column }: Spot): Diagnostic[] {
  const starting = diagnostics.filter((found) => found.line === line)
  if (starting.length === 0) return diagnostics.filter((found) => found.line < line && line <= found.endLine)
  if (column === undefined) return starting
  // The compiler's error is on a name, and the value that it is about comes after that.
  const nearest = starting.findLast((found) => found.column <= column) ?? starting[0]
  return starting.filter((found) => found.column === nearest?.column)
}

export async function explainPlace(inquiry: Inquiry, spot: Spot, { format, all }: Arguments): Promise<void> {
  const view = terminalView()
  const text = view.text(spot.file)
  if (text === undefined) throw usageError(`cannot read the file ${view.path(spot.file)}`)
  const where = `${view.path(spot.file)}:${spot.line}${spot.column === undefined ? '' : `:${spot.column}`}`
  if (view.sourceLine(spot) === undefined) throw usageError(`${where} is past the end of the file`)
  // A user who asks about a place also wants to see the findings that a comment silences there.
  const unsilenced = text.replace(SILENCER, (comment) => ' '.repeat(comment.length))
  if (unsilenced !== text) inquiry.setText(spot.file, unsilenced)

  const inFile = await inquiry.findings([spot.file])
  const unread = inFile.filter(({ code, severity }) => code === 'syntax' || (code === 'limit' && severity === 'error'))
  const certain = unread.length > 0 ? unread : findingsAt(inFile, spot)
  const diagnostics = certain.length > 0 ? certain : findingsAt(await inquiry.possibleFindings([spot.file]), spot)
  const typeAt = ({ file, line, column }: Spot | Place): Promise<Explanations> =>
    withProgress('Explaining', inquiry.session.askAsync({ kind: 'explainAt', file, position: [line, column ?? 0] }))
  const wantsType = unread.length === 0 && (diagnostics.length === 0 || all || format === 'json')
  const cause = diagnostics.find(({ code }) => code === 'variance-mismatch')?.cause
  let answer: Explanations = { explanations: [], excerpts: {} }
  for (const place of wantsType ? [...(cause ? [cause] : []), spot] : []) {
    if (answer.explanations.length === 0) answer = await typeAt(place)
  }
  if (diagnostics.length === 0 && answer.explanations.length === 0) {
    throw usageError(`nothing at ${where} has a variance: there is no finding, generic type or value of such a type`)
  }
  if (format === 'json') return void process.stdout.write(toJson({ ...answer, diagnostics }))
  const findings = diagnostics.length > 0 ? [`${renderInDetail(diagnostics, view, all)}\n`] : []
  const types = answer.explanations.length > 0 ? [renderExplanations(answer, view, { all })] : []
  process.stdout.write([...findings, ...types].join('\n'))
}
