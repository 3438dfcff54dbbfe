// Checks the open documents after edits and changes on disk, and sends their diagnostics to the editor.
import type { Connection, Diagnostic } from 'vscode-languageserver'
import { messageOf } from '../errors.js'
import { isDependency } from '../files/paths.js'
import type { Queue } from '../queue.js'
import { Watcher } from '../watch/watcher.js'
import type { OpenDocument } from './document.js'
import { notChecked, toDiagnostic } from './findings.js'
import type { Workspace } from './workspace.js'

/** The pause in typing after which the open files are checked. */
const SETTLE_MS = 150
/** How often the disk is looked at, where changes to it may go unreported. */
const POLL_MS = 2000
/** On Windows, a watched folder keeps the user from renaming those above it. */
const CAN_WATCH = process.platform !== 'win32'

/** What the client was last told of a document. */
interface Told {
  version: number
  diagnostics: string
  variances: string
}

/** Keeps the diagnostics of the open documents up to date. */
export class Publisher {
  /** Whether the client reports changes on disk. It sees only its own folders, and may leave out `node_modules`. */
  clientWatches = false
  readonly #watcher = new Watcher(() => this.#afterChange())
  readonly #told = new WeakMap<OpenDocument, Told>()
  #timer: NodeJS.Timeout | undefined
  #round = 0
  /** A round is due or under way. */
  #isBusy = false
  /** The disk has changed since the latest round started. */
  #isOutdated = false

  constructor(
    readonly connection: Connection,
    readonly workspace: Workspace,
    readonly queue: Queue,
    /** Called when the variances in a document change although its text has not. */
    readonly onVariancesChanged: () => void,
  ) {}

  /** Checks every open document soon, starting with that of `uri`. It cuts short a round that is under way. */
  schedule(uri?: string, delay = SETTLE_MS): void {
    clearTimeout(this.#timer)
    const round = ++this.#round
    this.#isBusy = delay < POLL_MS
    const log = (error: unknown): void => this.connection.console.error(messageOf(error))
    this.#timer = setTimeout(() => void this.#run(round, uri).catch(log), delay).unref()
  }

  stop(): void {
    clearTimeout(this.#timer)
    this.#round++
    this.#watcher.close()
  }

  /** Lets the running round finish first. Otherwise a file that changes all the time, such as a log, would cancel every round. */
  #afterChange(): void {
    this.#isOutdated = true
    if (!this.#isBusy) this.schedule()
  }

  async #run(round: number, first: string | undefined): Promise<void> {
    this.#isBusy = true
    this.#isOutdated = false
    for (const uri of new Set([first ?? [], ...this.workspace.documents.keys()].flat())) {
      // Each is a task of its own, so that a hover waits for one file at most.
      await this.queue.run(() => (round === this.#round ? this.#publish(uri) : undefined))
    }
    await this.queue.run(() => (round === this.#round ? this.#awaitChanges() : undefined))
  }

  #awaitChanges(): void {
    this.#isBusy = false
    if (CAN_WATCH) this.#watcher.set(this.workspace.footprint())
    const polls = !(CAN_WATCH && this.clientWatches) && this.workspace.documents.size > 0
    if (this.#isOutdated) this.schedule()
    else if (polls) this.schedule(undefined, POLL_MS)
  }

  async #publish(uri: string): Promise<void> {
    const open = this.workspace.documents.get(uri)
    if (!open || isDependency(open.file)) return
    const { diagnostics, variances } = await this.#check(open)
    const { version } = open.document
    const [before, now] = [this.#told.get(open), { version, diagnostics: JSON.stringify(diagnostics), variances }]
    this.#told.set(open, now)
    if (before?.version === version && before.variances !== variances) this.onVariancesChanged()
    if (before?.version !== version || before.diagnostics !== now.diagnostics) {
      await this.connection.sendDiagnostics({ uri, version, diagnostics })
    }
  }

  async #check(open: OpenDocument): Promise<{ diagnostics: Diagnostic[]; variances: string }> {
    try {
      const { declarations, diagnostics, fault } = await this.workspace.check(open)
      const all = [
        fault && toDiagnostic(fault, open.latest, this.workspace),
        ...diagnostics.map((found) => toDiagnostic(found, open.analysed, this.workspace)),
      ]
      return { diagnostics: all.flatMap((found) => found ?? []), variances: JSON.stringify(declarations) }
    } catch (error) {
      return { diagnostics: [notChecked(messageOf(error))], variances: '' }
    }
  }
}
