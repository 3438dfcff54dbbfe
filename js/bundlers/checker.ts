// What all the bundler plugins share: choosing the files to check, running the check, and watching for changes.
import path from 'node:path'
import type { Diagnostic, PluginOptions } from '../../index.js'
import { isUsageError, usageError } from '../errors.js'
import { byEvidence } from '../evidence.js'
import { isDependency, isFile } from '../files/paths.js'
import { resolvePath } from '../files/resolve.js'
import { renderDiagnostic } from '../output/diagnostic.js'
import { noColour } from '../output/style.js'
import { foldUnresolved } from '../output/unresolved.js'
import { View } from '../output/view.js'
import { Queue } from '../queue.js'
import { ReusableProject } from '../reusable-project.js'
import type { Footprint } from '../session.js'
import { loadSettings } from '../settings.js'
import { Watcher } from '../watch/watcher.js'

export const NAME = 'ts-variance'
/** A bundler notices most edits itself. It gets this long to rebuild before we ask it to. */
const HEAD_START_MS = 300

export interface Findings {
  /** The diagnostics to log, with the crashes first. One entry may stand for many `unresolved` findings. */
  diagnostics: Diagnostic[]
  /** A wrong setting or tsconfig. It fails the build, and watch mode goes on. */
  failure?: Error
  /** The files that were reported on. */
  roots: string[]
  /** Whether the bundle's modules are irrelevant, because the settings name the files to check or are invalid. */
  isFinal: boolean
  /** The user's own files that were read, which a host can watch by itself. */
  watched: string[]
  /** Returns every path that the findings depend on. Call it before the next check. */
  footprint: () => Footprint
  view: View
}

/** The error for a bundler that is too old. The peer dependencies allow any version, so this is checked at run time. */
export function tooOld(needed: string): Error {
  return usageError(`${NAME} needs ${needed} or later`)
}

/** The file behind a module's id, if it is TypeScript or a component of the user's own. */
export function sourceFile(id: string): string | undefined {
  // A query or a fragment may follow the path, whose folders may have `?` and `#` in their names too.
  for (const { index, 0: extension } of id.matchAll(/\.(?:[cm]?ts|tsx|vue|svelte)(?=$|[?#])/g)) {
    const [file, suffix] = [id.slice(0, index + extension.length), id.slice(index + extension.length)]
    if (!path.isAbsolute(file) || isDependency(file) || !isFile(file)) continue
    // With these queries, a file is imported as an asset.
    return /[?&](?:raw|url)(?:[&#]|$)/.test(suffix) ? undefined : resolvePath(file)
  }
  return undefined
}

export function describe(diagnostics: Diagnostic[], view: View): string {
  return diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, view)).join('\n\n')
}

/** A key that differs between two results only if a user would see a difference. */
function keyOf({ diagnostics, failure }: Findings): string {
  return JSON.stringify([diagnostics, failure?.message])
}

export class Checker {
  readonly #options: PluginOptions
  readonly #reusable = new ReusableProject()
  readonly #queue = new Queue()
  #watched: string[] = []
  /** The host's latest check. */
  #latest: { cwd: string; modules: string[]; key: string } | undefined
  #watcher: Watcher | undefined
  #onStale: (() => void) | undefined

  constructor(
    options: PluginOptions,
    readonly showsCures = true,
  ) {
    this.#options = options
  }

  /** Checks the files that the settings name, or else these modules and all that they import. Reads from the disk. */
  check(root: string, moduleIds: Iterable<string>): Promise<Findings> {
    const modules = [...new Set([...moduleIds].flatMap((id) => sourceFile(id) ?? []))].sort()
    const cwd = resolvePath(root, this.#options.cwd ?? '')
    return this.#queue.run(async () => {
      const findings = await this.#check(cwd, modules)
      this.#latest = { cwd, modules, key: keyOf(findings) }
      this.#watcher?.set(findings.footprint())
      return findings
    })
  }

  /**
   * From the next check on, calls `onStale` when a change on disk has made the findings wrong. It sees what a host's
   * own watcher does not: a package that appears, a link that moves, or a new settings file.
   */
  follow(onStale: () => void): void {
    this.#onStale = onStale
    // If the check itself fails, the host's next one meets the same error and shows it.
    const verify = (): void => void this.#queue.run(() => this.#verify()).catch(() => this.#onStale?.())
    this.#watcher ??= new Watcher(verify, HEAD_START_MS)
  }

  /** Stops following, and frees the project once the running checks are done. A later check opens it again. */
  close(): void {
    this.#watcher?.close()
    this.#watcher = this.#onStale = undefined
    void this.#queue.run(() => this.#reusable.close())
  }

  async #verify(): Promise<void> {
    if (!this.#latest || !this.#watcher) return
    const { cwd, modules, key } = this.#latest
    const findings = await this.#check(cwd, modules.filter(isFile))
    this.#watcher?.set(findings.footprint())
    this.#latest.key = keyOf(findings)
    if (this.#latest.key !== key) this.#onStale?.()
  }

  async #check(cwd: string, modules: string[]): Promise<Findings> {
    const given = { ...this.#options, cwd }
    const common = { view: new View(cwd, noColour), footprint: () => this.#reusable.footprint(given) }
    const nothing = { ...common, diagnostics: [], roots: [], isFinal: false, watched: [] }
    try {
      const { options, file } = loadSettings(given)
      const isFinal = options.files !== undefined || options.project !== undefined
      if (!isFinal && modules.length === 0) return nothing
      const input = isFinal ? {} : { files: modules, follow: true }
      const shown = { diagnosticsOnly: true, withoutCures: !this.showsCures }
      const project = this.#reusable.for({ ...options, ...input, ...shown })
      const report = await project.checkAsync()
      const diagnostics = foldUnresolved(report.diagnostics.toSorted(byEvidence), common.view, 'message')
      const { roots, watched } = project.files()
      this.#watched = file ? [...watched, file] : watched
      return { ...common, diagnostics, roots, isFinal, watched: this.#watched }
    } catch (error) {
      if (!isUsageError(error)) throw error
      return { ...nothing, failure: error as Error, isFinal: true, watched: this.#watched }
    }
  }
}
