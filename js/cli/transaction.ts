// Writes several files so that all of them change or none does.
import fs from 'node:fs'
import { attempt, messageOf, usageError } from '../errors.js'
import { writeAtomically } from '../files/atomic.js'
import { cleanUpOnSignal } from './signals.js'
import { note } from './terminal.js'

/** The content of a file. It is `undefined` for a file that does not exist. */
export type Content = Buffer | undefined

const contentOf = (file: string): Content => attempt(() => fs.readFileSync(file))
export const isSame = (a: Content, b: Content): boolean => (a && b ? a.equals(b) : a === b)

function put(file: string, content: Content): void {
  if (content) writeAtomically(file, content)
  else fs.rmSync(file, { force: true })
}

export class Transaction {
  readonly #changes = new Map<string, { original: Content; written: Content }>()

  /** Gives a file new content, which was worked out from `expected`. It is an error if the file now holds another. */
  write(file: string, expected: Content, content: Content): void {
    if (!isSame(contentOf(file), expected)) throw usageError(`${file} was changed by another program in the meantime`)
    put(file, content)
    const { original } = this.#changes.get(file) ?? { original: expected }
    this.#changes.set(file, { original, written: content })
  }

  /** Puts back what each file held at first. One that somebody has edited since we wrote it is left to them. */
  undo(): void {
    for (const [file, { original, written }] of this.#changes) {
      try {
        if (isSame(contentOf(file), written)) put(file, original)
        else note(`ts-variance: ${file} was changed by another program, so it was not restored`)
      } catch (error) {
        note(`ts-variance: ${file} was not restored: ${messageOf(error)}`)
      }
    }
    this.#changes.clear()
  }

  /** Runs `work`, and undoes its writes if it throws, or if a signal or an exit ends the process before it is done. */
  static async run<T>(work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const transaction = new Transaction()
    const finish = cleanUpOnSignal(() => transaction.undo())
    process.on('exit', finish)
    try {
      const result = await work(transaction)
      transaction.#changes.clear()
      return result
    } finally {
      process.off('exit', finish)
      finish()
    }
  }
}
