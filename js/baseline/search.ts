// Searches two versions of a package for assignments that only the old one accepts, whatever their variances say.
import type { Declaration } from '../../index.js'
import type { Asking } from '../asking.js'
import type { Release } from './modules.js'
import { findRefused, indexSubjects, subjectsOf, writeSuites, type Order, type Outcome } from './trials.js'
import { placeKey, type Subject } from '../questions.js'

/** Gives the test of whether the compiler relates a subject's arguments at a position by their variance alone. */
export function exactIn(declarations: Declaration[]): (subject: Subject, position: number) => boolean {
  // An instance of an alias may be any type, which need not remember the alias.
  const byPlace = new Map(declarations.filter(({ kind }) => kind !== 'alias').map((found) => [placeKey(found), found]))
  return ({ isName, place }, position) => {
    const parameters = isName ? byPlace.get(placeKey(place))?.typeParameters : undefined
    // One inexact parameter is enough for the compiler to go on to the members.
    return parameters?.[position] !== undefined && parameters.every(({ approximate }) => !approximate)
  }
}

/** Searches each pair of views. `declarations` are the generic types of both versions. */
export function* search(
  pairs: [old: Release, now: Release][],
  declarations: [Declaration[], Declaration[]],
): Asking<Outcome> {
  const [wasExact, isExact] = [exactIn(declarations[0]), exactIn(declarations[1])]
  const outcome: Outcome = { refused: [], cutOff: [] }
  const seen = new Set<string>()
  for (const [old, now] of pairs) {
    const current = indexSubjects(yield* subjectsOf(now))
    const orders = (yield* subjectsOf(old)).flatMap((subject): Order[] => {
      const way = subject.ways.find(({ key }) => current.has(key))
      const successor = way && current.get(way.key)?.subject
      if (!way || !successor || subject.isInherited || subject.isName !== successor.isName) return []
      // Views often share their files.
      const identity = `${placeKey(subject.place)} ${placeKey(successor.place)} ${way.key}`
      if (seen.has(identity)) return []
      seen.add(identity)
      // What is made of the same named types in the same way breaks only if one of those does.
      if (subject.composition !== null && subject.composition === successor.composition) return []
      const positions = [...subject.parameters.keys()]
      const parameters = positions.filter((position) => !wasExact(subject, position) || !isExact(successor, position))
      const methods = subject.methods.filter((method) => successor.properties.some(({ name }) => name === method))
      return [{ subject, way, parameters, methods }]
    })
    const written = (yield* writeSuites(old, orders, false)).flatMap((suite) => {
      const successor = current.get(suite.way.key)
      return successor ? [{ ...suite, ...successor }] : []
    })
    const { refused, cutOff } = yield* findRefused(written, now, old)
    outcome.refused.push(...refused)
    outcome.cutOff.push(...cutOff, ...written.filter(({ isCutOff }) => isCutOff).map(({ subject }) => subject))
  }
  return outcome
}
