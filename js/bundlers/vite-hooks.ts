import type { ErrorPayload, ModuleNode, Plugin, ViteDevServer } from 'vite' with { 'resolution-mode': 'import' }
import { isError } from '../collections.js'
import { messageOf } from '../errors.js'
import { isInside } from '../files/paths.js'
import { frame } from '../output/diagnostic.js'
import { plain } from '../output/escape.js'
import { describe, NAME, type Checker, type Findings } from './checker.js'
import { rollupHooks } from './rollup-hooks.js'

/** A page load transforms many modules, and a save is several events. */
const SETTLE_MS = 50

function toOverlay({ diagnostics, failure, view }: Findings): ErrorPayload | undefined {
  if (failure) return { type: 'error', err: { plugin: NAME, message: failure.message, stack: '' } }
  const [first, ...others] = diagnostics.filter(isError)
  if (!first) return undefined
  const { file, line, column, code, message } = first
  const excerpts = [frame(first, view), describe(others, view)].filter(Boolean).join('\n\n')
  const err = {
    plugin: NAME,
    message: `${code}: ${plain(message)}`,
    id: file,
    loc: { file, line, column },
    frame: excerpts,
    stack: '',
  }
  return { type: 'error', err }
}

function reachable(starts: ModuleNode[]): Set<ModuleNode> {
  const found = new Set(starts)
  for (const module of found) for (const next of module.importedModules) found.add(next)
  return found
}

/** Checks beside the dev server, which never waits for it, and keeps the overlay and the terminal up to date. */
class DevCheck {
  readonly #imported = new Set<string>()
  #timer: NodeJS.Timeout | undefined
  #overlay: ErrorPayload | undefined
  #logged = ''
  #closed = false

  constructor(
    readonly server: ViteDevServer,
    readonly checker: Checker,
  ) {
    server.watcher.on('all', () => this.schedule())
    server.ws.on('connection', () => this.#overlay && server.ws.send(this.#overlay))
  }

  schedule(): void {
    clearTimeout(this.#timer)
    if (this.#closed) return
    const fail = (error: unknown): void => this.server.config.logger.error(`[${NAME}] ${messageOf(error)}`)
    this.#timer = setTimeout(() => void this.#run().catch(fail), SETTLE_MS).unref()
  }

  close(): void {
    this.#closed = true
    clearTimeout(this.#timer)
    this.checker.close()
  }

  /** Vite keeps a module that nothing imports any more. Leave those out, and what only they import. */
  #liveModules(): string[] {
    const all = [...this.server.moduleGraph.idToModuleMap.values()]
    for (const { url, importers } of all) if (importers.size > 0) this.#imported.add(url)
    const dropped = reachable(all.filter(({ url, importers }) => importers.size === 0 && this.#imported.has(url)))
    return [...reachable(all.filter((module) => !dropped.has(module)))].flatMap(({ id }) => id ?? [])
  }

  async #run(): Promise<void> {
    const { config, watcher, ws } = this.server
    const findings = await this.checker.check(config.root, this.#liveModules())
    if (this.#closed) return
    watcher.add(findings.watched.filter((file) => !isInside(config.root, file)))
    const overlay = toOverlay(findings)
    // Any hot update clears the overlay, so it is sent after every check. An empty update takes it away.
    if (overlay) ws.send(overlay)
    else if (this.#overlay) ws.send({ type: 'update', updates: [] })
    this.#overlay = overlay

    const text = findings.failure?.message ?? describe(findings.diagnostics, findings.view)
    if (text === this.#logged) return
    this.#logged = text
    config.logger[overlay ? 'error' : text ? 'warn' : 'info'](`[${NAME}] ${text || 'no findings'}`, { timestamp: true })
  }
}

export function viteHooks(checker: Checker): Partial<Plugin> {
  let root = process.cwd()
  let dev: DevCheck | undefined
  const build = rollupHooks(checker, () => root)
  return {
    ...build,
    configResolved(config) {
      root = config.root
    },
    configureServer(server) {
      dev = new DevCheck(server, checker)
    },
    transform() {
      dev?.schedule()
    },
    // The dev server calls this when it closes.
    async buildEnd(error) {
      if (dev) dev.close()
      else await build.buildEnd.call(this, error)
    },
  }
}
