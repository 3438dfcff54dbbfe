// Builds the `assignment-broken` diagnostic, for a witness that no change of variance explains.
import type { BrokenAssignment, Declaration, Place } from '../../index.js'
import { groupBy } from '../collections.js'
import { count } from '../output/style.js'
import type { Change } from './match.js'
import { movedTo, topicOf, type Refused } from './trials.js'
import { placeKey } from '../questions.js'

/** What users call a subject. */
export function nameOf({ subject, way }: Refused): string {
  const isAnonymous = subject.isName && ['default', 'export='].includes(way.path)
  return isAnonymous ? way.key : way.path
}

/** Whether the two are about the same type parameter, perhaps in different module formats or copies of a file. */
export function isAbout({ subject, way, trial }: Refused, { declaration, access, index }: Change): boolean {
  if (!subject.isName || trial.position !== index) return false
  if (placeKey(subject.place) === placeKey(declaration)) return true
  const isCopy = access?.text === subject.text && access.ways.some(({ path }) => path === way.path)
  return access?.view.folder !== undefined && (isCopy || access.ways.some(({ key }) => key === way.key))
}

/**
 * Leaves one refusal for each break. A package may ship a type twice. A type parameter that has moved also makes its
 * arguments miss their constraints, and one that allows less also makes its default fit less.
 */
export function distinctRefusals(all: Refused[]): Refused[] {
  const bySubject = groupBy(all, ({ way, subject }) => `${placeKey(subject.place)} ${way.key}`)
  const explained = [...bySubject.values()].flatMap((group) => {
    const has = (kind: string, position?: number): boolean =>
      group.some(({ trial }) => trial.kind === kind && (position === undefined || trial.position === position))
    return group.filter(
      ({ trial: { kind, position } }) =>
        !(kind === 'form' && has('order')) && !(kind === 'default' && has('argument', position)),
    )
  })
  const seen = new Set<string>()
  // Of several copies, the one with the shortest import is kept.
  return explained
    .sort((a, b) => a.way.key.length - b.way.key.length)
    .filter((refused) => {
      const { subject, way, release } = refused
      const identities = [way.key, `${way.path} ${subject.text}`]
      const keys = identities.map((identity) => [release.view.folder, identity, topicOf(refused)].join('\0'))
      if (keys.some((key) => seen.has(key))) return false
      for (const key of keys) seen.add(key)
      return true
    })
}

export interface Description {
  message: string
  broken: BrokenAssignment
  /** What has changed, where that is known without following a comparison. Types with the same `key` changed alike. */
  changed?: { place: Place; key: string; message: string } | undefined
}

/** `member` is the one at which the compiler now refuses the witness. */
export function describe(refused: Refused, declaration: Declaration | undefined, member?: string): Description {
  const { subject, way, trial, result } = refused
  const { parameters } = subject
  const type = nameOf(refused)
  const owner = `${subject.isName ? '' : way.path.endsWith('()') ? 'the result ' : 'the parameter '}\`${type}\``

  function ofParameter(kind: BrokenAssignment['kind'], position: number, predicate: string): Description {
    const { name = `#${position + 1}`, place, text = '' } = parameters[position] ?? {}
    const key = [kind, kind === 'order' ? name : text.replace(/\s+/g, '')].join(' ')
    const what = { constraint: 'the constraint', default: 'the default', order: 'the position' }[kind as string]
    const cause = `${what ?? 'the lack of a default'} ${what ? 'of' : 'for'} \`${name}\``
    return {
      message: `\`${name}\` of ${owner} ${predicate}`,
      broken: { kind, type, parameter: name, ...(member !== undefined && { member }) },
      changed: kind !== 'argument' && place ? { place, key, message: cause } : undefined,
    }
  }

  const position = trial.position ?? 0
  switch (trial.kind) {
    case 'argument': {
      const annotation = declaration?.typeParameters[position]?.annotation
      const at = member === undefined ? '' : `: \`${member}\` no longer fits`
      const reason = annotation ? `: it is annotated \`${annotation}\`` : at
      return ofParameter('argument', position, `allows fewer assignments than before${reason}`)
    }
    case 'default':
      return ofParameter('default', position, 'has a default that no longer fits where the old one did')
    case 'order': {
      const moved = movedTo(trial, subject) ?? position
      return ofParameter('order', moved, `has moved from position ${position + 1} to position ${moved + 1}`)
    }
    case 'method': {
      const { name = '' } = trial
      const place = subject.properties.find((property) => property.name === name)?.place
      return {
        message: `\`${name}\` of ${owner} was a method and is now a property, which refuses a narrower parameter`,
        broken: { kind: 'method', type, member: name },
        changed: place ? { place, key: placeKey(place), message: `the property \`${name}\`` } : undefined,
      }
    }
    case 'form': {
      if (typeof result === 'object') {
        return ofParameter('constraint', result.constraint, 'has a constraint that refuses an argument that it took')
      }
      if (result === 'tooFew') {
        const last = parameters.findLastIndex(({ hasDefault }) => !hasDefault)
        return ofParameter('arity', last, 'has no default, so it needs a type argument where none was needed')
      }
      const most = parameters.length > 0 ? `at most ${count(parameters.length, 'type argument')}` : 'no type argument'
      return { message: `${owner} has lost a type parameter, and takes ${most}`, broken: { kind: 'arity', type } }
    }
  }
}
