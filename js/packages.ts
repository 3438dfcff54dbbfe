// The user's packages: which are declared, which are installed, and the commands of the project's package manager.
// All of this serves advice only, so a file that cannot be read counts as empty.
import path from 'node:path'
import { attempt, isRecord } from './errors.js'
import { ancestors, isAbsent, isFile } from './files/paths.js'
import { readJson } from './files/text.js'

export interface PackageManager {
  name: string
  lockFiles: string[]
  /** The command that adds a development dependency. */
  add: string
  /** The command that runs the program of an installed package. */
  exec: string
}

const NPM = {
  name: 'npm',
  lockFiles: ['package-lock.json', 'npm-shrinkwrap.json'],
  add: 'npm install --save-dev',
  exec: 'npx',
}

/** npm is last, since its lock file is often left behind in a project that uses another. */
const MANAGERS: PackageManager[] = [
  { name: 'pnpm', lockFiles: ['pnpm-lock.yaml', 'pnpm-workspace.yaml'], add: 'pnpm add --save-dev', exec: 'pnpm exec' },
  { name: 'yarn', lockFiles: ['yarn.lock'], add: 'yarn add --dev', exec: 'yarn' },
  { name: 'bun', lockFiles: ['bun.lock', 'bun.lockb'], add: 'bun add --dev', exec: 'bunx' },
  NPM,
]

export function manifestIn(folder: string): Record<string, unknown> {
  const file = path.join(folder, 'package.json')
  const manifest = attempt(() => isFile(file) && readJson(file, 'the manifest'))
  return isRecord(manifest) ? manifest : {}
}

const keysOf = (value: unknown): string[] => (isRecord(value) ? Object.keys(value) : [])
const has = (folder: string, name: string): boolean => !isAbsent(path.join(folder, name))

/** The packages that the manifests in `folder` and above it depend on, each with the folder of the nearest that does. */
export function declaredPackages(folder: string): Map<string, string> {
  const entries = ancestors(folder).flatMap((home) => {
    const { dependencies, devDependencies, peerDependencies, peerDependenciesMeta } = manifestIn(home)
    // Optional packages are left out, since an install need not bring them.
    const peers = keysOf(peerDependencies).filter((name) => !keysOf(peerDependenciesMeta).includes(name))
    return [...keysOf(dependencies), ...keysOf(devDependencies), ...peers].map((name): [string, string] => [name, home])
  })
  return new Map(entries.reverse())
}

export function isInstalled(name: string, folder: string): boolean {
  return ancestors(folder).some((above) => has(above, path.join('node_modules', name)))
}

/** The package that a specifier leads into, as `@scope/name` of `@scope/name/part`. A path has none. */
export function packageOf(specifier: string): string | undefined {
  return /^(?:@[^/]+\/)?\w[^/:]*(?=\/|$)/.exec(specifier)?.[0]
}

function managerIn(folder: string): PackageManager | undefined {
  const { packageManager } = manifestIn(folder)
  return (
    MANAGERS.find(({ name }) => typeof packageManager === 'string' && packageManager.startsWith(`${name}@`)) ??
    MANAGERS.find(({ lockFiles }) => lockFiles.some((name) => has(folder, name)))
  )
}

/**
 * How the packages of the code in `folder` are installed. `root` is where the command must run: the nearest folder
 * with a manifest, or the root of its monorepo, unless it has a lock file of its own. Without a manifest there is none.
 */
export function installationOf(folder: string): { manager: PackageManager; root: string | undefined } {
  const homes = ancestors(folder).filter((above) => has(above, 'package.json') || has(above, 'pnpm-workspace.yaml'))
  const isRoot = (home: string, index: number): boolean =>
    has(home, 'pnpm-workspace.yaml') ||
    manifestIn(home).workspaces !== undefined ||
    (index === 0 && MANAGERS.some(({ lockFiles }) => lockFiles.some((name) => has(home, name))))
  const root = homes.find(isRoot) ?? homes[0]
  const manager = [root ?? [], homes].flat().map(managerIn).find(Boolean) ?? NPM
  return { manager, root }
}

/** Quotes a command, and says where to run it unless that is `cwd`. */
export function commandIn(command: string, folder: string, cwd: string): string {
  const relative = path.relative(cwd, folder)
  const shown = relative.startsWith('..') ? folder : relative.replaceAll(path.sep, '/')
  return `\`${command}\`${relative && ` in ${shown}`}`
}

/** The command that installs the dependencies of the code in `folder`, as told to a user in `cwd`. */
export function installCommand(folder: string, cwd: string): string {
  const { manager, root = folder } = installationOf(folder)
  return commandIn(`${manager.name} install`, root, cwd)
}
