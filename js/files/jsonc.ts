// JSON with comments and trailing commas, as in a tsconfig. The parser is loaded only when there is a file to read.
import fs from 'node:fs'
import type { ParseError } from 'jsonc-parser'
import { applyEdits, decode } from './text.js'

const library = () => require('jsonc-parser') as typeof import('jsonc-parser')

/** Like `JSON.parse`, it throws at the first fault. */
export function parseJsonc(text: string): unknown {
  const { parse, printParseErrorCode } = library()
  const errors: ParseError[] = []
  const value: unknown = parse(text, errors, { allowTrailingComma: true })
  if (!errors[0]) return value
  const lines = text.slice(0, errors[0].offset).split(/\r\n?|\n/)
  const fault = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase()
  throw new SyntaxError(`${fault} at line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`)
}

/** The bytes of `file` with one property set. */
export function withProperty(file: string | undefined, name: string, value: string): Buffer {
  return withValue(file === undefined ? Buffer.from('{}\n') : fs.readFileSync(file), [name], value)
}

/** Sets the value at a path, or with `undefined` removes it. Comments, indentation, line ends and encoding are kept. */
export function withValue(bytes: Buffer, at: (string | number)[], value: unknown): Buffer {
  const text = decode(bytes)
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  '
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length }
  const edits = library().modify(text, at, value, { formattingOptions })
  return applyEdits(
    bytes,
    edits.map(({ offset, length, content }) => ({ start: offset, end: offset + length, text: content })),
  )
}
