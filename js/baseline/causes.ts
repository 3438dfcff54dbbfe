// Gives each break the `cause` that it shares with others: the member or the definition at which they all start.
import type { Diagnostic, Place } from '../../index.js'
import { ask, type Asking } from '../asking.js'
import { groupBy } from '../collections.js'
import { filesOf, type PackageView } from './entries.js'
import { ASSIGNMENT, linkTo, type Release } from './modules.js'
import { placeOf, type Blame, type Move } from '../questions.js'

export interface Suspect {
  /** What users call the type. */
  name: string
  place: Place
  /** Whether `place` is that of a generic type's name, and not that of a function or a member. */
  isNamed: boolean
  release: Release
  witness?: string | undefined
  /** The position of a type parameter, and an assignment that it no longer allows. */
  probe?: [number, Move] | undefined
}

export interface Traced {
  /** The suspect's own member on the way to the cause. */
  member: string | undefined
  place: Place | undefined
  /** The suspect at which the break starts. It may be this one. */
  root: Suspect
  cause: NonNullable<Diagnostic['cause']>
}

/** The nearest suspect with a cause of its own. In a cycle that has none, the first stands for all. */
function rootOf(start: number, blames: (Blame | undefined)[]): number {
  const reached = new Set([start])
  for (const index of reached) {
    const through = blames[index]?.through ?? []
    if (through.length === 0) return index
    for (const next of through) reached.add(next)
  }
  return [...reached].reduce((a, b) => Math.min(a, b))
}

export function* traceCauses(all: Suspect[]): Asking<Map<Suspect, Traced>> {
  const traced = new Map<Suspect, Traced>()
  const conditionOf = ({ release }: Suspect): string => (release.view as Partial<PackageView>).condition ?? ''
  for (const group of groupBy(all, conditionOf).values()) {
    const views = [...new Set(group.map(({ release }) => release.view))]
    const linkers = new Map(views.map((view) => [view, linkTo(view)]))
    const suspects = group.map(({ place, isNamed, release, witness: text, probe }) => ({
      at: isNamed ? placeOf(place) : undefined,
      // A probe keeps the types generic, so it still meets the aliases that real type arguments would resolve.
      witness:
        text && !probe
          ? linkers.get(release.view)?.({ text, assignments: [ASSIGNMENT], isApproximate: false })
          : undefined,
      probe,
    }))
    const { session, reading } = group[0].release
    const answers = yield* ask(session, { kind: 'blame', only: filesOf(...views), reading, suspects })
    const blames = group.map((_, index) => answers.find((found) => found[index])?.[index] ?? undefined)
    for (const [index, suspect] of group.entries()) {
      const first = rootOf(index, blames)
      const [root, own, blame] = [group[first] ?? suspect, blames[index], blames[first]]
      const message = `${blame?.member ? `\`${blame.member}\`` : 'the definition'} of \`${root.name}\``
      const cause = { ...placeOf(blame?.place ?? root.place), message }
      traced.set(suspect, { member: own?.member ?? undefined, place: own?.place ?? undefined, root, cause })
    }
  }
  return traced
}
