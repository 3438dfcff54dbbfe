// Watches the paths that a check depends on. It watches their folders, since editors save by replacing the file.
import fs from 'node:fs'
import path from 'node:path'
import type { Footprint } from '../session.js'
import { concerns, targetsOf, type Target } from './targets.js'

/** The debounce delay, since an editor's save fires several events. */
const SETTLE_MS = 40
/** How often a change is assumed while some folder cannot be watched, as when the system has run out of watches. */
const POLL_MS = 2000

interface Watched extends Target {
  /** Undefined if the system refused to watch the folder. */
  watcher: fs.FSWatcher | undefined
}

/** Calls `onChange` when a watched path may have changed. It does not keep the process alive. */
export class Watcher {
  readonly #folders = new Map<string, Watched>()
  /** Identifies the watched footprint. Any event clears it, since its paths may then resolve differently. */
  #key: string | undefined
  #settling: NodeJS.Timeout | undefined
  #polling: NodeJS.Timeout | undefined

  constructor(
    /** Called soon after something may have changed. The host then checks, and calls `set` again. */
    readonly onChange: () => void,
    readonly settleMs = SETTLE_MS,
  ) {}

  /** Replaces what is watched. A new path counts as changed, since it was not watched while the check read it. */
  set(footprint: Footprint): void {
    const key = JSON.stringify(footprint)
    if (key === this.#key) return
    const targets = targetsOf(footprint)
    for (const [folder, { inode, isTree }] of this.#folders) {
      const target = targets.get(folder)
      if (target?.inode !== inode || target.isTree !== isTree) this.#drop(folder)
    }
    let isNew = false
    for (const [folder, target] of targets) {
      const known = this.#folders.get(folder)
      isNew ||= !known || [...target.names].some((name) => !concerns(known, name))
      this.#folders.set(folder, { ...target, watcher: known?.watcher ?? this.#watch(folder, target) })
    }
    this.#key = key
    if (isNew) this.#touch()
    clearInterval(this.#polling)
    if ([...this.#folders.values()].some(({ watcher }) => !watcher)) {
      this.#polling = setInterval(() => this.#touch(), POLL_MS).unref()
    }
  }

  close(): void {
    for (const folder of [...this.#folders.keys()]) this.#drop(folder)
    clearTimeout(this.#settling)
    clearInterval(this.#polling)
    this.#key = this.#settling = undefined
  }

  #touch(): void {
    this.#key = undefined
    this.#settling ??= setTimeout(() => {
      this.#settling = undefined
      this.onChange()
    }, this.settleMs).unref()
  }

  #drop(folder: string): void {
    this.#folders.get(folder)?.watcher?.close()
    this.#folders.delete(folder)
  }

  #watch(folder: string, { isTree }: Target): fs.FSWatcher | undefined {
    const lose = (): void => {
      this.#drop(folder)
      this.#touch()
    }
    try {
      const watcher = fs.watch(folder, { persistent: false, recursive: isTree }, (_, name) => {
        const target = this.#folders.get(folder)
        // An event that names the folder itself says that it is gone. Its successor may get the same inode.
        if (name === path.basename(folder)) lose()
        else if (name === null || (target && concerns(target, name))) this.#touch()
      })
      return watcher.on('error', lose)
    } catch {
      // Whatever the cause, polling takes its place.
      return undefined
    }
  }
}
