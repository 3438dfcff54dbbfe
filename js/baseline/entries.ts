// Lists a package's entry points, with the specifiers that users import them by.
import path from 'node:path'
import { ask, type Asking } from '../asking.js'
import { isRecord, usageError } from '../errors.js'
import { isAbsent, isInside, portablePath } from '../files/paths.js'
import { readJson } from '../files/text.js'
import type { Session } from '../session.js'
import type { Entry, Package } from '../questions.js'

const EXTENSION = /(?:\.d)?\.([cm]?)tsx?$/

/** The entry points of a package under one condition of `exports`, or under several, as in `node, require`. */
export interface PackageView extends Package {
  /** Undefined for the view of a plain `import`, which comes first. */
  condition: string | undefined
}

/** The name of the package in `folder`, or undefined if there is none. It throws if the manifest cannot be read. */
export function packageName(folder: string): string | undefined {
  const file = path.join(folder, 'package.json')
  if (isAbsent(file)) return undefined
  const manifest = readJson(file, 'the manifest')
  if (!isRecord(manifest)) throw usageError(`cannot read the manifest ${file}: it must hold an object`)
  if (typeof manifest.name === 'string' && manifest.name) {
    // The declarations in `@types/a__b` are imported as `@a/b`.
    return manifest.name.replace(/^@types\/(.+)__/, '@$1/').replace(/^@types\//, '')
  }
  const hasEntries = ['exports', 'types', 'typings', 'main'].some((field) => field in manifest)
  return hasEntries ? 'package' : undefined
}

/** The specifier by which a module in `folder` imports `file` or, with a `name`, by which a package's user does. */
export function specifierOf(folder: string, file: string, name = '.'): string {
  const relative = portablePath(folder, file).replace(EXTENSION, '.$1js')
  return relative.startsWith('../') ? relative : `${name}/${relative}`
}

/** Makes entry points of files. A single file or an `index` is the main entry, and the others are subpaths. */
function namedEntries(folder: string, name: string | undefined, files: readonly string[]): Entry[] {
  if (name === undefined) return files.map((file) => ({ specifier: specifierOf(folder, file), file }))
  let common = path.dirname(files[0] ?? folder)
  while (common !== path.dirname(common) && !files.every((file) => isInside(common, file))) {
    common = path.dirname(common)
  }
  return files.map((file) => {
    const subpath = `/${portablePath(common, file).replace(EXTENSION, '')}`.replace(/\/index$/, '')
    return { specifier: files.length === 1 ? name : name + subpath, file }
  })
}

export interface EntryChoice {
  name: string | undefined
  /** The `entries` of the settings, which stand in for the manifest's. */
  files: readonly string[]
  prefers: 'built' | 'source'
  /** The conditions of the views that are wanted. Without them, there is a view for each that makes a difference. */
  conditions?: (string | undefined)[]
}

/** The views of the package in `folder`. The list is empty if the package has no entry points. */
export function* viewsOf(
  session: Session,
  folder: string,
  { name, files, prefers, conditions: wanted }: EntryChoice,
): Asking<PackageView[]> {
  if (files.length > 0) return [{ condition: undefined, folder, entries: namedEntries(folder, name, files) }]
  if (name === undefined) return []
  const conditions = wanted?.map((condition) => condition ?? 'import')
  const lists = (yield* ask(session, { kind: 'entries', from: folder, conditions })).filter(
    ({ entries }) => entries.length > 0,
  )
  return lists.map(({ condition, entries }) => ({
    condition: condition === 'import' ? undefined : condition,
    folder,
    entries: entries.map(({ subpath, file, source }) => ({
      specifier: name + subpath.slice(1),
      file: prefers === 'source' ? (source ?? file) : file,
    })),
  }))
}

export function filesOf(...views: Package[]): string[] {
  return [...new Set(views.flatMap(({ entries }) => entries.map(({ file }) => file)))]
}
