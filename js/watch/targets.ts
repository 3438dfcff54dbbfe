// Finds the real folders that must be watched to notice any change to the paths in a footprint.
import fs from 'node:fs'
import path from 'node:path'
import { ancestors } from '../files/paths.js'
import type { Footprint } from '../session.js'

export interface Target {
  inode: number
  /** Whether the folders below it are watched through this one. */
  isTree: boolean
  /**
   * The paths that matter, relative to the folder and in lower case, since a file system may ignore case. A last
   * component of `*` stands for every name in its folder.
   */
  names: Set<string>
}

/** Whether an event about `name`, a path relative to the target's folder, is one that matters. */
export function concerns({ names }: Target, name: string): boolean {
  return [name, path.join(name, '..', '*')].some((wanted) => names.has(wanted.toLowerCase()))
}

/** Moves the names of each target to the highest of `tops` that contains it. */
function mergeInto(tops: Set<string | undefined>, targets: Map<string, Target>): void {
  for (const [folder, { names }] of targets) {
    const top = ancestors(folder).findLast((above) => tops.has(above)) ?? folder
    const tree = targets.get(top)
    if (!tree || top === folder) continue
    tree.isTree = true
    for (const name of names) tree.names.add(path.join(path.relative(top, folder), name).toLowerCase())
    targets.delete(folder)
  }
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
    const target = targets.get(folder) ?? { inode: inodes.get(folder) ?? 0, isTree: false, names: new Set() }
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
    targetAt(folder).names.add(name.toLowerCase())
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
  for (const folder of listed.map(follow)) if (folder !== undefined) targetAt(folder).names.add('*')
  // On Windows, a watched folder keeps the user from renaming or removing the folders above it. So there, a project is
  // watched as one tree, from the highest folder in which something was read.
  if (process.platform === 'win32') {
    mergeInto(new Set([...listed, ...read.map((file) => path.dirname(file))].map(follow)), targets)
  }
  return targets
}
