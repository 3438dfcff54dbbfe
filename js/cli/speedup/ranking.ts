// Joins a trace with our engine's answers: what each costly type takes of the check, and what would end that.
import { groupBy } from '../../collections.js'
import { keyOf, merge, proposals, typeKey, type Annotation, type Target } from './annotation.js'
import type { Engine } from './engine.js'
import { rank, totals, type Trace, type TracedType } from './trace.js'

/** A type that takes less of the check is not looked into. */
const LEAST_SHARE = 0.01

export type Entry = { type: TracedType; seconds: number; share: number; target: Target | undefined } & (
  { annotation: Annotation; obstacle?: undefined } | { annotation?: undefined; obstacle: string }
)

function obstacleOf({ subject, route }: Target): string {
  const open = subject.parameters.filter((it) => !it.isAnnotated)
  if (open.some((it) => !it.confirmed)) return 'has a variance that we cannot confirm'
  if (!route && open.some((it) => !it.isPortable)) return 'has a variance that depends on the compiler options'
  return 'has no annotation left that holds'
}

/**
 * The costly types in a trace of the project `with` some annotations. Those in `refused` are not proposed again.
 * With `takesInner`, the types inside others are listed too, so the shares overlap.
 */
export async function rankTypes(
  trace: Trace,
  engine: Engine,
  state: { with: Annotation[]; refused: ReadonlyMap<string, unknown>; takesInner?: boolean },
): Promise<Entry[]> {
  const costly = totals(trace.spans).filter(({ seconds }) => seconds >= trace.seconds * LEAST_SHARE)
  const targets = await engine.targets(costly.map(({ type }) => type))
  const written = groupBy(merge(state.with), typeKey)
  const best = new Map<TracedType, Annotation | undefined>()
  for (const [type, target] of targets) {
    if (typeof target === 'string') continue
    const all = proposals(target, type, written.get(typeKey(target))?.[0])
    best.set(
      type,
      all.find((annotation) => !state.refused.has(keyOf(annotation))),
    )
  }
  const ranked = state.takesInner ? costly : rank(trace.spans, (type) => best.get(type) !== undefined)
  return ranked.flatMap(({ type, seconds }): Entry[] => {
    const [found, annotation, share] = [targets.get(type), best.get(type), seconds / trace.seconds]
    if (found === undefined || share < LEAST_SHARE) return []
    if (typeof found === 'string') return [{ type, seconds, share, target: undefined, obstacle: found }]
    return [{ type, seconds, share, target: found, ...(annotation ? { annotation } : { obstacle: obstacleOf(found) }) }]
  })
}
