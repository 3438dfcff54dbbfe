// Reads a package's public API, the generic types that users can reach from its entry points, and matches it with a
// recorded one. A type is identified by the ways to reach it: the names that import it, or routes such as `open()`.
import path from 'node:path'
import { ask, type Asking } from '../asking.js'
import { groupBy } from '../collections.js'
import { portablePath } from '../files/paths.js'
import type { Session } from '../session.js'
import { filesOf, type PackageView } from './entries.js'
import type { RecordedType } from './format.js'
import type { Pair } from './match.js'
import { placeKey, type ApiType, type Way } from '../questions.js'

export interface PublicType extends ApiType {
  view: PackageView
}

export interface Api {
  types: PublicType[]
  /** For each view, the package's own files that its entries lead to. */
  files: string[][]
}

/** Reads the public types of each view. With `within`, it lists only those whose home is one of these files. */
export function* readApi(session: Session, views: PackageView[], within?: string[]): Asking<Api> {
  const api: Api = { types: [], files: [] }
  const known = new Set<string>()
  for (const view of views) {
    const answers = yield* ask(session, { kind: 'api', only: filesOf(view), package: view, within })
    api.files.push([...new Set(answers.flatMap(({ files }) => files))])
    const all = answers.flatMap(({ types }) => types)
    for (const [place, copies] of groupBy(all, ({ declaration }) => placeKey(declaration))) {
      // A later view adds only what an earlier one does not reach in the same way.
      const ways = copies.flatMap(({ ways }) => ways).filter(({ key }) => !known.has(`${place} ${key}`))
      for (const { key } of ways) known.add(`${place} ${key}`)
      if (ways.length > 0) api.types.push({ ...copies[0], ways, view })
    }
  }
  return api
}

export const withCondition = (key: string, condition: string | undefined): string =>
  condition === undefined ? key : `${key} (${condition})`

/** The declared name of a type, without a suffix such as `$1` that a bundler adds to keep names unique. */
const ownName = ({ declaration }: ApiType): string => declaration.name.replace(/(?:\$\d+|_\d+)$/, '')

/** Makes a baseline entry for each way that `choose` keeps: `Box from lib`, or `Handle in open() from lib`. */
export function recordApi(types: PublicType[], root: string, choose = (ways: Way[]): Way[] => ways): RecordedType[] {
  return types.flatMap((type) =>
    choose(type.ways).map(({ key, isName }) => ({
      file: portablePath(root, type.home),
      name: withCondition(isName ? key : `${ownName(type)} in ${key}`, type.view.condition),
      parameters: type.declaration.typeParameters,
    })),
  )
}

export function isPublic({ name }: RecordedType): boolean {
  return name.includes(' from ')
}

/** Splits an entry's name into the type's name and, for a public type, the import specifier and its package. */
export function partsOf({ name }: { name: string }): { type: string; specifier?: string; packageName?: string } {
  const [, specifier, packageName] = /^.* from (((?:@[^/]+\/)?[^/ ]+).*?)(?: \([^(]*\))?$/s.exec(name) ?? []
  return { type: name.split(' ', 1)[0] ?? name, ...(specifier && packageName && { specifier, packageName }) }
}

/** The recorded public types, indexed by name and by route. */
export class RecordedApi {
  readonly #root: string
  readonly #byName: Map<string, RecordedType[]>
  readonly #byRoute: Map<string, RecordedType[]>

  constructor(recorded: RecordedType[], root: string) {
    this.#root = root
    this.#byName = groupBy(recorded, ({ name }) => name)
    const routes = recorded.filter(({ name }) => /^\S+ in .* from /s.test(name))
    this.#byRoute = groupBy(routes, ({ name }) => name.replace(/^\S+ in /, ''))
  }

  /**
   * Pairs each type with its recorded entries, by name or else by route. `belongs` says whether a file is in the same
   * package, and `formerKeys` gives the keys that a way had before the package was renamed.
   */
  pair(
    types: PublicType[],
    belongs: (file: string) => boolean,
    formerKeys: (key: string) => string[] = () => [],
  ): Pair[] {
    const keys = types.flatMap(({ ways, view }) => ways.map(({ key }) => withCondition(key, view.condition)))
    const onRoute = groupBy(keys, (key) => key)
    return types.flatMap((type) => {
      const { declaration, view } = type
      // A type that is the same under every condition is recorded once, without a condition.
      const underKey = (index: Map<string, RecordedType[]>, key: string): RecordedType[] =>
        (index.get(withCondition(key, view.condition)) ?? index.get(key) ?? []).filter(({ file }) =>
          belongs(path.resolve(this.#root, file)),
        )
      const under = (index: Map<string, RecordedType[]>, key: string): RecordedType[] =>
        [key, ...formerKeys(key)].map((spelling) => underKey(index, spelling)).find((found) => found.length > 0) ?? []
      const find = ({ key, path: route, isName }: Way): RecordedType | undefined => {
        const same = under(this.#byName, isName ? key : `${ownName(type)} in ${key}`)
        if (same.length > 1) return same.find(({ file }) => file === portablePath(this.#root, type.home)) ?? same[0]
        if (same.length > 0 || isName) return same[0]
        // A renamed type is still the same one if its route leads directly to it, and to no other type.
        const [only, ...others] = under(this.#byRoute, key)
        const isAlone = others.length === 0 && onRoute.get(withCondition(key, view.condition))?.length === 1
        const isAlike = only?.parameters.length === declaration.typeParameters.length
        return isAlone && isAlike && !route.includes('<>') ? only : undefined
      }
      const found = type.ways.flatMap((way) => {
        const recorded = find(way)
        return recorded ? [{ way, recorded }] : []
      })
      const named = found.filter(({ way }) => way.isName)
      // Two recorded types may have been merged into one. Each recorded variance is then compared separately.
      const pasts = groupBy(named.length > 0 ? named : found, ({ recorded }) => describeParameters(recorded))
      const entries = found.map(({ recorded }) => recorded)
      return [...pasts.values()].map((group): Pair => {
        const ways = group.map(({ way }) => way)
        return { declaration, recorded: group[0].recorded, entries, access: { view, ways, text: type.text } }
      })
    })
  }
}

export function describeParameters({ parameters }: RecordedType): string {
  return parameters.map(({ variance, approximate }) => `${variance} ${approximate}`).join()
}
