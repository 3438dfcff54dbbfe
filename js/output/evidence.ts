// Words the evidence of a finding, and chooses the steps of its path to show. All the formats and hosts share this.
import type { Diagnostic, Place, Report } from '../../index.js'
import { count } from './style.js'

/** The most steps of a path in a terminal or a build log, where each has an excerpt. */
export const STEPS_ON_SCREEN = 10
/** The most steps of a path in an annotation or the cell of a table. */
export const STEPS_IN_BRIEF = 6

export const WEAK_EVIDENCE = {
  possible: 'the types allow harm, but no certain path to it was found',
  none: 'no call could fail because of it',
}

/** A place to show with a finding. One without a `place` stands for steps that were cut from a long path. */
export interface Stop {
  place: Place | undefined
  message: string
}

/** A few words on the evidence of a weaker finding. A crash needs none, since its path is shown. */
export function describeEvidence({ evidence }: Diagnostic): string | undefined {
  return evidence === 'possible' || evidence === 'none'
    ? `evidence: ${evidence} (${WEAK_EVIDENCE[evidence]})`
    : undefined
}

/** The end of a summary line, which counts what the `evidence` setting has left out. It may be empty. */
export function describeLeftOut(leftOut: Report['leftOut']): string {
  if (!leftOut) return ''
  const parts = Object.entries(leftOut).flatMap(([level, amount]) => (amount > 0 ? `${amount} ${level}` : []))
  return `; ${count(leftOut.possible + leftOut.none, 'finding')} left out for weak evidence (${parts.join(', ')})`
}

export function startsAt(place: Place | undefined, { file, line, column }: Place): boolean {
  return place?.file === file && place.line === line && place.column === column
}

/** The numbered steps of a path. Steps that follow one another at one place become one. */
function numberedSteps({ path = [] }: Diagnostic): Stop[] {
  const steps: Stop[] = []
  for (const step of path) {
    const last = steps.at(-1)
    if (last && startsAt(last.place, step)) last.message += `; ${step.message}`
    else steps.push({ place: step, message: `${steps.length + 1}. ${step.message}` })
  }
  return steps
}

/** The steps of a finding's path. One of more than `most` steps keeps its two ends and the finding's own place. */
export function stepsOf(diagnostic: Diagnostic, most: number): Stop[] {
  const steps = numberedSteps(diagnostic)
  if (steps.length <= most) return steps
  const [start, end] = [Math.floor((most - 1) / 2), steps.length - Math.ceil((most - 1) / 2)]
  const cut = (from: number, to: number): Stop[] =>
    to - from > 1 ? [{ place: undefined, message: `… ${count(to - from, 'more step')}` }] : steps.slice(from, to)
  const own = steps.findIndex(({ place }) => startsAt(place, diagnostic))
  const middle =
    start <= own && own < end
      ? [...cut(start, own), ...steps.slice(own, own + 1), ...cut(own + 1, end)]
      : cut(start, end)
  return [...steps.slice(0, start), ...middle, ...steps.slice(end)]
}

export function isOnOwnPath(diagnostic: Diagnostic): boolean {
  return diagnostic.path?.some((step) => startsAt(step, diagnostic)) ?? false
}

/**
 * The steps of a finding's path, and those of its related places that are not among them. The related places come
 * first, next to the finding's own place, unless that is a step itself.
 */
export function stopsOf(diagnostic: Diagnostic, mostSteps: number): Stop[] {
  const steps = stepsOf(diagnostic, mostSteps)
  const related = diagnostic.related
    .filter((other) => !steps.some(({ place }) => startsAt(place, other)))
    .map((place) => ({ place, message: place.message }))
  return isOnOwnPath(diagnostic) ? [...steps, ...related] : [...related, ...steps]
}
