// What an annotation is, which ones a type can take, and how they read.
import type { Variance } from '../../../index.js'
import { groupBy } from '../../collections.js'
import { placeKey } from '../../questions.js'
import type { Modifier, Subject } from '../../speedup-questions.js'
import type { TracedType } from './trace.js'

/** The name by which an augmentation reaches a type. A global type has no `specifier`. */
export interface Route {
  specifier: string | undefined
  names: string[]
}

/** A type that can be annotated: through `route`, or else in place. */
export interface Target {
  subject: Subject
  route: Route | undefined
}

export interface Annotation extends Target {
  /** One for each type parameter. Where there is none, the compiler still measures that parameter. */
  modifiers: (Modifier | undefined)[]
  /** The compiler's trace has shown that it allows more than the modifiers say. */
  isStricter: boolean
  /** It forbids a direction that the compiler has found, so it must save more to be worth it. */
  isTightening: boolean
}

const MODIFIERS: Partial<Record<Variance, Modifier>> = { covariant: 'out', contravariant: 'in', invariant: 'in out' }

export const typeKey = ({ subject }: Target): string => placeKey(subject.place)
export const keyOf = (annotation: Annotation): string => `${typeKey(annotation)} ${annotation.modifiers.join()}`

/** As in `Box<out T>`. */
export function signatureOf({ subject, modifiers }: Annotation, name = subject.name): string {
  return `${name}<${subject.parameters.map((it, index) => [modifiers[index] ?? [], it.name].flat().join(' ')).join(', ')}>`
}

/** One annotation for each type. Those of one type are about different parameters. */
export function merge(annotations: Annotation[]): Annotation[] {
  return [...groupBy(annotations, typeKey).values()].map((parts) => ({
    ...parts[0],
    modifiers: parts[0].modifiers.map((_, index) => parts.map((it) => it.modifiers[index]).find(Boolean)),
    isStricter: parts.some((it) => it.isStricter),
  }))
}

/** Whether by our engine's account, the annotation may refuse an assignment that compiles without it. */
export function isStricterByEngine({ subject, modifiers }: Annotation): boolean {
  return subject.parameters.some(
    (it, index) => modifiers[index] && (it.isInexact || modifiers[index] !== MODIFIERS[it.variance]),
  )
}

export const isStricter = (annotation: Annotation): boolean => annotation.isStricter || isStricterByEngine(annotation)

/** The modifier that allows only what both variances allow. */
function modifierFor(first: Variance, second: Variance): Modifier | undefined {
  const [a, b] = [MODIFIERS[first], MODIFIERS[second]]
  return a && b && a !== b ? 'in out' : (a ?? b)
}

/** A modifier that one type parameter could get. */
interface Choice {
  modifier: Modifier
  /** It forbids a direction that the compiler has found. */
  isTightening: boolean
  /** The compiler has found it bivariant or independent, for which there is no modifier. */
  isUndirected: boolean
  /** It says just what the compiler has found, and the compiler goes by that alone. */
  isExact: boolean
  isUnreliable: boolean
}

/**
 * What each parameter could get. An answer from the middle of a cycle can be too loose, so it is the stricter of the
 * compiler's answer and our fixed point. For an unmeasurable parameter, a direction would accept too much.
 */
function choices({ subject, route }: Target, traced: TracedType, has: Annotation | undefined): (Choice | undefined)[] {
  // The trace also lists the type parameters of the functions around a class.
  const outer = traced.parameters.length - subject.parameters.length
  return subject.parameters.map((own, index): Choice | undefined => {
    const seen = traced.parameters[outer + index]
    if (!seen || !own.confirmed || own.isAnnotated || has?.modifiers[index] || !(route || own.isPortable))
      return undefined
    const found = MODIFIERS[seen.variance]
    const isUnmeasurable = seen.isUnmeasurable || own.isUnmeasurable
    const natural = isUnmeasurable ? 'in out' : modifierFor(seen.variance, own.confirmed)
    const modifier = natural ?? (own.soundVariance === 'contravariant' ? 'in' : 'out')
    const isExact = !seen.isUnreliable && !isUnmeasurable && modifier === found
    return {
      modifier,
      isExact,
      isTightening: modifier !== found,
      isUndirected: !natural,
      isUnreliable: seen.isUnreliable,
    }
  })
}

/** The annotations to try for a type, best first, given the one that it `has` already. */
export function proposals(target: Target, traced: TracedType, has: Annotation | undefined): Annotation[] {
  const all = choices(target, traced, has)
  const choose = (isChosen: (choice: Choice) => boolean): Annotation[] => {
    const chosen = all.map((choice) => (choice && isChosen(choice) ? choice : undefined))
    const annotation = {
      ...target,
      modifiers: chosen.map((choice) => choice?.modifier),
      isStricter: chosen.some((choice) => choice && !choice.isExact),
      isTightening: chosen.some((choice) => choice?.isTightening),
    }
    return chosen.some(Boolean) ? [annotation] : []
  }
  // While one unreliable parameter is left, the compiler still compares members wherever any argument does not fit.
  const lastUnreliable = all.findLast((choice) => choice?.isUnreliable)
  return [
    ...choose((it) => !it.isUndirected),
    ...choose((it) => !it.isUndirected && it !== lastUnreliable),
    ...choose((it) => it.isExact),
    ...choose((it) => it.isUndirected),
  ]
}
