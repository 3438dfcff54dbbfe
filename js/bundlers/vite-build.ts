// Shares state across one `vite build`, whose environments and workers each get a bundle and may get a plugin object.
import type { ResolvedConfig } from 'vite' with { 'resolution-mode': 'import' }
import type { Diagnostic } from '../../index.js'
import type { Scope } from './rollup-hooks.js'

/** What the bundles of one build share. */
class AppBuild {
  /** The modules of workers. They are checked with the bundle that starts the worker, since only that is watched. */
  readonly workerModules = new Set<string>()
  /** The warnings that each environment gave in its latest bundle. */
  readonly #told = new Map<string, Set<string>>()

  scope(root: string, environment: string, { watchMode }: { watchMode: boolean }): Scope {
    const otherModules = [...this.workerModules]
    // In watch mode, Vite does not bundle a worker again until it changes.
    if (!watchMode) this.workerModules.clear()
    const told = new Set<string>()
    this.#told.set(environment, told)
    const isNew = (warning: Diagnostic): boolean => {
      const key = JSON.stringify(warning)
      if ([...this.#told.values()].some((keys) => keys.has(key))) return false
      told.add(key)
      return true
    }
    return { root, otherModules, isNew }
  }
}

/** Keyed by the inline config, the one object that all the resolved configurations of a build share. */
const builds = new WeakMap<object, AppBuild>()

export function appBuild({ inlineConfig }: ResolvedConfig): AppBuild {
  const build = builds.get(inlineConfig) ?? new AppBuild()
  builds.set(inlineConfig, build)
  return build
}
