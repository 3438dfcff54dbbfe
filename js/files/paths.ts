import fs from 'node:fs'
import path from 'node:path'
import { codeOf } from '../errors.js'

export const TYPESCRIPT_FILE = /\.(?:[cm]?ts|tsx)$/
/** TypeScript, or a Vue or Svelte component. */
export const SOURCE_FILE = /\.(?:[cm]?ts|tsx|vue|svelte)$/
export const DECLARATION_FILE = /\.d\.[cm]?ts$/

export function isDependency(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file)
}

/** Whether a path certainly does not exist. This is false if a missing permission or a loop of links prevents the check. */
export function isAbsent(file: string): boolean {
  try {
    return fs.statSync(file, { throwIfNoEntry: false }) === undefined
  } catch (error) {
    return codeOf(error) === 'ENOTDIR' || codeOf(error) === 'ENAMETOOLONG'
  }
}

/** Whether a regular file can be reached at a path. */
export function isFile(file: string): boolean {
  return fs.existsSync(file) && fs.statSync(file).isFile()
}

/** `folder` and each folder above it. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder)
  return parent === folder ? [folder] : [folder, ...ancestors(parent)]
}

/** The nearest file of this name, in `folder` or above it. */
export function findUp(name: string, folder: string): string | undefined {
  return ancestors(folder)
    .map((above) => path.join(above, name))
    .find((file) => !isAbsent(file))
}

/** A relative path with forward slashes, the same on every platform. */
export function portablePath(base: string, file: string): string {
  return path.relative(base, file).replaceAll(path.sep, '/')
}

export function isInside(folder: string, file: string): boolean {
  const relative = portablePath(folder, file)
  return relative !== '..' && !relative.startsWith('../') && !path.isAbsolute(relative)
}

/** The path to show in a message: relative to `cwd` if the file is inside it, and otherwise unchanged. */
export function displayPath(cwd: string, file: string): string {
  return path.isAbsolute(file) && isInside(cwd, file) ? portablePath(cwd, file) : file
}
