// Holds the open documents and the projects that check them. Calls must not overlap, so the server makes them through
// its queue.
import fs from 'node:fs'
import path from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Location, Position, TextDocumentItem } from 'vscode-languageserver'
import type { Diagnostic, Place, PluginOptions, Project, Report } from '../../index.js'
import { answerAsync } from '../asking.js'
import { identify, type Identified } from '../baseline/findings.js'
import { SOURCE_FILE } from '../files/paths.js'
import { openProject } from '../project.js'
import {
  Session,
  type Fault,
  type Footprint,
  type PlacedParameter,
  type SessionOptions,
  type TypeAt,
} from '../session.js'
import { loadSettings, type LoadedSettings } from '../settings.js'
import { footprintOf } from '../watch/footprint.js'
import { OpenDocument } from './document.js'

const EXTENSIONS: Record<string, string> = { typescript: 'ts', typescriptreact: 'tsx', vue: 'vue', svelte: 'svelte' }

interface OpenProject {
  session: Session
  /** The same session, with the baseline. */
  project: Project
  options: SessionOptions
  /** The unsaved texts that the session has, by file. */
  texts: Map<string, string>
}

/** Imports of linked packages lead to real paths, so an open file must have its real path too. */
function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file)
  } catch {
    const folder = path.dirname(file)
    return folder === file ? file : path.join(realPath(folder), path.basename(file))
  }
}

/** The folder whose settings govern a file. For a dependency, that is the one that it is installed in. */
function homeOf(file: string): string {
  return path.dirname(file.replace(/(?<=[\\/]node_modules)[\\/].*/, ''))
}

export class Workspace {
  /** The open documents, by URI. */
  readonly documents = new Map<string, OpenDocument>()
  /** Where a text that has never been saved is taken to be. */
  root = process.cwd()
  /** The open projects, keyed by their options as JSON. */
  readonly #projects = new Map<string, OpenProject>()
  readonly #owners = new Map<OpenDocument, OpenProject>()
  /** Says whether a text parses. It has no files, so a broken tsconfig does not stop it. */
  #parser: Session | undefined
  #untitled = 0

  /** `settings` override each project's settings file. Their paths must be absolute. */
  constructor(readonly settings: PluginOptions) {}

  /** Ignores documents that are not TypeScript, and virtual ones such as an old revision of a file. */
  open(item: TextDocumentItem): void {
    this.close(item.uri)
    const file = item.uri.startsWith('file:')
      ? realPath(fileURLToPath(item.uri))
      : // The name starts with a dot, so that no wildcard in a tsconfig matches it.
        item.uri.startsWith('untitled:') &&
        path.join(realPath(this.root), `.untitled-${++this.#untitled}.${EXTENSIONS[item.languageId]}`)
    if (file && SOURCE_FILE.test(file)) this.documents.set(item.uri, new OpenDocument(item, file))
  }

  close(uri: string): void {
    const open = this.documents.get(uri)
    if (!open) return
    this.documents.delete(uri)
    this.#owners.delete(open)
    this.#closeUnused()
  }

  async typeAt(open: OpenDocument, position: Position): Promise<TypeAt | null> {
    const { session } = await this.#prepare(open)
    const place = open.analysed.placeOf(position)
    return place ? session.askAsync({ kind: 'typeAt', file: open.file, position: [place.line, place.column] }) : null
  }

  async parameters(open: OpenDocument): Promise<PlacedParameter[]> {
    const { session } = await this.#prepare(open)
    return session.askAsync({ kind: 'parameters', file: open.file })
  }

  /** The report on the analysed text. Where that is an older one, `fault` says what is wrong with the latest. */
  async check(open: OpenDocument): Promise<Report & { fault: Diagnostic | undefined }> {
    const { project, options } = await this.#prepare(open)
    const { declarations, diagnostics } = await project.checkAsync({ only: [open.file] })
    const fault = open.analysed === open.latest ? undefined : open.fault
    const level = fault && options.rules?.[fault.code]
    const severity = level === 'warn' ? 'warning' : 'error'
    return {
      declarations,
      diagnostics: diagnostics.filter(({ file }) => file === open.file),
      fault: fault && level !== 'off' ? { ...fault, related: [], severity } : undefined,
    }
  }

  /** How a baseline would record a finding of the last check of `open`. */
  async identify(open: OpenDocument, found: Diagnostic): Promise<Identified[]> {
    return answerAsync(identify(this.#projectOf(open).session, [found]))
  }

  /** The files and folders on which the answers about the open documents depend. */
  footprint(): Footprint {
    const homes = new Set([...this.documents.values()].map(({ file }) => homeOf(file)))
    const loaded = [...homes].map((cwd) => ({ ...this.settings, cwd }))
    return footprintOf(loaded, [...new Set(this.#owners.values())])
  }

  /** A place as the editor knows it. A place in the standard library has no location, since it is not on disk. */
  locate(place: Place): Location | undefined {
    const open = [...this.documents.values()].find(({ file }) => file === place.file)
    if (open) {
      const range = open.analysed.rangeOf(place)
      return range && { uri: open.document.uri, range }
    }
    if (!path.isAbsolute(place.file)) return undefined
    const start = { line: place.line - 1, character: place.column - 1 }
    const end = { line: place.endLine - 1, character: place.endColumn - 1 }
    return { uri: pathToFileURL(place.file).href, range: { start, end } }
  }

  /** The project of a document, with a text for each open document: the latest that parses. */
  async #prepare(open: OpenDocument): Promise<OpenProject> {
    for (const other of this.documents.values()) await other.settle((text) => this.faultIn(other.file, text))
    const owner = this.#projectOf(open)
    const wanted = new Map([...this.documents.values(), open].map(({ file, analysed }) => [file, analysed.text]))
    for (const file of new Set([...owner.texts.keys(), ...wanted.keys()])) {
      if (owner.texts.get(file) !== wanted.get(file)) owner.session.setText(file, wanted.get(file) ?? null)
    }
    owner.texts = wanted
    return owner
  }

  /** Why `text` does not parse as `file`, or `null` if it does. */
  faultIn(file: string, text: string): Promise<Fault | null> {
    this.#parser ??= new Session({ files: [] })
    return this.#parser.askAsync({ kind: 'fault', file, text })
  }

  /** The settings are read each time, since a settings file may be added, changed or removed. */
  settingsOf({ file }: OpenDocument): LoadedSettings {
    return loadSettings({ ...this.settings, cwd: homeOf(file) })
  }

  #projectOf(open: OpenDocument): OpenProject {
    const settings = this.settingsOf(open).options
    // A session finds the tsconfig of each file that it is asked about, so projects with the same settings share one.
    const files = settings.project === undefined ? [] : undefined
    const options = { ...settings, cwd: path.parse(open.file).root, files }
    const key = JSON.stringify(options)
    let owner = this.#projects.get(key)
    if (!owner) {
      const session = new Session(options)
      owner = { session, project: openProject(options, session), options, texts: new Map() }
      this.#projects.set(key, owner)
    }
    this.#owners.set(open, owner)
    this.#closeUnused()
    return owner
  }

  /** The newest project stays, since an editor often closes one file just before it opens the next. */
  #closeUnused(): void {
    const used = new Set(this.#owners.values())
    for (const [key, owner] of [...this.#projects].slice(0, -1)) {
      if (used.has(owner)) continue
      owner.project.close()
      this.#projects.delete(key)
    }
  }
}
