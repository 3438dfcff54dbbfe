// The language server: its capabilities, and the handlers of its requests. It runs beside the editor's own TypeScript
// server, and does not depend on it.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import * as lsp from 'vscode-languageserver/node'
import type { PluginOptions } from '../../index.js'
import { isRecord, isUsageError, messageOf } from '../errors.js'
import { isDependency } from '../files/paths.js'
import { manifest } from '../manifest.js'
import { Queue } from '../queue.js'
import { accept, ACCEPT, type Acceptance } from './accept.js'
import type { OpenDocument } from './document.js'
import { FIX_ALL, toActions } from './findings.js'
import { toHints } from './hints.js'
import { renderHover } from './hover.js'
import { Publisher } from './publisher.js'
import { Workspace } from './workspace.js'

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  inlayHintProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix, FIX_ALL] },
  executeCommandProvider: { commands: [ACCEPT] },
  // A file's project is found from its own path, so any number of folders is served.
  workspace: { workspaceFolders: { supported: true } },
}

const WATCHERS: lsp.FileSystemWatcher[] = [
  // Sources, and the JSON of tsconfigs, packages, settings and baselines.
  { globPattern: '**/*.{ts,tsx,mts,cts,vue,svelte,json}' },
  // When a folder is renamed or deleted, an editor reports only the folder.
  { globPattern: '**/*', kind: lsp.WatchKind.Create | lsp.WatchKind.Delete },
]

class Server {
  readonly #connection: lsp.Connection
  readonly #workspace: Workspace
  /** Edits go through the queue too, so that a request sees exactly the text that it was made for. */
  readonly #queue = new Queue()
  readonly #publisher: Publisher
  #client: lsp.ClientCapabilities = {}
  #showsHints = true

  constructor(connection: lsp.Connection, settings: PluginOptions) {
    this.#connection = connection
    this.#workspace = new Workspace(settings)
    this.#publisher = new Publisher(connection, this.#workspace, this.#queue, () => this.#refreshHints())
  }

  listen(): void {
    this.#followLifecycle()
    this.#followDocuments()
    this.#answerRequests()
    this.#connection.listen()
  }

  readonly #log = (error: unknown): void => this.#connection.console.error(messageOf(error))

  #followLifecycle(): void {
    const connection = this.#connection
    connection.onInitialize(({ capabilities, initializationOptions, workspaceFolders, rootUri }) => {
      this.#client = capabilities ?? {}
      this.#configure(initializationOptions)
      const root = workspaceFolders?.[0]?.uri ?? rootUri
      if (root?.startsWith('file:')) this.#workspace.root = fileURLToPath(root)
      return { capabilities: CAPABILITIES, serverInfo: { name: manifest.name, version: manifest.version } }
    })
    connection.onInitialized(() => {
      if (!this.#client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return
      connection.client
        .register(lsp.DidChangeWatchedFilesNotification.type, { watchers: WATCHERS })
        .then(() => (this.#publisher.clientWatches = true), this.#log)
    })
    connection.onDidChangeConfiguration(({ settings }) => {
      this.#configure(settings)
      this.#refreshHints()
    })
    connection.onDidChangeWatchedFiles(() => this.#publisher.schedule())
    connection.onShutdown(() => this.#queue.run(() => this.#publisher.stop()))
  }

  /** Some editors put a server's settings under its name, and some do not. */
  #configure(given: unknown): void {
    const settings = isRecord(given) ? (given[manifest.name] ?? given) : undefined
    if (isRecord(settings) && typeof settings.inlayHints === 'boolean') this.#showsHints = settings.inlayHints
  }

  #refreshHints(): void {
    if (this.#client.workspace?.inlayHint?.refreshSupport)
      this.#connection.languages.inlayHint.refresh().catch(this.#log)
  }

  #followDocuments(): void {
    const [connection, workspace] = [this.#connection, this.#workspace]
    const update = (uri: string, task: () => unknown): void => {
      this.#queue.run(task).catch(this.#log)
      this.#publisher.schedule(uri)
    }
    connection.onDidOpenTextDocument(({ textDocument }) => update(textDocument.uri, () => workspace.open(textDocument)))
    connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) =>
      update(uri, () => workspace.documents.get(uri)?.change(contentChanges, version)),
    )
    connection.onDidSaveTextDocument(({ textDocument }) => this.#publisher.schedule(textDocument.uri))
    connection.onDidCloseTextDocument(({ textDocument: { uri } }) =>
      update(uri, () => {
        workspace.close(uri)
        return connection.sendDiagnostics({ uri, diagnostics: [] })
      }),
    )
  }

  #answerRequests(): void {
    const [connection, workspace] = [this.#connection, this.#workspace]
    connection.onHover(({ textDocument, position }, token) =>
      this.#about(textDocument, token, async (open) => {
        const found = await workspace.typeAt(open, position)
        const range = found && open.analysed.rangeOf(found.place)
        if (!range) return null
        const formats = this.#client.textDocument?.hover?.contentFormat
        const kind = formats && !formats.includes('markdown') ? 'plaintext' : 'markdown'
        return { range, contents: renderHover(found, kind, (place) => workspace.locate(place)) }
      }),
    )
    connection.languages.inlayHint.on(({ textDocument, range }, token) =>
      this.#about(textDocument, token, async (open) =>
        this.#showsHints ? toHints(await workspace.parameters(open), open.analysed, range) : [],
      ),
    )
    connection.onCodeAction((params, token) =>
      this.#about(params.textDocument, token, async (open) =>
        isDependency(open.file) ? [] : toActions((await workspace.check(open)).diagnostics, open, workspace, params),
      ),
    )
    connection.onExecuteCommand(async ({ command, arguments: [given] = [] }) => {
      if (command !== ACCEPT || !isRecord(given))
        throw new lsp.ResponseError(lsp.ErrorCodes.InvalidParams, `cannot run \`${command}\``)
      try {
        await this.#queue.run(() => accept(given as unknown as Acceptance, workspace))
      } catch (error) {
        throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, `ts-variance: ${messageOf(error)}`)
      } finally {
        this.#publisher.schedule()
      }
    })
  }

  /** Queues a request about a document. The answer is `null` if it is not open, or its project cannot be read. */
  #about<T>(
    { uri }: lsp.TextDocumentIdentifier,
    token: lsp.CancellationToken,
    answer: (open: OpenDocument) => Promise<T>,
  ): Promise<T | null> {
    return this.#queue.run(async () => {
      // Wait a turn of the event loop, for a cancellation that has already arrived. A later one has no effect.
      await nextTurn()
      if (token.isCancellationRequested) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestCancelled, 'cancelled')
      const open = this.#workspace.documents.get(uri)
      try {
        return open ? await answer(open) : null
      } catch (error) {
        // A diagnostic already says what is wrong with the project.
        if (isUsageError(error)) return null
        throw error
      }
    })
  }
}

/** Serves on the standard streams, until the client says `exit` or closes them. */
export function serve(settings: PluginOptions): void {
  new Server(lsp.createConnection(process.stdin, process.stdout), settings).listen()
}
