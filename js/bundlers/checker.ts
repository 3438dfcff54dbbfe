// What all the bundler plugins share: which files to check, and how a finding reads.
import fs from 'node:fs'
import path from 'node:path'
import type { Diagnostic, PluginOptions } from '../../index.js'
import { isUsageError } from '../errors.js'
import { isDependency, isInside, TYPESCRIPT_FILE } from '../files/paths.js'
import { renderDiagnostic } from '../output/diagnostic.js'
import { noColour } from '../output/style.js'
import { View } from '../output/view.js'
import { ReusableProject } from '../reusable-project.js'
import { loadSettings } from '../settings.js'

export const NAME = 'ts-variance'

export interface Findings {
  diagnostics: Diagnostic[]
  /** A wrong setting or tsconfig. It fails the build, and watch mode goes on. */
  failure?: Error
  /** The files that were reported on. */
  roots: string[]
  /** The files whose change calls for another check. */
  watched: string[]
  /** The folders in which a new file calls for one. */
  directories: string[]
  view: View
}

/** The file behind a module's id, if it is TypeScript of the user's own. */
export function sourceFile(id: string): string | undefined {
  const [file = '', query] = id.split('?')
  // With these queries, a file is imported as an asset.
  if (query !== undefined && /(?:^|&)(?:raw|url)(?:&|$)/.test(query)) return undefined
  const isSource = TYPESCRIPT_FILE.test(file) && path.isAbsolute(file) && !isDependency(file)
  return isSource && fs.existsSync(file) ? path.normalize(file) : undefined
}

export function describe(diagnostics: Diagnostic[], view: View): string {
  return diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, view)).join('\n\n')
}

/**
 * The folders to hand to a watcher that descends into them. The root is left out, since it holds the output and
 * `node_modules`.
 */
export function innerDirectories({ directories, view }: Findings): string[] {
  return directories.filter((folder) => !isInside(folder, view.cwd))
}

export class Checker {
  readonly #options: PluginOptions
  readonly #reusable = new ReusableProject()
  #queue: Promise<unknown> = Promise.resolve()
  #watched: string[] = []

  constructor(options: PluginOptions) {
    this.#options = options
  }

  /** Checks the files that the settings name, or else these modules and all that they import. Reads from the disk. */
  check(root: string, moduleIds: Iterable<string>): Promise<Findings> {
    const modules = [...new Set([...moduleIds].flatMap((id) => sourceFile(id) ?? []))].sort()
    const findings = this.#queue.then(() => this.#check(path.resolve(root, this.#options.cwd ?? ''), modules))
    this.#queue = findings.catch(() => undefined)
    return findings
  }

  /** Frees the project once the running checks are done. A later check opens it again. */
  close(): void {
    this.#queue = this.#queue.then(() => this.#reusable.close())
  }

  async #check(cwd: string, modules: string[]): Promise<Findings> {
    const nothing = { diagnostics: [], roots: [], watched: [], directories: [], view: new View(cwd, noColour) }
    try {
      const { options, file } = loadSettings({ ...this.#options, cwd })
      const isNamed = options.files !== undefined || options.project !== undefined
      if (!isNamed && modules.length === 0) return nothing
      const project = this.#reusable.for(isNamed ? options : { ...options, files: modules, follow: true })
      const { diagnostics } = await project.checkAsync()
      const { roots, watched, directories } = project.files()
      const awaitsFile = isNamed || diagnostics.some(({ code }) => code === 'unresolved')
      this.#watched = file ? [...watched, file] : watched
      return { ...nothing, diagnostics, roots, watched: this.#watched, directories: awaitsFile ? directories : [] }
    } catch (error) {
      if (!isUsageError(error)) throw error
      return { ...nothing, failure: error as Error, watched: this.#watched }
    }
  }
}
