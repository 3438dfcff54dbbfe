// A plugin can neither tell whether esbuild watches nor ask it for a build. But esbuild polls any path that it is given,
// missing or not, so it gets the footprint itself.
import fs from 'node:fs'
import path from 'node:path'
import { groupBy } from '../collections.js'
import { ancestors, isDependency } from '../files/paths.js'
import type { Footprint } from '../session.js'

/** esbuild polls a path either as a file or as a folder, and a missing one shows by its name alone which it would be. */
const isFileName = (file: string): boolean => /\.(?:[cm]?[jt]sx?|json|yaml|vue|svelte)$/.test(file)

function withTarget(link: string): { link: string; target: string }[] {
  try {
    return fs.lstatSync(link).isSymbolicLink() ? [{ link, target: fs.realpathSync(link) }] : []
  } catch {
    // It has gone since the check, or leads nowhere.
    return []
  }
}

/** The files by way of the links among `paths`. When a link is pointed elsewhere, esbuild sees those change. */
function throughLinks(files: string[], paths: string[]): string[] {
  const links = groupBy(paths.flatMap(withTarget), ({ target }) => target)
  const aliases = (file: string, folder: string): string[] =>
    links.get(folder)?.map(({ link }) => path.join(link, path.relative(folder, file))) ?? []
  return links.size > 0 ? files.flatMap((file) => ancestors(file).flatMap((folder) => aliases(file, folder))) : []
}

/** esbuild reads each of the files in every build, so an installed package is watched by its manifest and folders alone. */
export function toWatch({ read, listed, found, missing }: Footprint): { watchFiles: string[]; watchDirs: string[] } {
  const files = [...read, ...found.filter(isFileName)].filter((file) => !isDependency(file) || file.endsWith('.json'))
  return {
    watchFiles: [...new Set([...files, ...throughLinks(files, found), ...missing.filter(isFileName)])],
    watchDirs: [...listed, ...missing.filter((file) => !isFileName(file))],
  }
}
