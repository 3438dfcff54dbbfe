// Advice for a tsconfig that needs a file which is not there yet: one that a framework generates, or one in a package.
import path from 'node:path'
import { findUp } from './files/paths.js'
import { commandIn, declaredPackages, installationOf, installCommand, isInstalled, packageOf } from './packages.js'

/**
 * For each folder that a framework generates, the packages that can generate it, with their commands. The first
 * package that the project depends on is taken, or else the first of all. SvelteKit 3 generates `node_modules/$app`.
 */
const GENERATORS: Record<string, Record<string, string>> = {
  '.svelte-kit': { '@sveltejs/kit': 'svelte-kit sync' },
  $app: { '@sveltejs/kit': 'svelte-kit sync' },
  '.nuxt': { nuxt: 'nuxt prepare' },
  '.nitro': { nitropack: 'nitro prepare', nitro: 'nitro prepare' },
  '.quasar': { '@quasar/app-vite': 'quasar prepare', '@quasar/app-webpack': 'quasar prepare' },
  '.umi': { umi: 'umi setup', '@umijs/max': 'max setup' },
  '.wxt': { wxt: 'wxt prepare' },
}

/** The addon's message: the tsconfig at fault, where it is named, and then the base or the path that is missing. */
const MISSING =
  /^(?:this tsconfig cannot be read[^:]*: )?(?:(.+?): )?cannot find (?:`(.+)`, which it extends|the (?:referenced project|file) (.+))$/

/**
 * What a user in `cwd` can do about an error or a diagnostic, if it says that such a file is missing. `reported` is the
 * file of the diagnostic.
 */
export function adviceOnConfig(message: string, cwd: string, reported?: string): string | undefined {
  const [, tsconfig = reported, base, file] = MISSING.exec(message) ?? []
  if (tsconfig === undefined || (base ?? file) === undefined) return undefined
  const folder = path.dirname(tsconfig)
  const steps = (base ?? path.relative(folder, file ?? '')).split(/[\\/]/)
  const declared = declaredPackages(folder)

  const generated = steps.find((step) => Object.hasOwn(GENERATORS, step))
  const generators = Object.entries(GENERATORS[generated ?? ''] ?? {})
  const generator = generators.find(([name]) => declared.has(name)) ?? generators[0]
  if (generated && generator) {
    const [name, command] = generator
    // The command runs in the framework's own project, which may be above the tsconfig or beside it.
    const parent = path.resolve(folder, ...steps.slice(0, steps.indexOf(generated)))
    const manifest = findUp('package.json', parent)
    const home = manifest ? path.dirname(manifest) : parent
    const install = declared.has(name) && !isInstalled(name, home) ? `${installCommand(home, cwd)} and then ` : ''
    return `that file is generated: run ${install}${commandIn(`${installationOf(home).manager.exec} ${command}`, home, cwd)}`
  }

  const isPackagePath = base !== undefined || steps.includes('node_modules')
  const name = isPackagePath && packageOf(steps.slice(steps.lastIndexOf('node_modules') + 1).join('/'))
  if (!name || isInstalled(name, folder)) return undefined
  const home = declared.get(name)
  if (home) return `\`${name}\` is not installed: run ${installCommand(home, cwd)}`
  // A path that lacks its `./` reads as the name of a package.
  if (name.endsWith('.json')) return undefined
  return `\`${name}\` is not installed, and no package.json lists it: add it, and run ${installCommand(folder, cwd)}`
}
