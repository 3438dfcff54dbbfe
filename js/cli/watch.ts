import fs from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf, messageOf, usageError } from '../errors.js'
import { ReusableProject } from '../reusable-project.js'
import { loadSettings } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { checkOnce } from './check.js'
import { emit, toOutcome } from './outcome.js'
import { note, printError, terminalView } from './terminal.js'

/** An editor's save is several events. */
const SETTLE_MS = 40

/** Watches folders rather than files, since editors save by replacing the file. */
class Folders {
  readonly #watchers = new Map<string, { inode: number; watcher: fs.FSWatcher }>()
  #dirty = false
  #wake: (() => void) | undefined

  #touch(): void {
    this.#dirty = true
    this.#wake?.()
  }

  /** Watches just these folders. One that is new counts as changed: it was not watched during the last check. */
  set(folders: Set<string>): void {
    const inodeOf = (folder: string): number | undefined => fs.statSync(folder, { throwIfNoEntry: false })?.ino
    for (const [folder, { inode, watcher }] of this.#watchers) {
      if (folders.has(folder) && inodeOf(folder) === inode) continue
      watcher.close()
      this.#watchers.delete(folder)
    }
    for (const folder of folders) {
      const inode = inodeOf(folder)
      if (inode !== undefined && !this.#watchers.has(folder)) this.#add(folder, inode)
    }
  }

  #add(folder: string, inode: number): void {
    const forget = (): void => {
      this.#watchers.get(folder)?.watcher.close()
      this.#watchers.delete(folder)
      this.#touch()
    }
    try {
      // An event that names the folder itself says that it is gone. Its successor may get the same inode.
      const watcher = fs.watch(folder, (_, name) => (name === path.basename(folder) ? forget() : this.#touch()))
      this.#watchers.set(folder, { inode, watcher: watcher.on('error', forget) })
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw usageError(`cannot watch ${folder}: ${messageOf(error)}`)
    }
    this.#touch()
  }

  async changed(): Promise<void> {
    if (!this.#dirty) await new Promise<void>((resolve) => (this.#wake = resolve))
    await sleep(SETTLE_MS)
    this.#dirty = false
  }
}

/** Checks after every change, and prints whenever the result differs. Only the first check can end it by failing. */
export async function watch(args: Arguments): Promise<never> {
  const reusable = new ReusableProject()
  const folders = new Folders()
  let wanted = new Set<string>()
  let shown: string | undefined

  function show(result: string, print: () => void): void {
    if (result === shown) return
    if (shown !== undefined && process.stdout.isTTY && args.format === 'pretty') console.clear()
    shown = result
    print()
    note('Watching for changes.')
  }

  for (;;) {
    try {
      const { options, file } = loadSettings(withPaths(args, args.operands))
      const project = reusable.for(options)
      const outcome = toOutcome(await checkOnce(project, args), args, terminalView())
      const { watched, directories } = project.files()
      const homes = (file ? [...watched, file] : watched).map((name) => path.dirname(name))
      wanted = new Set([process.cwd(), ...directories, ...homes])
      show(outcome.output, () => emit(outcome))
    } catch (error) {
      if (shown === undefined) throw error
      show(messageOf(error), () => printError(error))
    }
    folders.set(wanted)
    await folders.changed()
  }
}
