// Decides which entries of a baseline a check covers. Several packages may share one, and be checked separately.
import fs from 'node:fs'
import path from 'node:path'
import type { ProjectFiles, Settings } from '../../index.js'
import { ancestors, findUp, isAbsent } from '../files/paths.js'

/** Whether the check would have seen what is recorded under this absolute path. */
export type Coverage = (file: string) => boolean

/** A check covers the files that it reported on, and the deleted ones that it would have reported on. */
export function coverageOf({ roots, directories }: ProjectFiles, options: Settings & { cwd: string }): Coverage {
  const checked = new Set(roots)
  const searched = new Set(directories)
  const tsconfig = options.files || options.project ? undefined : findUp('tsconfig.json', options.cwd)
  return (file) => {
    if (checked.has(file)) return true
    if (!isAbsent(file)) return false
    const folder = ancestors(path.dirname(file)).find((above) => fs.existsSync(above)) ?? path.parse(file).root
    return searched.has(folder) || (tsconfig !== undefined && findUp('tsconfig.json', folder) === tsconfig)
  }
}
