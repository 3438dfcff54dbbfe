// The esbuild plugin. `onEnd` runs after the output is written, too late to fail the build. So the check runs where the
// build first reaches TypeScript: at an entry point, or at an import from another language. Those hooks return a result
// only to fail the build, because a result stops later plugins' hooks from running, and a path in it makes esbuild
// forget the file's tsconfig and package `type`.
import type { OnResolveArgs, OnResolveResult, PartialMessage, Plugin, PluginBuild } from 'esbuild'
import type { Diagnostic, Place, PluginOptions } from '../../index.js'
import { isError } from '../collections.js'
import { isDependency, SOURCE_FILE, TYPESCRIPT_FILE } from '../files/paths.js'
import { plain } from '../output/escape.js'
import { describeEvidence, STEPS_ON_SCREEN, stopsOf } from '../output/evidence.js'
import type { View } from '../output/view.js'
import { Queue } from '../queue.js'
import { Checker, NAME, sourceFile, tooOld, type Findings } from './checker.js'
import { registerLast } from './esbuild-last.js'
import { toWatch } from './esbuild-watch.js'

function toLocation(place: Place, view: View): NonNullable<PartialMessage['location']> {
  const source = view.sourceLine(place) ?? ''
  // esbuild prints the line as it is given, and counts its columns in bytes.
  const show = (from: number, to?: number): string => source.slice(from, to).split('\t').map(plain).join('\t')
  const end = place.endLine === place.line ? place.endColumn - 1 : undefined
  const column = Buffer.byteLength(show(0, place.column - 1))
  const length = Buffer.byteLength(show(place.column - 1, end))
  return { file: view.path(place.file), line: place.line, column, length, lineText: show(0) }
}

function toMessage(diagnostic: Diagnostic, view: View): PartialMessage {
  const notes = stopsOf(diagnostic, STEPS_ON_SCREEN).map(({ place, message }) => ({
    text: plain(message),
    location: place ? toLocation(place, view) : null,
  }))
  const evidence = describeEvidence(diagnostic)
  return {
    text: `${diagnostic.code}: ${plain(diagnostic.message)}`,
    location: toLocation(diagnostic, view),
    notes: evidence ? [...notes, { text: evidence }] : notes,
  }
}

/** The result of one check, in the form that an esbuild hook returns. */
interface Answer {
  errors: PartialMessage[]
  watchFiles: string[]
  watchDirs: string[]
}

/** The checks of one build. Files that arrive together are checked together, and each finding is reported once. */
class Build {
  readonly warnings: PartialMessage[] = []
  /** The results without errors. Their files to watch are passed to esbuild when it loads the next file. */
  readonly afterLoad: Answer[] = []
  readonly #covered = new Set<string>()
  readonly #told = new Set<string>()
  readonly #waiting: string[] = []
  readonly #queue = new Queue()
  #checks = 0
  #isFinal = false

  constructor(readonly check: (turn: number, files: string[]) => Promise<Findings>) {}

  covers(file: string): boolean {
    return this.#isFinal || this.#covered.has(file)
  }

  /** Whether a file's imports are already checked. Those of JavaScript are not, and a component may be JavaScript. */
  coversImportsOf(file: string): boolean {
    return this.#isFinal || (this.#covered.has(file) && TYPESCRIPT_FILE.test(file))
  }

  admit(file: string): Promise<Answer | undefined> {
    this.#waiting.push(file)
    return this.#queue.run(() => new Promise(setImmediate).then(() => this.#checkWaiting()))
  }

  async #checkWaiting(): Promise<Answer | undefined> {
    const files = this.#waiting.splice(0).filter((file) => !this.covers(file))
    if (files.length === 0) return undefined
    const { diagnostics, failure, roots, isFinal, footprint, view } = await this.check(this.#checks++, files)
    for (const file of [...files, ...roots]) this.#covered.add(file)
    this.#isFinal = isFinal
    const fresh = diagnostics.filter((finding) => !this.#told.has(JSON.stringify(finding)))
    for (const finding of fresh) this.#told.add(JSON.stringify(finding))
    const errors = fresh.filter(isError).map((error) => toMessage(error, view))
    if (failure) errors.push({ text: failure.message })
    for (const found of fresh) if (!isError(found)) this.warnings.push(toMessage(found, view))
    const answer = { errors, ...toWatch(footprint()) }
    if (errors.length === 0) this.afterLoad.push(answer)
    return answer
  }
}

function setUp(host: PluginBuild, plugin: Plugin, options: PluginOptions): void {
  if (!host.onDispose) throw tooOld('esbuild 0.18')
  const root = host.initialOptions.absWorkingDir ?? process.cwd()
  /** One for each check of a build, so that a rebuild finds its projects still open. */
  const checkers: Checker[] = []
  // A message of esbuild has no room for cures.
  const newBuild = (): Build =>
    new Build((turn, files) => (checkers[turn] ??= new Checker(options, false)).check(root, files))
  const resolving = new Set<string>()
  let build = newBuild()

  async function onResolve({ path, ...origin }: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const key = [path, origin.importer, origin.kind].join('\0')
    if (resolving.has(key) || isDependency(origin.importer) || build.coversImportsOf(origin.importer)) return undefined
    resolving.add(key)
    const resolved = await host.resolve(path, origin).finally(() => resolving.delete(key))
    if (resolved.errors.length > 0 || resolved.external || resolved.namespace !== 'file') return undefined
    if (origin.kind !== 'entry-point' && !sourceFile(resolved.path)) return undefined
    const answer = await build.admit(resolved.path)
    // esbuild warns about `watchFiles` in a result that has no path.
    return answer?.errors.length ? { ...answer, path: resolved.path } : undefined
  }

  /** Checks the files that an earlier plugin resolved, which never reach our `onResolve`. */
  async function onLoad({ path }: { path: string }): Promise<Answer | undefined> {
    const answer = build.covers(path) || !sourceFile(path) ? undefined : await build.admit(path)
    return answer?.errors.length ? answer : undefined
  }

  host.onStart(() => void (build = newBuild()))
  host.onResolve({ filter: /./ }, onResolve)
  host.onLoad({ filter: SOURCE_FILE, namespace: 'file' }, onLoad)
  host.onEnd(() => ({ warnings: build.warnings }))
  host.onDispose(() => checkers.forEach((checker) => checker.close()))
  registerLast(host, plugin, (last) => {
    last.onLoad({ filter: /./ }, () => {
      const answers = build.afterLoad.splice(0)
      if (answers.length === 0) return undefined
      return { watchFiles: answers.flatMap((it) => it.watchFiles), watchDirs: answers.flatMap((it) => it.watchDirs) }
    })
  })
}

export function esbuildPlugin(options: PluginOptions = {}): Plugin {
  const plugin: Plugin = { name: NAME, setup: (host) => setUp(host, plugin, options) }
  return plugin
}
