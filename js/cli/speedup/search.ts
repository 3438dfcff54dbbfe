// Finds the annotations that are worth writing. Times are too noisy to decide that, so the trace only nominates types.
// The compiler's counts of its work, which do not vary from run to run, decide.
import { keyOf, type Annotation } from './annotation.js'
import { gainOf } from './compiler.js'
import type { Engine } from './engine.js'
import { rankTypes } from './ranking.js'
import type { Trace } from './trace.js'
import { difference, type Trials } from './trials.js'

/**
 * By how much the work must grow when something is left out, for it to be kept. The gaps between these keep a second
 * run from changing anything: what the first has left is far from enough for a change, and what it wrote is far from
 * being dropped.
 */
const LEAST_GAIN = { newLine: 1.02, tightening: 1.05, change: 1.1, laterChange: 1.25, oldLine: 1.005 }
/** A round takes two runs of the compiler or more, so its types must have this share of the check between them. */
const LEAST_SHARE_OF_A_ROUND = 0.03
const MOST_ROUNDS = 30
const MOST_IDLE_ROUNDS = 3
const MOST_IN_A_ROUND = 12

export class Search {
  /** The annotations that were tried and not kept, by `keyOf`. */
  readonly refused = new Map<string, { annotation: Annotation; reason: string }>()
  /** All that held and left the errors alone, whether or not they paid. */
  admitted: Annotation[] = []

  constructor(
    readonly trials: Trials,
    readonly engine: Engine,
  ) {}

  #refuse(annotations: Annotation[], reason: string): void {
    for (const annotation of annotations) this.refused.set(keyOf(annotation), { annotation, reason })
  }

  async #objection(annotations: Annotation[]): Promise<string | undefined> {
    if ((await this.engine.unconfirmed(annotations)).length > 0) return 'it is not certain to hold beside the others'
    return difference((await this.trials.measure([])).errors, (await this.trials.measure(annotations)).errors)
  }

  async #gains(before: Annotation[], after: Annotation[], ratio: number): Promise<boolean> {
    return gainOf((await this.trials.measure(before)).cost, (await this.trials.measure(after)).cost) >= ratio
  }

  /** Adds as many of `more` as do no harm. They are tried together, as in a cycle one may only move the cost. */
  async admit(kept: Annotation[], more: Annotation[]): Promise<Annotation[]> {
    const objection = more.length > 0 ? await this.#objection([...kept, ...more]) : undefined
    if (objection === undefined) return [...kept, ...more]
    if (more.length === 1) {
      this.#refuse(more, objection)
      return kept
    }
    const half = Math.ceil(more.length / 2)
    return this.admit(await this.admit(kept, more.slice(0, half)), more.slice(half))
  }

  /** Drops each of `doubted` that the others can do without, the last first. */
  async #prune(all: Annotation[], doubted: Annotation[], ratioOf: (it: Annotation) => number): Promise<Annotation[]> {
    let kept = all
    for (const annotation of doubted.toReversed()) {
      const others = kept.filter((it) => it !== annotation)
      if ((await this.#gains(others, kept, ratioOf(annotation))) || (await this.#objection(others))) continue
      this.#refuse([annotation], 'it saves too little')
      kept = others
    }
    return kept
  }

  /** Adds annotations in rounds, because ending one measurement uncovers those that were inside it. */
  async #grow(start: Annotation[], firstTrace: Trace): Promise<Annotation[]> {
    let [kept, traced, trace, idleRounds] = [start, start, firstTrace, 0]
    let hasMoved = false
    for (let round = 0; round < MOST_ROUNDS && idleRounds < MOST_IDLE_ROUNDS; round++) {
      if (kept.length > traced.length) [traced, trace] = [kept, await this.trials.trace(kept)]
      // After a round in which the cost has only moved along a cycle, the types further in are tried at once.
      const state = { with: kept, refused: this.refused, takesInner: hasMoved }
      const entries = await rankTypes(trace, this.engine, state)
      const costliest = entries.filter(({ annotation }) => annotation).slice(0, MOST_IN_A_ROUND)
      if (costliest.reduce((sum, { share }) => sum + share, 0) < LEAST_SHARE_OF_A_ROUND) break
      const more = costliest.flatMap(({ annotation }) => annotation ?? [])
      const grown = await this.admit(kept, more)
      idleRounds = (await this.#gains(kept, grown, LEAST_GAIN.newLine)) ? 0 : idleRounds + 1
      hasMoved = idleRounds > 0 && grown.length > kept.length
      kept = grown
    }
    return kept
  }

  /**
   * The annotations to leave in the project. `trace` is that of the project with `start`, if it is worth following. A
   * project `isSettled` if it has a file of augmentations in which nothing is wrong.
   */
  async improve(
    start: Annotation[],
    trace: Trace | undefined,
    { isSettled }: { isSettled: boolean },
  ): Promise<Annotation[]> {
    let kept = (this.admitted = trace ? await this.#grow(start, trace) : start)
    const added = kept.slice(start.length)
    // Pruning takes a run for each annotation, and seldom finds much where all of them together gain nothing.
    if (added.length > 0 && (await this.#gains(start, kept, LEAST_GAIN.newLine))) {
      kept = await this.#prune(kept, added, (it) => (it.isTightening ? LEAST_GAIN.tightening : LEAST_GAIN.newLine))
    }
    if (added.length > 0 && !(await this.#gains(start, kept, isSettled ? LEAST_GAIN.laterChange : LEAST_GAIN.change))) {
      this.#refuse(added, 'it saves too little')
      kept = start
    }
    return this.#prune(kept, start, () => LEAST_GAIN.oldLine)
  }
}
