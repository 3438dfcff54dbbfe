import { randomUUID } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { codeOf, messageOf, usageError } from '../errors.js'

/** The codes with which Windows refuses to replace or remove a file that another program has open. */
const IN_USE = new Set<unknown>(['EPERM', 'EBUSY', 'EACCES'])
/** A virus scanner or an indexer closes a file again within moments, so a refused step is retried after these pauses. */
const PAUSES_MS = [10, 20, 40, 80, 160, 320, 640]

/** This blocks while it waits, so that no signal listener can end the process while a temporary file exists. */
function retryWhileInUse(step: () => void): void {
  for (const pause of PAUSES_MS) {
    try {
      return step()
    } catch (error) {
      if (!IN_USE.has(codeOf(error))) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause)
    }
  }
  step()
}

function replace(target: string, temporary: string): void {
  try {
    retryWhileInUse(() => fs.renameSync(temporary, target))
  } catch (error) {
    if (!IN_USE.has(codeOf(error))) throw error
    const message = `it is open in another program, or protected from being replaced (${String(codeOf(error))})`
    throw new Error(message, { cause: error })
  }
}

/** Removes a temporary file. Returns a note for the error message if it has to stay. */
function discard(temporary: string): string {
  try {
    retryWhileInUse(() => fs.rmSync(temporary, { force: true }))
    return ''
  } catch {
    return `; ${temporary} could not be removed`
  }
}

function keepAttributes(descriptor: number, { mode, uid, gid }: fs.Stats): void {
  try {
    fs.fchownSync(descriptor, uid, gid)
  } catch (error) {
    // Only root may make another user the owner of a file.
    if (codeOf(error) !== 'EPERM' && codeOf(error) !== 'EINVAL') throw error
  }
  fs.fchmodSync(descriptor, mode & 0o7777)
}

/** The file that a path leads to through any symbolic links, whether or not it exists yet. */
export function linkTarget(file: string): string {
  // This throws on a loop of links, so the recursion ends.
  if (fs.statSync(file, { throwIfNoEntry: false })) return fs.realpathSync(file)
  if (path.dirname(file) === file) return file
  const folder = linkTarget(path.dirname(file))
  const place = path.join(folder, path.basename(file))
  const isLink = fs.lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()
  return isLink ? linkTarget(path.resolve(folder, fs.readlinkSync(place))) : place
}

/**
 * Replaces a file in one step, so that a crash or an error leaves either the old content or the new. The file keeps its
 * permissions, and symbolic links to it keep working.
 */
export function writeAtomically(file: string, bytes: Buffer): void {
  let temporary: string | undefined
  try {
    const before = fs.statSync(file, { throwIfNoEntry: false })
    const target = linkTarget(file)
    if (before) fs.accessSync(target, fs.constants.W_OK)
    else fs.mkdirSync(path.dirname(target), { recursive: true })
    const name = path.join(path.dirname(target), `.ts-variance-${randomUUID()}.tmp`)
    const descriptor = fs.openSync(name, 'wx')
    temporary = name
    try {
      if (before) keepAttributes(descriptor, before)
      fs.writeFileSync(descriptor, bytes)
      fs.fsyncSync(descriptor)
    } finally {
      fs.closeSync(descriptor)
    }
    replace(target, temporary)
  } catch (error) {
    throw usageError(`cannot write ${file}: ${messageOf(error)}${temporary ? discard(temporary) : ''}`)
  }
}
