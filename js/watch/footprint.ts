// Collects the footprint: every path on disk that a host's reports depend on. All the watch modes watch this list.
import path from 'node:path'
import type { PluginOptions } from '../../index.js'
import { ancestors, isAbsent, isDependency } from '../files/paths.js'
import type { Footprint, Session, SessionOptions } from '../session.js'
import { settingsCandidates } from '../settings.js'

/** The paths that a baseline check reads: the baseline, the `entries`, and the manifests above the checked files. */
function readForBaseline({ baseline, entries = [] }: SessionOptions, sources: string[]): string[] {
  if (baseline === undefined) return []
  const folders = new Set(sources.filter((file) => !isDependency(file)).map((file) => path.dirname(file)))
  const manifests = [...new Set([...folders].flatMap(ancestors))].map((folder) => path.join(folder, 'package.json'))
  return [baseline, ...entries, ...manifests]
}

/**
 * Combines the paths that the sessions have read with those that the JavaScript side reads. `loaded` has the argument
 * of each call of `loadSettings`. The paths in the options must be absolute.
 */
export function footprintOf(
  loaded: PluginOptions[],
  projects: { session: Session; options: SessionOptions }[],
): Footprint {
  const parts = projects.map(({ session, options }) => ({ options, ...session.ask({ kind: 'footprint' }) }))
  const own = new Set([
    ...loaded.flatMap(({ config, cwd }) => settingsCandidates(config, path.resolve(cwd ?? ''))),
    ...parts.flatMap(({ options, read }) => readForBaseline(options, read)),
  ])
  const absent = new Set([...own].filter(isAbsent))
  return {
    read: [...parts.flatMap(({ read }) => read), ...[...own].filter((file) => !absent.has(file))],
    listed: parts.flatMap(({ listed }) => listed),
    found: parts.flatMap(({ found }) => found),
    missing: [...parts.flatMap(({ missing }) => missing), ...absent],
  }
}
