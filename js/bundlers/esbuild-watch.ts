// Lists the paths that esbuild should watch. A plugin cannot tell whether esbuild is watching, or ask it to rebuild.
// But esbuild polls any path that it is given, even a missing one, so we give it the paths that the check depends on.
import fs from 'node:fs'
import path from 'node:path'
import { groupBy } from '../collections.js'
import { attempt } from '../errors.js'
import { ancestors, isDependency } from '../files/paths.js'
import type { Footprint } from '../session.js'

/** esbuild polls a path either as a file or as a folder. For a missing path, we must guess which from its name. */
const isFileName = (file: string): boolean => /\.(?:[cm]?[jt]sx?|json|yaml|vue|svelte)$/.test(file)

function withTarget(link: string): { link: string; target: string }[] {
  // The path may have gone since the check, or be a link that leads nowhere.
  const target = attempt(() => fs.lstatSync(link).isSymbolicLink() && fs.realpathSync(link))
  return target ? [{ link, target }] : []
}

/** The paths of the files through the symbolic links in `paths`, so that esbuild notices when a link is changed. */
function throughLinks(files: string[], paths: string[]): string[] {
  const links = groupBy(paths.flatMap(withTarget), ({ target }) => target)
  const aliases = (file: string, folder: string): string[] =>
    links.get(folder)?.map(({ link }) => path.join(link, path.relative(folder, file))) ?? []
  return links.size > 0 ? files.flatMap((file) => ancestors(file).flatMap((folder) => aliases(file, folder))) : []
}

/** esbuild rereads every watched file in each build, so we watch only the JSON files and folders of a dependency. */
export function toWatch({ read, listed, found, missing }: Footprint): { watchFiles: string[]; watchDirs: string[] } {
  const files = [...read, ...found.filter(isFileName)].filter((file) => !isDependency(file) || file.endsWith('.json'))
  return {
    watchFiles: [...new Set([...files, ...throughLinks(files, found), ...missing.filter(isFileName)])],
    watchDirs: [...listed, ...missing.filter((file) => !isFileName(file))],
  }
}
