// An editor, as far as the language server can tell. It speaks through the protocol's own client library.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { createProtocolConnection } from 'vscode-languageserver-protocol/node'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { command } from './process.mjs'
import { until } from './wait.mjs'

/** Those of an editor that watches the disk for its servers. */
const CAPABILITIES = {
  workspace: { didChangeWatchedFiles: { dynamicRegistration: true }, inlayHint: { refreshSupport: true } },
}

export class Editor {
  /** What the server has asked of the client, by method. */
  asked = []
  /** What the server has registered, such as the files that the client is to watch. */
  registrations = []
  #documents = new Map()
  #published = new Map()

  constructor(root, args) {
    this.root = root
    this.server = spawn(process.execPath, [command, 'lsp', '--stdio', ...args], {
      cwd: root,
      stdio: ['pipe', 'pipe', 2],
    })
    this.exited = once(this.server, 'exit')
    this.connection = createProtocolConnection(this.server.stdout, this.server.stdin)
    this.connection.onNotification('textDocument/publishDiagnostics', (told) => this.#published.set(told.uri, told))
    this.connection.onRequest((method, params) => {
      this.asked.push(method)
      this.registrations.push(...(params?.registrations ?? []))
      return null
    })
    this.connection.onClose(() => this.connection.dispose())
    this.connection.listen()
  }

  static async start(root, { capabilities = CAPABILITIES, initializationOptions, args = [] } = {}) {
    const editor = new Editor(root, args)
    const rootUri = pathToFileURL(root).href
    await editor.connection.sendRequest('initialize', { processId: null, rootUri, capabilities, initializationOptions })
    await editor.connection.sendNotification('initialized', {})
    return editor
  }

  /** Ends the server as the protocol says, and gives its exit status. */
  async stop() {
    await this.connection.sendRequest('shutdown')
    await this.connection.sendNotification('exit')
    return (await this.exited)[0]
  }

  uri(name) {
    return name.startsWith('untitled:') ? name : pathToFileURL(path.resolve(this.root, name)).href
  }

  text(name, range) {
    return this.#documents.get(name).getText(range)
  }

  /** The position of the `|` in `marked`, a piece of the text. */
  position(name, marked) {
    const start = this.text(name).indexOf(marked.replace('|', ''))
    assert.ok(start >= 0, `${name} has no ${marked}`)
    return this.#documents.get(name).positionAt(start + Math.max(0, marked.indexOf('|')))
  }

  open(name, text) {
    const textDocument = { uri: this.uri(name), languageId: 'typescript', version: 1, text }
    this.#documents.set(name, TextDocument.create(textDocument.uri, 'typescript', 1, text))
    return this.connection.sendNotification('textDocument/didOpen', { textDocument })
  }

  close(name) {
    this.#documents.delete(name)
    return this.connection.sendNotification('textDocument/didClose', { textDocument: { uri: this.uri(name) } })
  }

  change(name, contentChanges) {
    const document = this.#documents.get(name)
    TextDocument.update(document, contentChanges, document.version + 1)
    const textDocument = { uri: document.uri, version: document.version }
    return this.connection.sendNotification('textDocument/didChange', { textDocument, contentChanges })
  }

  /** Types `text` over the first `old`. */
  replace(name, old, text) {
    return this.change(name, [
      { range: { start: this.position(name, old), end: this.position(name, `${old}|`) }, text },
    ])
  }

  /** Applies a code action. */
  apply(name, { edit }) {
    return this.change(name, [
      { text: TextDocument.applyEdits(this.#documents.get(name), edit.changes[this.uri(name)]) },
    ])
  }

  ask(method, name, params, ...token) {
    const textDocument = { uri: this.uri(name) }
    return this.connection.sendRequest(`textDocument/${method}`, { textDocument, ...params }, ...token)
  }

  async hover(name, marked) {
    return (await this.ask('hover', name, { position: this.position(name, marked) }))?.contents.value
  }

  #whole(name) {
    return { start: { line: 0, character: 0 }, end: this.#documents.get(name).positionAt(Infinity) }
  }

  /** The text, with each hint in square brackets. */
  async withHints(name) {
    const hints = await this.ask('inlayHint', name, { range: this.#whole(name) })
    const edits = hints.map(({ position: start, label }) => ({ range: { start, end: start }, newText: `[${label}]` }))
    return TextDocument.applyEdits(this.#documents.get(name), edits)
  }

  actions(name, { only, range = this.#whole(name) } = {}) {
    return this.ask('codeAction', name, { range, context: { diagnostics: [], only } })
  }

  /** The diagnostics that were last published. */
  latest(name) {
    return this.#published.get(this.uri(name))?.diagnostics
  }

  /** Waits until the diagnostics of the present text have these codes, and gives them. */
  async diagnostics(name, codes) {
    const told = () => this.#published.get(this.uri(name))
    const isCurrent = () => told() && told().version === this.#documents.get(name)?.version
    await until(
      () => isCurrent() && JSON.stringify(told().diagnostics.map(({ code }) => code)) === JSON.stringify(codes),
      () => `[${codes}] in ${name}, not ${JSON.stringify(told())}`,
    )
    return told().diagnostics
  }
}
