// One missing package causes an `unresolved` finding at each of its imports. For output that people read, this folds
// them into one entry for all that an install would mend, and one for each other module or name.
import fs from 'node:fs'
import { isBuiltin } from 'node:module'
import path from 'node:path'
import type { Diagnostic } from '../../index.js'
import { groupBy, memoise } from '../collections.js'
import { attempt, isRecord } from '../errors.js'
import { parseJsonc } from '../files/jsonc.js'
import { findUp, isDependency } from '../files/paths.js'
import { readJson } from '../files/text.js'
import { adviceOnConfig } from '../missing-config.js'
import { declaredPackages, installationOf, installCommand, isInstalled, packageOf } from '../packages.js'
import { usesPlugAndPlay } from '../plug-n-play.js'
import { count, firstFew } from './style.js'
import type { View } from './view.js'

const MODULE = /^cannot find the module `(.*)`, so/s
const NAME = /^`(.*)` is not a type in scope/s
/** Specifiers that only a `declare module` in some package can explain: an asset, or a scheme such as `virtual:`. */
const AMBIENT = /^[a-z-]+:|\?|\.(?:s?css|sass|less|svg|png|jpe?g|gif|webp|avif|ico|woff2?)$/

/** The package in `@types` for a package. */
const typesOf = (name: string): string => `@types/${name.replace(/^@(.*)\//, '$1__')}`

/** The packages that `types` names in the nearest tsconfig, and in its variants such as `tsconfig.app.json`. */
function listedTypes(folder: string): string[] {
  const home = path.dirname(findUp('tsconfig.json', folder) ?? path.join(folder, 'tsconfig.json'))
  const listedIn = (name: string): string[] => {
    const json = /^tsconfig.*\.json$/.test(name) && readJson(path.join(home, name), 'the tsconfig', parseJsonc)
    const { types, typeRoots } = isRecord(json) && isRecord(json.compilerOptions) ? json.compilerOptions : {}
    // With `typeRoots`, an entry need not be a package.
    return Array.isArray(types) && !typeRoots ? types.flatMap((entry) => packageOf(String(entry)) ?? []) : []
  }
  // The check itself reports a tsconfig that cannot be read.
  return attempt(() => fs.readdirSync(home).flatMap(listedIn)) ?? []
}

/** What the code in a folder needs, and is not installed. */
interface Survey {
  /** The packages that a manifest lists, each with the command that installs it. */
  missing: Map<string, string>
  /** Those of `missing` that may declare global names and modules. */
  global: string[]
  /** Whether no package that a manifest lists is installed. */
  isBare: boolean
  /** The entries of `types` that no manifest lists. */
  unlisted: string[]
  /** The command that adds the types of Node, if they are not installed. */
  addNode?: string | undefined
}

function survey(folder: string, cwd: string): Survey {
  // An install in the project does not mend a dependency's own imports. Under Plug'n'Play no package is in
  // `node_modules`, and each finding already names that as its cause.
  if (isDependency(folder) || usesPlugAndPlay(folder))
    return { missing: new Map(), global: [], isBare: false, unlisted: [] }
  const declared = declaredPackages(folder)
  const commandFor = memoise((home: string) => installCommand(home, cwd))
  const absent = [...declared].filter(([name]) => !isInstalled(name, folder))
  const types = [...new Set(listedTypes(folder))]
  const isKnown = (name: string): boolean => declared.has(name) || isInstalled(name, folder)
  return {
    missing: new Map(absent.map(([name, home]) => [name, commandFor(home)])),
    global: absent.map(([name]) => name).filter((name) => name.startsWith('@types/') || types.includes(name)),
    isBare: absent.length === declared.size,
    unlisted: types.filter((name) => !isKnown(name) && !isKnown(typesOf(name))),
    addNode: isKnown('@types/node') ? undefined : `${installationOf(folder).manager.add} @types/node`,
  }
}

/** A finding, with what would mend it. */
interface Member {
  found: Diagnostic
  /** Equal for the findings that are shown as one. */
  key: string
  /** Where an install may mend the finding: its command, and the packages that the finding needs. */
  install?: { command: string; packages: string[] }
  advice?: string | undefined
}

const quoted = (names: string[]): string => firstFew([...new Set(names)].map((name) => `\`${name}\``))

/** The missing packages that may supply a module, or with no `specifier`, a global name. */
function suppliersOf(specifier: string | undefined, { missing, global, isBare }: Survey): string[] {
  if (specifier === undefined) return global
  if (isBuiltin(specifier)) return ['@types/node'].filter((name) => missing.has(name))
  const own = packageOf(specifier)
  const direct = own ? [own, typesOf(own)].filter((name) => missing.has(name)) : []
  if (direct.length > 0 || !AMBIENT.test(specifier)) return direct
  return global.length === 0 && isBare ? [...missing.keys()] : global
}

function toMember(found: Diagnostic, surveyOf: (folder: string) => Survey, cwd: string): Member {
  const { message, file } = found
  const specifier = MODULE.exec(message)?.[1]
  if (specifier === undefined && !NAME.test(message)) {
    const advice = found.suggestions ? undefined : adviceOnConfig(message, cwd, file)
    return { found, key: `${message} ${advice}`, advice }
  }
  const surveyed = surveyOf(path.dirname(file))
  const packages = suppliersOf(specifier, surveyed)
  const command = surveyed.missing.get(packages[0] ?? '')
  if (command) return { found, key: command, install: { command, packages } }

  const { addNode, unlisted } = surveyed
  const advise = (advice: string): Member => ({ found, key: advice, advice })
  if (addNode && (specifier === undefined ? unlisted.join() === 'node' : isBuiltin(specifier))) {
    return advise(`the types of Node are not installed: run \`${addNode}\``)
  }
  if (specifier === undefined && unlisted.length > 0) {
    return advise(`install the packages that \`types\` names and no package.json lists: ${quoted(unlisted)}`)
  }
  // The same relative specifier means different modules in different folders.
  return { found, key: specifier?.startsWith('.') ? path.resolve(path.dirname(file), specifier) : message }
}

/** The message of a group, and the details that go after it. */
function describe({ found, install, advice }: Member, group: Member[], view: View): [string, ...string[]] {
  const others = group.slice(1).map((other) => view.place(other.found))
  const names = group.flatMap((other) => NAME.exec(other.found.message)?.[1] ?? [])
  // The cause of a missing name is only likely, so the names are listed, in case one is a typing error.
  const details = [
    install && `missing: ${quoted(group.flatMap((other) => other.install?.packages ?? []))}`,
    advice,
    (install ? names.length > 0 : advice && others.length > 0 && names.length > 0) &&
      `this may also explain ${quoted(names)}`,
    others.length > 0 && `${count(group.length, 'place')}: here, ${firstFew(others)}`,
  ]
  const message = install && `dependencies are not installed, so their types count as \`any\`: run ${install.command}`
  return [message ?? found.message, ...details.filter((detail) => typeof detail === 'string')]
}

/**
 * Replaces each group of `unresolved` findings with one entry, where its first finding was. The details go into its
 * `notes`, or into its `message` for an output that shows no notes.
 */
export function foldUnresolved(diagnostics: Diagnostic[], view: View, detailsIn: 'notes' | 'message'): Diagnostic[] {
  const surveyOf = memoise((folder: string) => survey(folder, view.cwd))
  const members = diagnostics.map((found, index): Member => {
    if (found.code !== 'unresolved') return { found, key: String(index) }
    return toMember(found, surveyOf, view.cwd)
  })
  // A release gate raises some findings to errors and adds a note, and neither may be lost in a group.
  const groups = groupBy(members, ({ key, found }) => [key, found.severity, found.notes].join('\0'))
  return [...groups.values()].map((group) => {
    const [first] = group
    const [message, ...details] = describe(first, group, view)
    if (details.length === 0) return first.found
    if (detailsIn === 'message') return { ...first.found, message: [message, ...details].join('; ') }
    return { ...first.found, message, notes: [...details, ...(first.found.notes ?? [])] }
  })
}
