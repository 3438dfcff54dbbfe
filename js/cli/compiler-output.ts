// Splits the output of `tsc` into its errors and the text between them. The output may be plain or pretty, and in any
// language. Errors of other checkers are noticed, but not parsed.
import { stripVTControlCharacters } from 'node:util'
import { fileLocator } from './task-prefixes.js'

export interface CompilerError {
  /** As the compiler wrote it, which is relative to its working folder. */
  file: string
  line: number
  column: number
  /** The number in `TS2322`. */
  code: number
}

/** One error, with the lines that belong to it. */
export interface Block {
  error: CompilerError
  /** The absolute path of its file, if that was found. */
  found: string | undefined
  /** The first is the headline. */
  lines: Line[]
}

export interface Line {
  /** The original text, with its line end. */
  text: string
  /** Without colours, and in a block also without the prefix of a task runner. */
  bare: string
  block?: Block
  /** Whether the line reports an error, even one that is not parsed into a block. */
  isError: boolean
  /** Whether the line ends a compilation of `--watch`. */
  endsCompilation: boolean
}

/** What follows the path in a headline, plain or pretty. */
const PLACE = /(?:\((\d+),(\d+)\):|:(\d+):(\d+) -) error TS(\d+): /
/** Patterns see only this many characters, so that long lines stay cheap. A headline's message starts within them. */
const LONGEST_HEAD = 4096
/** An elaboration, a related place, a blank line, or a line of a source excerpt. */
const CONTINUATION = /^(?:\s|\d+ |\.\.\.\s|$)/
/** Only so many tasks can be in the middle of an error at once. */
const MOST_OPEN_BLOCKS = 32

const OTHER_ERRORS = [
  // An error that has no place, or one of a content mapper, whose code starts with its own name.
  /\berror TS\d+: /,
  /(?:^|\): |\d - |[:\]|] )error [\w@/.-]{1,80}\d: /,
  // svelte-check, in its formats for people and for machines.
  /(?:^|[:\]|] )Error: /,
  /\bsvelte-check (?:found [1-9]\d* error|failed)/,
  /\b\d{13} (?:ERROR "|FAILURE |\{"type":"ERROR"|COMPLETED \d+ FILES [1-9])/,
  // A compiler that has crashed or did not start, where its standard error is in the pipe too.
  /(?:^|[:\]|] )(?:FATAL ERROR|fatal error|panic): /,
  /sh: .{0,200}: (?:command )?not found\b|is not recognized as an internal or external command/,
]

/** A status line of `--watch`. Only the time at its start is the same in every language. */
const WATCH_STATUS = /\d[:.]\d\d[:.]\d\d[^\]-]{0,8}(?:\]| -) (.*)/

export class OutputReader {
  /** The unfinished blocks, by their task's prefix. The lines of tasks that run in parallel may be interleaved. */
  readonly #open = new Map<string, Block>()
  #locate = fileLocator(process.cwd())
  #isWatching = false

  read(text: string): Line {
    const bare = stripVTControlCharacters(text.slice(0, LONGEST_HEAD)).replace(/\r?\n$/, '')
    const line: Line = { text, bare, isError: false, endsCompilation: false }
    if (this.#startsBlock(line)) return line
    line.endsCompilation = this.#endsCompilation(bare)
    if (line.endsCompilation) {
      this.#open.clear()
      // Files may come and go before the next compilation.
      this.#locate = fileLocator(process.cwd())
    } else if (!this.#continuesBlock(line)) line.isError = OTHER_ERRORS.some((pattern) => pattern.test(bare))
    return line
  }

  #startsBlock(line: Line): boolean {
    const match = PLACE.exec(line.bare)
    if (!match?.index) return false
    const { prefix, file, found } = this.#locate(line.bare.slice(0, match.index))
    // An elaboration may quote what looks like a headline.
    if (!found && /^\s/.test(line.bare)) return false
    const [row, column, code] = match.slice(1).filter(Boolean).map(Number) as [number, number, number]
    const block = { error: { file, line: row, column, code }, found, lines: [line] }
    Object.assign(line, { block, bare: line.bare.slice(prefix.length), isError: true })
    this.#open.delete(prefix)
    this.#open.set(prefix, block)
    for (const oldest of [...this.#open.keys()].slice(0, -MOST_OPEN_BLOCKS)) this.#open.delete(oldest)
    return true
  }

  #continuesBlock(line: Line): boolean {
    const prefixes = [...this.#open.keys()].filter((it) => line.bare.startsWith(it) || line.bare === it.trimEnd())
    const [prefix] = prefixes.sort((a, b) => b.length - a.length)
    const block = prefix === undefined ? undefined : this.#open.get(prefix)
    if (prefix === undefined || !block) return false
    const bare = line.bare.slice(prefix.length)
    if (!CONTINUATION.test(bare)) {
      this.#open.delete(prefix)
      return false
    }
    block.lines.push(Object.assign(line, { block, bare }))
    return true
  }

  /** A compilation starts with a status that ends in dots, and ends with one that counts its errors. */
  #endsCompilation(bare: string): boolean {
    const status = WATCH_STATUS.exec(bare)?.[1]
    if (status !== undefined && /(?:\.\.\.|…)\s*$/.test(status)) this.#isWatching = true
    else if (status !== undefined && this.#isWatching && /\d/.test(status)) return true
    return bare.trimEnd().endsWith('Watching for file changes.')
  }
}

/** The lines of an elaboration that say what an explanation of variance does not: which property is missing. */
export function linesToKeep({ lines: [headline, ...rest] }: Block): Line[] {
  const end = rest.findIndex(({ bare }) => !/^ +\S/.test(bare))
  const elaboration = end < 0 ? rest : rest.slice(0, end)
  const isEnglish = /error TS\d+: (?:Type '|Argument of |No overload |Property '|Class |The )/.test(
    headline?.bare ?? '',
  )
  // In another language, that line can be known only by being the last.
  return isEnglish ? elaboration.filter(({ text }) => text.includes(' is missing ')) : elaboration.slice(-1)
}
