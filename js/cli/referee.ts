// Asks the project's compiler which errors there are, and whether a round of cures has only taken some away.
import path from 'node:path'
import type { Edit, Place } from '../../index.js'
import type { PlacedError } from '../causes.js'
import { groupBy } from '../collections.js'
import { LINE_END } from '../files/text.js'
import { findCompiler, runCompiler, type Compiler } from './project-compiler.js'

export interface Errors {
  /** Those with `strictFunctionTypes` on, if the command looks ahead, and otherwise the same as `own`. */
  strict: PlacedError[]
  /** Those under the project's own options. */
  own: PlacedError[]
  /** The first error, if all are of the kinds after which the compiler does not go on to check types. */
  blocker: string | undefined
}

/** An edited file: its text before the edits, and the edits in order. */
export type Edited = Map<string, { text: string; edits: Edit[] }>

/** Errors of syntax have codes below 2000, and those about options and files from 5000 to 6999. */
const isBlocking = (code: number): boolean => code < 2000 || (code >= 5000 && code < 7000)

const lineBreaks = (text: string): number => text.split(LINE_END).length - 1

/** The line on which the code of a line ends up after the edits. */
function lineAfter({ file, line }: Pick<Place, 'file' | 'line'>, edited: Edited): number {
  const { text = '', edits = [] } = edited.get(file) ?? {}
  return edits.reduce((moved, edit) => {
    const [first, removed] = [lineBreaks(text.slice(0, edit.start)) + 1, lineBreaks(text.slice(edit.start, edit.end))]
    if (first < line) return moved + lineBreaks(edit.text) - Math.min(removed, line - first)
    // A whole line, such as an import, may be put before the line itself.
    return first === line && edit.text.endsWith('\n') ? moved + lineBreaks(edit.text) - removed : moved
  }, line)
}

/**
 * The first error on a line that has more of them than it had before the edits. The lines of a call that stays
 * `refused` count as one, since the compiler may report it at an argument or at a member of that.
 */
function firstAdded(
  before: PlacedError[],
  after: PlacedError[],
  edited: Edited,
  refused: Place[],
): PlacedError | undefined {
  const ranges = refused.map(({ file, line, endLine }) => ({
    file,
    first: lineAfter({ file, line }, edited),
    last: lineAfter({ file, line: endLine }, edited),
  }))
  const keyOf = (file: string, line: number): string =>
    `${ranges.find((it) => it.file === file && it.first <= line && line <= it.last)?.first ?? line}:${file}`
  const known = groupBy(before, (error) => keyOf(error.file, lineAfter(error, edited)))
  return after.find(({ file, line }) => !known.get(keyOf(file, line))?.pop())
}

export class Referee {
  private constructor(
    readonly compiler: Compiler,
    readonly tsconfigs: string[],
    readonly looksAhead: boolean,
  ) {}

  /** `undefined` for a project that has no compiler, or no tsconfig to give it. */
  static of(tsconfigs: string[], looksAhead: boolean): Referee | undefined {
    const compiler = tsconfigs.map((file) => findCompiler(path.dirname(file))).find(Boolean)
    return compiler && new Referee(compiler, tsconfigs, looksAhead)
  }

  async #compile(flags: string[]): Promise<Pick<Errors, 'own' | 'blocker'>> {
    const all = new Map<string, PlacedError>()
    let blocker: string | undefined
    for (const tsconfig of this.tsconfigs) {
      const { errors, otherErrors } = await runCompiler(this.compiler, ['-p', tsconfig, '--noEmit', ...flags])
      if (errors.every(({ error }) => isBlocking(error.code))) blocker ??= otherErrors[0] ?? errors[0]?.lines[0]?.bare
      // Two projects may both report on one file.
      for (const { error, found } of errors) {
        const placed = { ...error, file: found ?? path.resolve(error.file) }
        all.set(JSON.stringify(placed), placed)
      }
    }
    return { own: [...all.values()], blocker }
  }

  async errors(): Promise<Errors> {
    const { own, blocker } = await this.#compile([])
    return { own, blocker, strict: this.looksAhead ? (await this.#compile(['--strictFunctionTypes'])).own : own }
  }

  /** Why the compiler does not confirm the edits, if it does not. */
  objection(before: Errors, after: Errors, edited: Edited, refused: Place[]): PlacedError | 'no gain' | undefined {
    const added =
      firstAdded(before.own, after.own, edited, refused) ?? firstAdded(before.strict, after.strict, edited, refused)
    // The compiler does not read components, so it sees no gain in one.
    const hasComponent = [...edited.keys()].some((file) => /\.(?:vue|svelte)$/.test(file))
    const hasGain = hasComponent || after.strict.length < before.strict.length
    return added ?? (after.blocker === undefined && hasGain ? undefined : 'no gain')
  }
}
