// Runs the checks for `explain` when it is asked about a place or about the compiler's errors.
import type { Code, Diagnostic } from '../../index.js'
import type { PlacedError } from '../causes.js'
import { Session, type SessionOptions } from '../session.js'
import { withProgress } from './terminal.js'

/** The rules whose findings are the compiler's errors too. */
const COMPILER_RULES: Code[] = ['variance-mismatch', 'annotation-mismatch', 'annotation-not-allowed']

const ORDER_NOTE =
  'these types form a cycle, so whether the compiler refuses this depends on the order in which it meets them'

/**
 * Finds the findings that `explain` is asked about. A normal check reports nothing where the compiler's answer depends
 * on the order in which it meets a cycle of types. A user who asks has most likely seen the compiler's error, so a
 * second session checks in the order that gives one.
 */
export class Inquiry {
  readonly session: Session
  readonly #worstOrder: Session

  constructor(options: SessionOptions) {
    // Users turn these rules off because `tsc` reports the same errors, but those are the errors to explain.
    const rules = { ...options.rules, ...Object.fromEntries(COMPILER_RULES.map((code) => [code, 'error'])) }
    this.session = new Session({ ...options, rules })
    this.#worstOrder = new Session({ ...options, rules, worstOrder: true })
  }

  setText(file: string, text: string): void {
    for (const session of [this.session, this.#worstOrder]) session.setText(file, text)
  }

  async findings(only: string[]): Promise<Diagnostic[]> {
    return (await withProgress('Explaining', this.session.askAsync({ kind: 'check', only }))).diagnostics
  }

  /** The mismatches that the compiler reports in at least one order. */
  async possibleFindings(only: string[]): Promise<Diagnostic[]> {
    const { diagnostics } = await withProgress('Explaining', this.#worstOrder.askAsync({ kind: 'check', only }))
    const mismatches = diagnostics.filter(({ code }) => code === 'variance-mismatch')
    return mismatches.map((found) => ({ ...found, notes: [...(found.notes ?? []), ORDER_NOTE] }))
  }

  /** For each of the compiler's errors, the mismatch that explains it, even where a check is not sure of the refusal. */
  reasons(errors: PlacedError[]): Promise<(Diagnostic | null)[]> {
    const only = [...new Set(errors.map(({ file }) => file))]
    return withProgress('Explaining', this.session.askAsync({ kind: 'explainErrors', only, errors }))
  }

  close(): void {
    for (const session of [this.session, this.#worstOrder]) session.close()
  }
}
