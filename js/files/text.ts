// Reads and edits text files in UTF-8 or UTF-16, with or without a byte-order mark, and with LF or CRLF line ends.
import fs from 'node:fs'
import type { Edit } from '../../index.js'
import { attempt, codeOf, messageOf, usageError } from '../errors.js'

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be'

/** What ends a line for the compiler. */
export const LINE_END = /\r\n|[\n\r\u2028\u2029]/

/** The encoding that a byte-order mark announces, or UTF-8. `TextDecoder` drops the mark, but does not choose by it. */
export function encodingOf(bytes: Buffer): Encoding {
  const mark = bytes.toString('hex', 0, 2)
  return mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8'
}

function encode(text: string, encoding: Encoding): Buffer {
  return encoding === 'utf-16be' ? Buffer.from(text, 'utf-16le').swap16() : Buffer.from(text, encoding)
}

/** The text of a file, without its byte-order mark. Like the compiler, this ignores an odd byte at the end of UTF-16. */
export function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes)
  const odd = encoding === 'utf-8' ? 0 : bytes.length % 2
  return new TextDecoder(encoding).decode(bytes.subarray(0, bytes.length - odd))
}

/** The number of bytes at `at` that decode to one U+FFFD: either that character itself, or up to three invalid bytes. */
function replacedLength(bytes: Buffer, at: number): number {
  return (
    [3, 2].find((length) => at + length <= bytes.length && bytes.toString('utf8', at, at + length) === '\ufffd') ?? 1
  )
}

/** The byte offset at which `text` ends, given that it was decoded from the bytes that start at `at`. */
function advance(bytes: Buffer, at: number, text: string, encoding: Encoding): number {
  if (encoding !== 'utf-8') return at + text.length * 2
  const [first = '', ...others] = text.split('\ufffd')
  let position = at + Buffer.byteLength(first)
  for (const piece of others) position += replacedLength(bytes, position) + Buffer.byteLength(piece)
  return position
}

export const lineEndOf = (text: string): string => /\r?\n/.exec(text)?.[0] ?? '\n'

/**
 * Applies edits, which must be sorted and must not overlap. New text takes the encoding and the line ends of the file.
 *
 * The edits are spliced into the bytes, because decoding loses invalid bytes: a Latin-1 `é` in a comment (E9) would be
 * written back as U+FFFD (EF BF BD).
 */
export function applyEdits(bytes: Buffer, edits: readonly Edit[]): Buffer {
  const encoding = encodingOf(bytes)
  const mark = encode('\ufeff', encoding)
  const markLength = mark.equals(bytes.subarray(0, mark.length)) ? mark.length : 0
  const text = decode(bytes)
  const lineEnd = lineEndOf(text)
  const pieces = [bytes.subarray(0, markLength)]
  let [offset, position] = [0, markLength]
  for (const edit of edits) {
    const start = advance(bytes, position, text.slice(offset, edit.start), encoding)
    pieces.push(bytes.subarray(position, start), encode(edit.text.replace(/\r?\n/g, lineEnd), encoding))
    position = advance(bytes, start, text.slice(edit.start, edit.end), encoding)
    offset = edit.end
  }
  return Buffer.concat([...pieces, bytes.subarray(position)])
}

/** The text of a file, or `undefined` if it cannot be read. */
export function textIfReadable(file: string): string | undefined {
  return attempt(() => decode(fs.readFileSync(file)))
}

/** Reads a JSON file. `role` names the file in an error message, such as "the manifest". */
export function readJson(file: string, role: string, parse: (text: string) => unknown = JSON.parse): unknown {
  try {
    return parse(decode(fs.readFileSync(file)))
  } catch (error) {
    throw usageError(`cannot read ${role} ${file}: ${codeOf(error) === 'ENOENT' ? 'no such file' : messageOf(error)}`)
  }
}
