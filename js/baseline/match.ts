// Pairs what is reported now with what a baseline recorded.
import type { Declaration, Diagnostic, TypeParameter, Variance } from '../../index.js'
import { groupBy } from '../collections.js'
import { portablePath } from '../files/paths.js'
import { findingText, type RecordedFinding, type RecordedType } from './format.js'

/** A type as it is now, and as it was recorded. */
export interface Pair {
  declaration: Declaration
  recorded: RecordedType
}

export interface Change extends Pair {
  parameter: TypeParameter
  /** The position of the parameter, which is what users of the type depend on. */
  index: number
  before: Variance
}

/** How many trailing segments two paths share, whatever their extensions. */
function sharedTail(a: string, b: string): number {
  const segments = (file: string): string[] =>
    file
      .replace(/(\.d)?\.[cm]?tsx?$/, '')
      .split('/')
      .reverse()
  const [left, right] = [segments(a), segments(b)]
  const differsAt = left.findIndex((segment, i) => segment !== right[i])
  return differsAt < 0 ? left.length : differsAt
}

/** The namesake whose path is most like `file`, unless several are as alike and they disagree. */
function nearest(candidates: RecordedType[], file: string): RecordedType | undefined {
  const best = Math.max(...candidates.map((type) => sharedTail(type.file, file)))
  const tied = candidates.filter((type) => sharedTail(type.file, file) === best)
  const verdicts = new Set(tied.map((type) => type.parameters.map(({ variance }) => variance).join()))
  return verdicts.size === 1 ? tied[0] : undefined
}

/**
 * The exported types that are recorded. A type that is not recorded under its file has moved if a recorded
 * namesake is gone; `wouldBeSeen` says whether the check could have found that one.
 */
export function pairTypes(
  types: RecordedType[],
  declarations: Declaration[],
  root: string,
  wouldBeSeen: (recorded: RecordedType) => boolean,
): Pair[] {
  const recordedByName = groupBy(types, ({ name }) => name)
  const current = declarations
    .filter(({ exported }) => exported)
    .map((declaration) => ({ declaration, file: portablePath(root, declaration.file) }))
  const present = new Set(current.map(({ declaration, file }) => `${file}\0${declaration.name}`))
  const isGone = (type: RecordedType): boolean => !present.has(`${type.file}\0${type.name}`) && wouldBeSeen(type)

  return current.flatMap(({ declaration, file }) => {
    const namesakes = recordedByName.get(declaration.name) ?? []
    const recorded = namesakes.find((type) => type.file === file) ?? nearest(namesakes.filter(isGone), file)
    return recorded ? [{ declaration, recorded }] : []
  })
}

/** The type parameters whose variance is not the recorded one. */
export function findChanges(pairs: Pair[]): Change[] {
  return pairs.flatMap((pair) =>
    pair.declaration.typeParameters.flatMap((parameter, index) => {
      const before = pair.recorded.parameters[index]?.variance
      return before && before !== parameter.variance ? [{ ...pair, parameter, index, before }] : []
    }),
  )
}

/** The diagnostics that are not recorded. One recorded finding accepts one diagnostic of its file. */
export function newFindings(findings: RecordedFinding[], diagnostics: Diagnostic[], root: string): Diagnostic[] {
  const accepted = groupBy(findings, ({ file, text }) => `${file}\0${text}`)
  return diagnostics.filter(
    (found) => !accepted.get(`${portablePath(root, found.file)}\0${findingText(found, root)}`)?.pop(),
  )
}
