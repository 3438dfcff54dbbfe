// Pairs the types that are reported now with those that a baseline recorded.
import type { Declaration, TypeParameter, Variance, VarianceChange } from '../../index.js'
import { groupBy, memoise } from '../collections.js'
import { portablePath } from '../files/paths.js'
import type { PackageView } from './entries.js'
import type { RecordedType } from './format.js'
import { placeKey, type Way } from '../questions.js'

/** A type as it is now, and as it was recorded. */
export interface Pair {
  declaration: Declaration
  recorded: RecordedType
  /** All the entries that stand for the type. */
  entries: RecordedType[]
  /** How users reach the type in both versions. A type that is identified by its file has no `access`. */
  access?: { view: PackageView; ways: Way[]; text: string }
}

export interface Change extends Pair {
  /** What users call the type. */
  name: string
  parameter: TypeParameter
  /** The position of the parameter, which is what users of the type depend on. */
  index: number
  before: Variance
}

export function toVarianceChange({ name, parameter, before }: Change): VarianceChange {
  return { type: name, parameter: parameter.name, before, after: parameter.variance }
}

/** The suffixes of a path without its extension, longest first: `a/b.ts` gives `a/b`, `b` and an empty string. */
function tailsOf(file: string): string[] {
  const segments = file.replace(/(\.d)?\.[cm]?tsx?$/, '').split('/')
  return [...segments.map((_, start) => segments.slice(start).join('/')), '']
}

/** Indexes types of the same name by each suffix of their paths. The value is null if their variances differ. */
function indexByTail(namesakes: RecordedType[]): Map<string, RecordedType | null> {
  const verdictOf = (type: RecordedType): string => type.parameters.map(({ variance }) => variance).join()
  const index = new Map<string, RecordedType | null>()
  for (const type of namesakes) {
    for (const tail of tailsOf(type.file)) {
      const known = index.get(tail)
      if (known === undefined) index.set(tail, type)
      else if (known && verdictOf(known) !== verdictOf(type)) index.set(tail, null)
    }
  }
  return index
}

/**
 * Pairs exported types with entries that are recorded by file. A type without an entry is taken to have moved from the
 * most similar path at which its name has disappeared. `wouldBeSeen` says whether the check covers that path.
 */
export function pairByFile(
  types: RecordedType[],
  declarations: Declaration[],
  root: string,
  wouldBeSeen: (recorded: RecordedType) => boolean,
): Pair[] {
  if (types.length === 0) return []
  const inPlace = new Map(types.map((type) => [`${type.file}\0${type.name}`, type]))
  const relative = memoise((file: string) => portablePath(root, file))
  const current = declarations.filter(({ exported }) => exported)
  const present = new Set(current.map(({ file, name }) => `${relative(file)}\0${name}`))
  const gone = types.filter(({ file, name }) => !present.has(`${file}\0${name}`))
  const goneByName = groupBy(gone, ({ name }) => name)
  const goneByTail = memoise((name: string) => indexByTail(goneByName.get(name)?.filter(wouldBeSeen) ?? []))
  const movedFrom = (file: string, name: string): RecordedType | null | undefined => {
    const index = goneByTail(name)
    return index.get(tailsOf(file).find((tail) => index.has(tail)) ?? '')
  }
  return current.flatMap((declaration) => {
    const [file, name] = [relative(declaration.file), declaration.name]
    const recorded = inPlace.get(`${file}\0${name}`) ?? movedFrom(file, name)
    return recorded ? [{ declaration, recorded, entries: [recorded] }] : []
  })
}

/** The type parameters whose variance has changed. Each is listed once, even if the package ships it twice. */
export function findChanges(pairs: Pair[]): Change[] {
  const seen = new Set<string>()
  // Of several copies, the one with the shortest import is kept.
  const length = ({ access }: Pair): number => access?.ways[0]?.key.length ?? 0
  const changesOf = (pair: Pair): Change[] =>
    pair.declaration.typeParameters.flatMap((parameter, index) => {
      const before = pair.recorded.parameters[index]?.variance
      if (!before || before === parameter.variance) return []
      const ways = pair.access?.ways ?? []
      const identities = [placeKey(pair.declaration), ...ways.map(({ key }) => `${pair.declaration.name} ${key}`)]
      if (pair.access) identities.push([pair.access.view.folder, pair.declaration.name, pair.access.text].join('\0'))
      const keys = identities.map((identity) => `${identity}\0${index} ${before} ${parameter.variance}`)
      if (keys.some((key) => seen.has(key))) return []
      for (const key of keys) seen.add(key)
      const isNamed = ways[0]?.isName && !['default', 'export='].includes(ways[0].path)
      return [{ ...pair, name: (isNamed && ways[0]?.path) || pair.declaration.name, parameter, index, before }]
    })
  const changes = new Map(pairs.toSorted((a, b) => length(a) - length(b)).map((pair) => [pair, changesOf(pair)]))
  return pairs.flatMap((pair) => changes.get(pair) ?? [])
}

/** How many types the pairs are about. One that comes in several formats counts once. */
export function countTypes(pairs: Pair[]): number {
  const identity = ({ access, declaration }: Pair): string =>
    access?.ways[0] ? `${access.ways[0].isName || declaration.name} ${access.ways[0].key}` : placeKey(declaration)
  return new Set(pairs.map(identity)).size
}

/** The recorded types that are in none of the pairs. */
export function withoutPair(recorded: RecordedType[], pairs: Pair[]): RecordedType[] {
  const paired = new Set(pairs.flatMap(({ entries }) => entries))
  return recorded.filter((type) => !paired.has(type))
}
