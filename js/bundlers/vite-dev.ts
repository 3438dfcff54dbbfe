// Runs checks in the background of Vite's dev server.
import type { ErrorPayload, ViteDevServer } from 'vite' with { 'resolution-mode': 'import' }
import { isError } from '../collections.js'
import { messageOf } from '../errors.js'
import { frame } from '../output/diagnostic.js'
import { plain } from '../output/escape.js'
import { describe, NAME, type Checker, type Findings } from './checker.js'

/** The debounce delay. A page load transforms many modules, and one save fires several events. */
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

/** What the module graphs of all versions of Vite have in common. */
interface ModuleNode {
  id: string | null
  importers: Set<ModuleNode>
  importedModules: Set<ModuleNode>
}

interface ModuleGraph {
  idToModuleMap: Map<string, ModuleNode>
}

function reachable(starts: ModuleNode[]): Set<ModuleNode> {
  const found = new Set(starts)
  for (const module of found) for (const next of module.importedModules) found.add(next)
  return found
}

/** Checks beside the dev server, which never waits for it, and keeps the overlay and the terminal up to date. */
export class DevCheck {
  /** A copy of these fields, since a restart overwrites the old server object with the new server's. */
  readonly server: Pick<ViteDevServer, 'config' | 'ws'>
  readonly #graphs: ModuleGraph[]
  readonly #imported = new WeakSet<ModuleNode>()
  #timer: NodeJS.Timeout | undefined
  #overlay: ErrorPayload | undefined
  #logged = ''
  #closed = false

  constructor(
    server: ViteDevServer,
    readonly checker: Checker,
  ) {
    const { config, watcher, ws, environments } = server
    this.server = { config, ws }
    // Vite 5 has no environments.
    this.#graphs = environments ? Object.values(environments).map((it) => it.moduleGraph) : [server.moduleGraph]
    watcher.on('all', () => this.schedule())
    checker.follow(() => this.schedule())
    ws.on('connection', () => this.#overlay && ws.send(this.#overlay))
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

  /** The modules still in use. Vite keeps a module that nothing imports any more, and everything that it imports. */
  #liveModules(): string[] {
    const all = this.#graphs.flatMap((graph) => [...graph.idToModuleMap.values()])
    for (const module of all) if (module.importers.size > 0) this.#imported.add(module)
    const dropped = reachable(all.filter((module) => module.importers.size === 0 && this.#imported.has(module)))
    return [...reachable(all.filter((module) => !dropped.has(module)))].flatMap(({ id }) => id ?? [])
  }

  async #run(): Promise<void> {
    const { config, ws } = this.server
    const findings = await this.checker.check(config.root, this.#liveModules())
    if (this.#closed) return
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
