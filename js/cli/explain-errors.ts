// `explain --run` and `explain -`: explains the compiler's errors that are about variance, and passes on the rest.
import path from 'node:path'
import type { Readable } from 'node:stream'
import type { Diagnostic } from '../../index.js'
import { isUsageError, messageOf, usageError } from '../errors.js'
import { SOURCE_FILE } from '../files/paths.js'
import { renderInDetail } from '../output/detail.js'
import { plain, toJson } from '../output/escape.js'
import { causeKey } from '../output/groups.js'
import type { View } from '../output/view.js'
import type { Arguments } from './arguments.js'
import { linesToKeep, OutputReader, type Block, type Line } from './compiler-output.js'
import type { Inquiry } from './inquiry.js'
import { lineBatches } from './line-batches.js'
import { isSuspect, mayBeMismatch, pairErrors } from './pair-errors.js'
import { startCommand } from './run.js'
import { note, terminalView } from './terminal.js'

/** The output of one compilation. `tsc --watch` has many, and never closes the stream. */
class Compilation {
  /** 1 once there is an error, and 2 once a check could not be made. */
  status = 0
  isEmpty = true
  /** The lines that have not been printed yet. */
  #lines: Line[] = []
  readonly #firstWithCause = new Map<string, Diagnostic>()

  constructor(
    readonly inquiry: Inquiry,
    readonly args: Arguments,
  ) {}

  add(line: Line): void {
    this.#lines.push(line)
    if (line.isError) this.status ||= 1
    if (line.bare.trim()) this.isEmpty = false
  }

  /** Prints the lines so far. */
  async print(): Promise<void> {
    const lines = this.#lines.splice(0)
    const blocks = lines.flatMap((line) => (line.block?.lines[0] === line ? [line.block] : []))
    const pairs = await this.#explain(blocks.filter(isSuspect))
    if (this.args.format !== 'json') {
      const view = terminalView()
      return void process.stdout.write(lines.map((line) => this.#render(line, pairs, view)).join(''))
    }
    const errors = blocks.map((block) => ({
      ...block.error,
      text: block.lines.map(({ text }) => text).join(''),
      diagnostic: pairs.get(block),
    }))
    const otherErrors = lines.filter(({ isError, block }) => isError && !block).map(({ text }) => text)
    process.stdout.write(toJson({ errors, ...(otherErrors.length > 0 && { otherErrors }) }))
  }

  async #explain(blocks: Block[]): Promise<Map<Block, Diagnostic>> {
    const lost = blocks.find(({ error, found }) => !found && SOURCE_FILE.test(error.file))
    const how = this.args.run === undefined ? '`explain -`' : '`explain`'
    if (lost)
      note(`ts-variance: cannot find ${path.resolve(lost.error.file)}; run ${how} in the folder where \`tsc\` runs`)
    const pairs = new Map<Block, Diagnostic>()
    try {
      for (const check of ['findings', 'possibleFindings'] as const) {
        const left = blocks.filter((block) => !pairs.has(block))
        const only = [...new Set(left.flatMap(({ found }) => found ?? []))].filter((file) => SOURCE_FILE.test(file))
        if (only.length === 0) break
        // All errors take part, or a finding that explains one could go to its neighbour as well.
        const paired = pairErrors(blocks, await this.inquiry[check](only))
        for (const [block, found] of paired) if (!pairs.has(block)) pairs.set(block, found)
      }
      const left = blocks.filter((it) => !pairs.has(it) && mayBeMismatch(it) && SOURCE_FILE.test(it.found ?? ''))
      const errors = left.map(({ error: { line, column, code }, found = '' }) => ({ file: found, line, column, code }))
      const reasons = errors.length > 0 ? await this.inquiry.reasons(errors) : []
      for (const [index, block] of left.entries()) if (reasons[index]) pairs.set(block, reasons[index])
    } catch (error) {
      // The compiler's output must come through whatever happens here.
      note(`ts-variance: ${isUsageError(error) ? 'nothing is explained' : 'internal error'}: ${messageOf(error)}`)
      this.status = 2
    }
    return pairs
  }

  /** The compiler's first line stays, for the tools that look for it. Its elaboration gives way to the explanation. */
  #render(line: Line, pairs: Map<Block, Diagnostic>, view: View): string {
    const { block } = line
    const found = block && pairs.get(block)
    if (!block || !found) return line.text
    if (block.lines[0] !== line) return ''
    const kept = [line, ...linesToKeep(block)].map(({ text }) => text.trimEnd()).join('\n')
    const key = causeKey(found)
    const first = key === undefined || this.args.all ? undefined : this.#firstWithCause.get(key)
    if (first) return `${kept}\n  ${plain(found.message)}\n  The cause is the same as at ${view.place(first)}.\n\n`
    if (key !== undefined) this.#firstWithCause.set(key, found)
    return `${kept}\n${renderInDetail([found], view)}\n\n`
  }
}

/** Explains the errors in a stream. `onStatus` gets each compilation's status, before and after it is printed. */
async function explainStream(
  input: Readable,
  inquiry: Inquiry,
  args: Arguments,
  onStatus: (status: number) => void,
): Promise<void> {
  const reader = new OutputReader()
  let [compilation, isFirst] = [new Compilation(inquiry, args), true]
  async function print(): Promise<void> {
    // The blank line after the last compilation of `--watch` must not count as a clean compilation.
    const counts = isFirst || !compilation.isEmpty
    if (counts) onStatus(compilation.status)
    if (counts || args.format !== 'json') await compilation.print()
    if (counts) onStatus(compilation.status)
  }
  for await (const batch of lineBatches(input)) {
    for (const text of batch) {
      const line = reader.read(text)
      compilation.add(line)
      if (!line.endsCompilation) continue
      await print()
      ;[compilation, isFirst] = [new Compilation(inquiry, args), false]
    }
    // JSON is one value for each compilation. Text need not wait for the end of one.
    if (args.format !== 'json') await print()
  }
  if (args.format === 'json') await print()
}

export async function explainErrors(inquiry: Inquiry, args: Arguments): Promise<void> {
  if (args.run === undefined) {
    if (process.stdin.isTTY)
      throw usageError('`explain -` reads a pipe; to start the compiler, use `explain --run tsc`')
    // A pipe hides the compiler's own status.
    return explainStream(process.stdin, inquiry, args, (status) => (process.exitCode = status))
  }
  // If our reader goes away first, the command's status is never known, and that must not count as a pass.
  process.exitCode = 1
  const { output, status } = startCommand(args.run)
  await explainStream(output, inquiry, args, () => undefined)
  process.exitCode = await status
}
