// Pairs a baseline's public types with the current ones, even if a package was renamed or has lost its entry points.
import path from 'node:path'
import { groupBy, memoise } from '../collections.js'
import { isAbsent } from '../files/paths.js'
import { partsOf, RecordedApi } from './api.js'
import type { RecordedType } from './format.js'
import { pairByFile, type Pair } from './match.js'
import type { Checked, CheckedPackage } from './packages.js'

export function pairPublic(types: RecordedType[], packages: CheckedPackage[], checked: Checked): Pair[] {
  const { root, files, declarations } = checked
  const homeOf = memoise((file: string) => path.resolve(root, file))
  const isGone = memoise(isAbsent)
  const recorded = new RecordedApi(types, root)
  const present = new Set(packages.map(({ name }) => name))
  const homesByName = [...groupBy(types, (type) => partsOf(type).packageName ?? '')].map(
    ([name, group]) => [name, [...new Set(group.map(({ file }) => homeOf(file)))]] as const,
  )

  /** The names that a package had when its files were recorded. Its folder may have been renamed too. */
  function formerNames({ name, contains }: CheckedPackage): string[] {
    const wasIt = (former: string, homes: readonly string[]): boolean =>
      present.has(former) ? homes.every(contains) : homes.some(contains) || homes.every(isGone)
    return homesByName.filter(([former, homes]) => former !== name && wasIt(former, homes)).map(([former]) => former)
  }

  const inPackages = packages.flatMap((found) => {
    const [marker, former] = [` from ${found.name}`, formerNames(found)]
    const formerKeys = (key: string): string[] => {
      const at = key.lastIndexOf(marker)
      return at < 0 ? [] : former.map((name) => `${key.slice(0, at)} from ${name}${key.slice(at + marker.length)}`)
    }
    return recorded.pair(found.types, (file) => found.contains(file) || isGone(file), formerKeys)
  })

  // Where a package has lost its entry points, its types are still guarded, by their files and names.
  const packaged = new Set(packages.flatMap((found) => found.files))
  const loose = new Set(files.filter((file) => !packaged.has(file)))
  const orphans = types.filter(({ file }) => loose.has(homeOf(file))).map((it) => ({ ...it, name: partsOf(it).type }))
  return [...inPackages, ...pairByFile(orphans, declarations, root, () => false)]
}
