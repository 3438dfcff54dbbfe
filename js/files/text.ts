// Text files as people save them: UTF-8 or UTF-16, with or without a byte-order mark, with either line end.
import fs from 'node:fs'
import type { Edit } from '../../index.js'
import { codeOf, messageOf, usageError } from '../errors.js'

type Encoding = 'utf8' | 'utf16le' | 'utf16be'

export function detect(bytes: Buffer): { encoding: Encoding; markLength: number } {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { encoding: 'utf16le', markLength: 2 }
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return { encoding: 'utf16be', markLength: 2 }
  return { encoding: 'utf8', markLength: bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? 3 : 0 }
}

function encode(text: string, encoding: Encoding): Buffer {
  return encoding === 'utf16be' ? Buffer.from(text, 'utf16le').swap16() : Buffer.from(text, encoding)
}

/** The text of a file, without its byte-order mark. */
export function decode(bytes: Buffer): string {
  const { encoding, markLength } = detect(bytes)
  if (encoding !== 'utf16be') return bytes.toString(encoding, markLength)
  const wholeUnits = bytes.subarray(markLength, bytes.length - (bytes.length % 2))
  return Buffer.from(wholeUnits).swap16().toString('utf16le')
}

/** How many bytes at `at` were decoded as one U+FFFD: that character itself, or up to three stray bytes. */
function replacedLength(bytes: Buffer, at: number): number {
  return (
    [3, 2].find((length) => at + length <= bytes.length && bytes.toString('utf8', at, at + length) === '\ufffd') ?? 1
  )
}

/** The position in `bytes` that lies `text` further on from `at`. */
function advance(bytes: Buffer, at: number, text: string, encoding: Encoding): number {
  if (encoding !== 'utf8') return at + text.length * 2
  const [first = '', ...others] = text.split('\ufffd')
  let position = at + Buffer.byteLength(first)
  for (const piece of others) position += replacedLength(bytes, position) + Buffer.byteLength(piece)
  return position
}

/**
 * Applies sorted edits that do not overlap. Every byte outside them stays as it is, valid or not.
 * New text takes the encoding and the line end of the file.
 */
export function applyEdits(bytes: Buffer, edits: readonly Edit[]): Buffer {
  const { encoding, markLength } = detect(bytes)
  const text = decode(bytes)
  const lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n'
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

/** Reads a JSON file. `role` says what it is, for the error. */
export function readJson(file: string, role: string): unknown {
  try {
    return JSON.parse(decode(fs.readFileSync(file)))
  } catch (error) {
    throw usageError(`cannot read ${role} ${file}: ${codeOf(error) === 'ENOENT' ? 'no such file' : messageOf(error)}`)
  }
}
