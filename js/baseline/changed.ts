// Builds the `variance-changed` diagnostic, with the member that caused the change and a witness that shows the break.
import type { Diagnostic, Level } from '../../index.js'
import { DECLARATION_FILE, isDependency } from '../files/paths.js'
import { toVarianceChange, type Change } from './match.js'
import { underCondition } from './modules.js'
import { placeOf } from '../questions.js'
import { isApproximate, type Proof } from './witness.js'

type Finding = Pick<Diagnostic, 'message' | 'related' | 'witness'> & { member?: string; isDoubtful?: boolean }

const ROLES = { widen: ' in an input position', narrow: ' in an output position', unrelated: '' }

const LONGEST_MESSAGE = 240

/** A message that is too long loses the middles of its longest names, and is kept whole in a note. */
function shortened(message: string): Pick<Diagnostic, 'message' | 'notes'> {
  if (message.length <= LONGEST_MESSAGE) return { message }
  const names = message.split('`').length >> 1
  const room = Math.floor((LONGEST_MESSAGE - message.replace(/`[^`]*`/g, '``').length) / names)
  const end = (room - '...'.length) >> 1
  const cut = (name: string): string => (name.length > room ? `${name.slice(0, end)}...${name.slice(-end)}` : name)
  const short = message.replace(/`([^`]*)`/g, (_, name: string) => `\`${cut(name)}\``)
  // A cut may have split a surrogate pair.
  return { message: short.replace(/\p{Cs}/gu, ''), notes: [`in full: ${message}`] }
}

function subjectOf({ parameter, name, access }: Change): string {
  const route = access?.ways.find(({ isName }) => !isName)?.path.replace(/<>.*/s, '')
  return `\`${parameter.name}\` of \`${name}\`${route === undefined ? '' : `, which \`${route}\` hands out,`}`
}

function tightened(change: Change, { cause, witness, release }: Proof, hasOldCode: boolean): Finding {
  const { parameter, before, access } = change
  // Without a witness, the change may not affect users. They cannot write the type arguments of a type that they cannot
  // import, and there may be no type argument that is valid in both releases.
  const isDoubtful =
    !witness && (hasOldCode || isApproximate(change) || (access !== undefined && !access.ways[0]?.isName))
  const head = `${subjectOf(change)} was ${before} and is now ${parameter.variance}`
  const tail = isDoubtful
    ? ` (${isApproximate(change) ? 'the verdict is approximate, and ' : ''}no witness was found)`
    : ''
  const common = { isDoubtful, ...(witness && { witness: underCondition(witness, release.view) }) }
  if (!cause) {
    const reason = parameter.annotation ? `: it is annotated \`${parameter.annotation}\`` : ''
    return { ...common, message: head + reason + tail, related: [] }
  }
  const { move, member, place } = cause
  return {
    ...common,
    ...(member !== null && { member }),
    message: `${head}: ${member === null ? 'its definition' : `\`${member}\``} uses it${ROLES[move]}${tail}`,
    related: place ? [{ ...place, message: `\`${parameter.name}\` is used here${ROLES[move]}` }] : [],
  }
}

function lostInDeclarations(change: Change): Finding {
  const { parameter, before } = change
  const annotation = { covariant: 'out', contravariant: 'in', invariant: 'in out' }[before as string]
  const cure = annotation ? `; write \`${annotation} ${parameter.name}\` in the source to keep it` : ''
  const message =
    `${subjectOf(change)} is ${before} in the source but ${parameter.variance} in the ` +
    `built declarations, which drop the types of private members${cure}`
  return { message, related: [] }
}

/**
 * Whether a change should be reported. Only a change that allows fewer assignments has a `proof`. Built declarations
 * drop the types of private members, so they may allow more than their source, which is reported. For the same reason,
 * source may seem to allow less than the last release's declarations, which is not.
 */
function isHarmful({ declaration, recorded, access }: Change, proof: Proof | undefined, hasOldCode: boolean): boolean {
  const [wasBuilt, isBuilt] = [DECLARATION_FILE.test(recorded.file), DECLARATION_FILE.test(declaration.file)]
  if (proof) return !(wasBuilt && !isBuilt && proof.cause?.isPrivate)
  const isOwn = !isDependency(declaration.file) || !access
  return hasOldCode && !wasBuilt && isBuilt && isOwn
}

/** The diagnostic for a change, if it is harmful. Only `diff` has the old version's code, and a baseline has not. */
export function describeChange(
  change: Change,
  proof: Proof | undefined,
  { level, hasOldCode }: { level: Level | undefined; hasOldCode: boolean },
): Diagnostic | undefined {
  if (!isHarmful(change, proof, hasOldCode)) return undefined
  const { isDoubtful, member, ...finding } = proof ? tightened(change, proof, hasOldCode) : lostInDeclarations(change)
  const severity = level === 'warn' || isDoubtful ? 'warning' : 'error'
  const details = { change: { ...toVarianceChange(change), ...(member !== undefined && { member }) } }
  return {
    ...placeOf(change.declaration),
    code: 'variance-changed',
    severity,
    ...finding,
    ...shortened(finding.message),
    ...details,
  }
}
