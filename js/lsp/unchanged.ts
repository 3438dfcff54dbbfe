// Tracks which parts of a text survive edits, so that results for an older text can be shown in the current one.

/** A piece of text that is at `before` in the old version, and at `after` in the new. */
interface Run {
  before: number
  after: number
  length: number
}

type Side = 'before' | 'after'

/** What a series of edits has left of a text. It maps offsets between the versions before and after them. */
export class Unchanged {
  #runs: Run[]

  constructor(length: number) {
    this.#runs = [{ before: 0, after: 0, length }]
  }

  /** Takes in one more edit, which is whatever lies between the common start and the common end of two texts. */
  edit(old: string, text: string): void {
    const most = Math.min(old.length, text.length)
    let [start, tail] = [0, 0]
    while (start < most && old[start] === text[start]) start++
    while (start + tail < most && old[old.length - 1 - tail] === text[text.length - 1 - tail]) tail++
    if (start === old.length && start === text.length) return
    const [end, growth] = [old.length - tail, text.length - old.length]
    this.#runs = this.#runs.flatMap(({ before, after, length }) => {
      const skipped = Math.max(0, end - after)
      const left = { before, after, length: Math.min(length, start - after) }
      const right = { before: before + skipped, after: after + skipped + growth, length: length - skipped }
      return [left, right].filter((run) => run.length > 0)
    })
  }

  /** Where a range on one side is on the other, if no edit has cut into it. */
  map(from: Side, start: number, end = start): number | undefined {
    const run = this.#runs.findLast((run) => run[from] <= start && end <= run[from] + run.length)
    return run && start - run[from] + run[from === 'before' ? 'after' : 'before']
  }
}
