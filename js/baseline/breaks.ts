// Turns changed variances and refused trials into diagnostics, one for each break, with the causes that they share.
import type { Declaration, Diagnostic, Level, Place, Settings } from '../../index.js'
import type { Asking } from '../asking.js'
import { byPlace } from '../collections.js'
import { describe, distinctRefusals, isAbout, nameOf } from './broken.js'
import { traceCauses, type Suspect, type Traced } from './causes.js'
import { describeChange } from './changed.js'
import type { Change } from './match.js'
import { underCondition } from './modules.js'
import type { Refused } from './trials.js'
import { lostMoves, prove, type Proof, type Version } from './witness.js'
import { placeKey, placeOf } from '../questions.js'

/** The level of `assignment-broken`. Unless it has its own, it is that of `variance-changed`, which came before it. */
export function levelOfBroken(rules: Settings['rules']): Level {
  return rules?.['assignment-broken'] ?? rules?.['variance-changed'] ?? 'error'
}

export interface Breaks {
  changes: Change[]
  refused: Refused[]
  /** The generic types of the new version. */
  declarations: Declaration[]
  rules: Settings['rules']
  now: Version
  /** The old version's code, which only `diff` has. */
  old?: Version
}

/** The refusals that no change of variance explains. The others serve as witnesses for changes that have none. */
function unexplained(refused: Refused[], proofs: Map<Change, Proof>): Refused[] {
  const proven = [...proofs]
  return refused.filter((found) => {
    const { subject, trial, witness } = found
    const isSame = ({ declaration }: Change): boolean => placeKey(declaration) === placeKey(subject.place)
    if (trial.kind === 'method') {
      return !proven.some(([change, proof]) => proof.witness && proof.cause?.member === trial.name && isSame(change))
    }
    const [change, proof] = proven.find(([change]) => trial.kind !== 'order' && isAbout(found, change)) ?? []
    if (change && proof && trial.kind === 'argument' && isSame(change) && isInView(found, proof)) {
      proof.witness ??= witness
    }
    return !proof?.witness
  })
}

/** Whether the witness of a refusal imports what that of the proof would. */
function isInView({ release: { view } }: Refused, { release }: Proof): boolean {
  return release.view === view || release.view.folder === undefined
}

/** `firsts` has the place of the first of each kind of change, which is the cause of all that are like it. */
function toDiagnostic(
  found: Refused,
  declaration: Declaration | undefined,
  traced: Traced | undefined,
  { level, firsts }: { level: Level; firsts: Map<string, Place> },
): Diagnostic {
  const { message, broken, changed } = describe(found, declaration, traced?.member)
  const place = placeOf(found.subject.place)
  if (changed && !firsts.has(changed.key)) firsts.set(changed.key, changed.place)
  const shared = changed && { ...(firsts.get(changed.key) ?? changed.place), message: changed.message }
  const refusal = traced?.place && { ...traced.place, message: 'the two instances differ here' }
  return {
    ...place,
    code: 'assignment-broken',
    severity: level === 'warn' ? 'warning' : 'error',
    message,
    related: changed ? [{ ...changed.place, message: changed.message }] : refusal ? [refusal] : [],
    cause: traced?.cause ?? shared ?? { ...place, message: `the type parameters of \`${broken.type}\`` },
    broken,
    witness: underCondition(found.witness, found.release.view),
  }
}

/** The given diagnostics and one for each break, sorted. */
export function* withBreaks(given: Diagnostic[], breaks: Breaks): Asking<Diagnostic[]> {
  const { rules, now, old } = breaks
  const changes = rules?.['variance-changed'] === 'off' ? [] : breaks.changes
  if (changes.length + breaks.refused.length === 0) return given
  const proofs = yield* prove(changes, now, old)
  const refused = distinctRefusals(unexplained(breaks.refused, proofs))

  const changed = changes.flatMap((change) => {
    const proof = proofs.get(change)
    const diagnostic = describeChange(change, proof, { level: rules?.['variance-changed'], hasOldCode: !!old })
    const [move = 'widen'] = proof?.cause ? [proof.cause.move] : lostMoves(change)
    const suspect: Suspect | undefined = proof && {
      name: change.name,
      place: change.declaration,
      isNamed: true,
      release: proof.release,
      witness: proof.witness,
      probe: [change.index, move],
    }
    return diagnostic ? [{ diagnostic, suspect }] : []
  })
  const broken = refused.map((found) => {
    const { subject, trial, release, witness } = found
    const suspect: Suspect = { name: nameOf(found), place: subject.place, isNamed: subject.isName, release, witness }
    return { found, suspect: trial.kind === 'argument' ? suspect : undefined }
  })
  const causes = yield* traceCauses([...changed, ...broken].flatMap(({ suspect }) => suspect ?? []))

  const declared = new Map(breaks.declarations.map((declaration) => [placeKey(declaration), declaration]))
  const context = { level: levelOfBroken(rules), firsts: new Map<string, Place>() }
  const added = [
    ...changed.map(({ diagnostic, suspect }) => {
      const cause = suspect && causes.get(suspect)?.cause
      return cause ? { ...diagnostic, cause } : diagnostic
    }),
    ...broken.flatMap(({ found, suspect }) => {
      const traced = suspect && causes.get(suspect)
      // A function that only hands out a broken type adds nothing to the error on that type.
      if (suspect && !suspect.isNamed && traced?.root.isNamed && traced.root.witness) return []
      return [toDiagnostic(found, declared.get(placeKey(found.subject.place)), traced, context)]
    }),
  ]
  return [...given, ...added].sort(byPlace)
}
