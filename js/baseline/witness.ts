// Finds witnesses. A witness is a small module that compiles against the old version and not against the new.
import type { Variance } from '../../index.js'
import { ask, type Asking } from '../asking.js'
import { groupBy } from '../collections.js'
import type { Session } from '../session.js'
import { DECLARATION_FILE } from '../files/paths.js'
import { filesOf } from './entries.js'
import type { Change } from './match.js'
import { ASSIGNMENT, verify, type Release } from './modules.js'
import { placeOf, type Break, type Move, type Package } from '../questions.js'

/** How many candidate witnesses each round tries for a change. The first, small round is nearly always enough. */
const ROUNDS = [2, 96]

const ALLOWED: Record<Variance, Move[]> = {
  independent: ['widen', 'narrow', 'unrelated'],
  bivariant: ['widen', 'narrow'],
  covariant: ['widen'],
  contravariant: ['narrow'],
  invariant: [],
}

/** The assignments that the parameter allowed, and allows no more. */
export function lostMoves({ before, parameter }: Change): Move[] {
  return ALLOWED[before].filter((move) => !ALLOWED[parameter.variance].includes(move))
}

export function isApproximate({ parameter, recorded, index }: Change): boolean {
  return parameter.approximate || recorded.parameters[index]?.approximate === true
}

export interface Proof {
  cause: Break['cause']
  witness?: string
  /** The new version, with the modules that the witness may import. */
  release: Release
}

/** One version of the code. `modules` gives what the witnesses of some changes may import from it. */
export interface Version {
  session: Session
  modules(changes: Change[]): Package
}

function* proveGroup(
  changes: Change[],
  now: Version,
  old: Version | undefined,
  proofs: Map<Change, Proof>,
): Asking<void> {
  const modules = now.modules(changes)
  // If the old version is built, the users of the new one will not see the types of its private members either.
  const isBuilt = old !== undefined && changes.every(({ recorded }) => DECLARATION_FILE.test(recorded.file))
  const release = { session: now.session, view: modules, reading: { isBuilt, isNew: true } }
  let open = changes
  for (const most of ROUNDS) {
    const asked = open.map((change) => ({
      at: placeOf(change.declaration),
      index: change.index,
      lost: lostMoves(change),
      arity: change.recorded.parameters.length,
      keys: change.access?.ways.map(({ key }) => key),
      isRecorded: !old,
    }))
    const question = { only: filesOf(modules), package: modules, changes: asked, most }
    const answers = yield* ask(now.session, { kind: 'breaks', ...question })
    const candidates = open.flatMap((change, index) => {
      const found = answers.flatMap((breaks) => breaks[index] ?? [])
      proofs.set(change, { cause: found[0]?.cause ?? null, release })
      // If the recorded variance was approximate, we cannot be sure that any witness compiled before.
      if (!old && change.recorded.parameters[change.index]?.approximate) return []
      return found.flatMap(({ witnesses }) => witnesses.map((text) => ({ change, text })))
    })
    const texts = candidates.map(({ change, text }) => ({
      text,
      assignments: [ASSIGNMENT],
      isApproximate: isApproximate(change),
    }))
    const after = yield* verify(release, texts)
    const before = old && (yield* verify({ session: old.session, view: old.modules(changes), reading: {} }, texts))
    for (const [index, { change, text }] of candidates.entries()) {
      const proof = proofs.get(change)
      const holds = after[index]?.[0] === 'fails' && (!before || before[index]?.[0] === 'compiles')
      if (proof && holds) proof.witness ??= text
    }
    open = [...new Set(candidates.map(({ change }) => change))].filter((change) => !proofs.get(change)?.witness)
    if (open.length === 0) break
  }
}

/**
 * Finds the cause of each change that forbids an assignment, and a witness if there is one. Without the `old` version,
 * a witness is an assignment that the recorded variance allowed.
 */
export function* prove(changes: Change[], now: Version, old: Version | undefined): Asking<Map<Change, Proof>> {
  const proofs = new Map<Change, Proof>()
  const tightened = changes.filter((change) => lostMoves(change).length > 0)
  const viewOf = ({ access }: Change): string => (access ? `${access.view.folder}\0${access.view.condition}` : '')
  for (const group of groupBy(tightened, viewOf).values()) yield* proveGroup(group, now, old, proofs)
  return proofs
}

/** The modules that witnesses may import: the entry points of the changes' view, or else the types' own files. */
export function currentModules(changes: Change[], specifierOf: (file: string) => string): Package {
  const files = new Set(changes.map(({ declaration }) => declaration.file))
  return changes[0]?.access?.view ?? { entries: [...files].map((file) => ({ specifier: specifierOf(file), file })) }
}
