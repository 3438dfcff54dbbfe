// Groups the files of a check into packages, and reads the public types of each.
import fs from 'node:fs'
import path from 'node:path'
import type { Declaration } from '../../index.js'
import type { Asking } from '../asking.js'
import { groupBy, memoise } from '../collections.js'
import { messageOf, usageError } from '../errors.js'
import { DECLARATION_FILE } from '../files/paths.js'
import type { Session } from '../session.js'
import { readApi, type PublicType } from './api.js'
import { filesOf, packageName, viewsOf, type PackageView } from './entries.js'
import type { Entry, Gap } from '../questions.js'

export interface Checked {
  session: Session
  /** The folder of the baseline. Files that are in no package are treated as one package in this folder. */
  root: string
  files: readonly string[]
  declarations: Declaration[]
  /** The `entries` of the settings. */
  entries: readonly string[]
}

export interface CheckedPackage {
  /** Undefined if it has no manifest, and only the `entries` of the settings make it a package. */
  name: string | undefined
  /** Those of its files that were checked. */
  files: string[]
  views: PackageView[]
  /** The public types whose home is one of those files. */
  types: PublicType[]
  /** Whether a path is in its folder, and in no package inside that. */
  contains: (file: string) => boolean
}

export interface Packages {
  /** The packages whose entry points lead to checked files. */
  packages: CheckedPackage[]
  /** The entry points of every package that a checked file is in. `isMain` marks a package's own name. */
  entryPoints: (Entry & { isMain: boolean })[]
  /** The unreadable manifests of packages that contain checked files. */
  gaps: Gap[]
}

export const NO_PACKAGES: Packages = { packages: [], entryPoints: [], gaps: [] }

function readName(folder: string): { name?: string | undefined; gap?: Gap } {
  try {
    return { name: packageName(folder) }
  } catch (error) {
    const place = { file: path.join(folder, 'package.json'), line: 1, column: 1, endLine: 1, endColumn: 1 }
    return { gap: { ...place, kind: 'manifest', code: 'syntax', message: messageOf(error), isNeeded: false } }
  }
}

export function* packagesOf({ session, root, files, declarations, entries }: Checked): Asking<Packages> {
  const missing = entries.find((file) => !fs.existsSync(file))
  if (missing !== undefined) throw usageError(`cannot find ${missing}, which \`entries\` names`)
  const manifestIn = memoise(readName)
  const around: (folder: string) => string = memoise((folder: string) => {
    const { name, gap } = manifestIn(folder)
    if (name !== undefined || gap) return folder
    return folder === path.dirname(folder) ? root : around(path.dirname(folder))
  })
  const folderOf = (file: string): string => around(path.dirname(file))
  const named = groupBy(entries, folderOf)
  const declaring = new Set(declarations.map(({ file }) => file))
  const found: Packages = { packages: [], entryPoints: [], gaps: [] }
  for (const [folder, own] of groupBy(files, folderOf)) {
    const { name, gap } = manifestIn(folder)
    if (gap) {
      found.gaps.push(gap)
      continue
    }
    // A baseline of the source must say the same whether or not the package has been built.
    const prefers = own.every((file) => DECLARATION_FILE.test(file)) ? 'built' : 'source'
    const views = yield* viewsOf(session, folder, { name, files: named.get(folder) ?? [], prefers })
    if (views.length === 0) continue
    for (const entry of views.flatMap((view) => view.entries)) {
      found.entryPoints.push({ ...entry, isMain: entry.specifier === name })
    }
    const entryFiles = new Set(filesOf(...views))
    const within = own.filter((file) => declaring.has(file) || entryFiles.has(file))
    // A declaration file without a generic type may still be public, and have assignments in the baseline.
    const api =
      within.length > 0 || prefers === 'built' ? yield* readApi(session, views, within) : { types: [], files: [] }
    // Skip a package whose entry points are built declarations that do not lead to any checked file.
    const reached = new Set(api.files.flat())
    if (![...entryFiles].some((file) => !DECLARATION_FILE.test(file)) && !own.some((file) => reached.has(file)))
      continue
    found.packages.push({ name, files: own, views, types: api.types, contains: (file) => folderOf(file) === folder })
  }
  return found
}
