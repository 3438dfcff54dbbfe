// Finds the real folders that must be watched to notice any change to the paths in a footprint.
import fs from 'node:fs'
import path from 'node:path'
import type { Footprint } from '../session.js'

export interface Target {
  inode: number
  /** The names in the folder that matter, or `all`. They are in lower case, since a file system may ignore case. */
  names: Set<string> | 'all'
}

/**
 * Every component of each path is watched, since a folder on the way can be renamed, and a link can be changed. A path
 * that does not exist is watched up to its first missing component, which is where it will appear.
 */
export function targetsOf({ read, listed, found, missing }: Footprint): Map<string, Target> {
  const targets = new Map<string, Target>()
  const inodes = new Map<string, number>()
  const realFolders = new Map<string, string | undefined>()

  function targetAt(folder: string): Target {
    const target = targets.get(folder) ?? { inode: inodes.get(folder) ?? 0, names: new Set() }
    targets.set(folder, target)
    return target
  }

  /** Records each component of a path as watched, and returns its real path if it is a folder. */
  function follow(file: string): string | undefined {
    if (realFolders.has(file)) return realFolders.get(file)
    // A loop of links comes back to this entry, and so ends.
    realFolders.set(file, undefined)
    const real = path.dirname(file) === file ? file : lastStep(file)
    realFolders.set(file, real)
    return real
  }

  function lastStep(file: string): string | undefined {
    const [folder, name] = [follow(path.dirname(file)), path.basename(file)]
    if (folder === undefined) return undefined
    const { names } = targetAt(folder)
    if (names !== 'all') names.add(name.toLowerCase())
    const place = path.join(folder, name)
    try {
      const stats = fs.lstatSync(place, { throwIfNoEntry: false })
      if (stats?.isSymbolicLink()) return follow(path.resolve(folder, fs.readlinkSync(place)))
      if (!stats?.isDirectory()) return undefined
      inodes.set(place, stats.ino)
      return place
    } catch {
      // The folder cannot be read. A change of its permissions is an event in the folder above, which is noted.
      return undefined
    }
  }

  for (const file of [read, found, missing].flat()) follow(file)
  for (const folder of listed.map(follow)) if (folder !== undefined) targetAt(folder).names = 'all'
  return targets
}
