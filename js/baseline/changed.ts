// The `variance-changed` diagnostic: what a change of variance costs, and which member caused it.
import type { Diagnostic, Level, Place, Use, Variance } from '../../index.js'
import { compareText } from '../collections.js'
import type { Session } from '../session.js'
import type { Change } from './match.js'

/** An assignment between two instances of a type: to a wider argument, a narrower one, or any other. */
type Move = 'widen' | 'narrow' | 'unrelated'

const ALLOWED: Record<Variance, Move[]> = {
  independent: ['widen', 'narrow', 'unrelated'],
  bivariant: ['widen', 'narrow'],
  covariant: ['widen'],
  contravariant: ['narrow'],
  invariant: [],
}

/** The first assignment that `before` allowed and `after` does not. */
function lostMove(before: Variance, after: Variance): Move | undefined {
  return ALLOWED[before].find((move) => !ALLOWED[after].includes(move))
}

/** Whether the compiler refuses `move` for this use. A use behind a hole lets both directions through. */
function forbids({ position, hole }: Use, move: Move): boolean {
  if (move === 'unrelated') return true
  return !hole && position !== (move === 'widen' ? 'output' : 'input')
}

function usesOf({ declaration, parameter, index }: Change, session: Session): Use[] {
  if (parameter.uses) return parameter.uses
  const { explanations } = session.ask({ kind: 'explain', name: declaration.name, refresh: false })
  const same = explanations.find(
    (found) => found.declaration.file === declaration.file && found.declaration.name === declaration.name,
  )
  return same?.declaration.typeParameters[index]?.uses ?? []
}

function placeOf({ file, line, column, endLine, endColumn }: Place): Place {
  return { file, line, column, endLine, endColumn }
}

type Finding = Pick<Diagnostic, 'message' | 'related'>

function tightened(change: Change, move: Move, session: Session): Finding {
  const { declaration, parameter, before } = change
  const head = `\`${parameter.name}\` of \`${declaration.name}\` was ${before} and is now ${parameter.variance}`
  const tail = parameter.approximate ? ' (the verdict is approximate)' : ''
  const use = usesOf(change, session).find((found) => forbids(found, move))
  if (!use) {
    const cause = parameter.annotation ? `: it is annotated \`${parameter.annotation}\`` : ''
    return { message: head + cause + tail, related: [] }
  }
  const role = { widen: ' in an input position', narrow: ' in an output position', unrelated: '' }[move]
  const member = use.path[0] === undefined ? 'its definition' : `\`${use.path[0]}\``
  return {
    message: `${head}: ${member} uses it${role}${tail}`,
    related: [{ ...placeOf(use), message: `\`${parameter.name}\` is used here${role}` }],
  }
}

function lostInDeclarations({ declaration, parameter, before }: Change): Finding {
  const annotation = { covariant: 'out', contravariant: 'in', invariant: 'in out' }[before as string]
  const cure = annotation ? `; write \`${annotation} ${parameter.name}\` in the source to keep it` : ''
  const message =
    `\`${parameter.name}\` of \`${declaration.name}\` is ${before} in the source but ${parameter.variance} in the ` +
    `built declarations, which drop the types of private members${cure}`
  return { message, related: [] }
}

export interface ChangeContext {
  session: Session
  level: Level | undefined
  /** Whether a change compares source with its built declarations, where allowing more is a fault too. */
  isBuiltFromSource?: (change: Change) => boolean
}

/** The given diagnostics and one for each harmful change, sorted. */
export function withChanges(diagnostics: Diagnostic[], changes: Change[], context: ChangeContext): Diagnostic[] {
  const { session, level, isBuiltFromSource } = context
  if (level === 'off') return diagnostics
  const severity = level === 'warn' ? 'warning' : 'error'
  const changed = changes.flatMap((change): Diagnostic[] => {
    const move = lostMove(change.before, change.parameter.variance)
    if (!move && !isBuiltFromSource?.(change)) return []
    const finding = move ? tightened(change, move, session) : lostInDeclarations(change)
    return [{ ...placeOf(change.declaration), code: 'variance-changed', severity, ...finding }]
  })
  return [...diagnostics, ...changed].sort(
    (a, b) => compareText(a.file, b.file) || a.line - b.line || a.column - b.column,
  )
}
