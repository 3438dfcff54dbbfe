// Makes the paths that users and hosts give us comparable with those in a report.
import path from 'node:path'
import { loadAddon } from '../addon.js'

/**
 * Like `path.resolve`, but where file names ignore case, the result has the case that it has on disk. Editors on
 * Windows, for one, write the drive letter in lower case.
 */
export function resolvePath(...segments: string[]): string {
  const resolved = path.resolve(...segments)
  return process.platform === 'win32' || process.platform === 'darwin' ? loadAddon().pathAsOnDisk(resolved) : resolved
}
