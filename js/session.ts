// The addon's session, with types for its requests and answers. src/request.rs has the other side.
import path from 'node:path'
import type {
  Assignability,
  Declaration,
  Diagnostic,
  Options,
  Place,
  ProjectFiles,
  Report,
  TypeParameter,
  WrapperAnalysis,
} from '../index.js'
import { loadAddon, type NativeSession } from './addon.js'
import { hasRoomForThread } from './address-space.js'
import type { CureAnswer, CureRequest, PlacedError } from './causes.js'
import { codedError, isRecord, messageOf, usageError } from './errors.js'
import { expectEvidence } from './evidence.js'
import { blamePlugAndPlay, isDueToPlugAndPlay, PLUG_N_PLAY } from './plug-n-play.js'
import type { GateAnswers, GateRequest } from './questions.js'
import type { SpeedupAnswers, SpeedupRequest } from './speedup-questions.js'

export interface SessionOptions extends Options {
  /** Files that the roots import, outside `node_modules`, are roots too. */
  follow?: boolean
  /** Also reports what the compiler refuses only if it meets a cycle of types in a certain order. */
  worstOrder?: boolean
  /** Skips the search for cures. It is for a host that would not show them. */
  withoutCures?: boolean
  /** For each of `compilerOptions` that a settings file gives, its folder. Paths in the others start from `cwd`. */
  optionFolders?: Record<string, string> | undefined
}

export interface Explanations {
  explanations: { declaration: Declaration; advice: { parameter: string; message: string }[] }[]
  /** The source line of each use, by file and line number. */
  excerpts: Record<string, Record<string, string>>
}

/** A type parameter, at the place of its name. */
export interface PlacedParameter {
  place: Place
  parameter: TypeParameter
}

/** A generic type that is named at `place`. Where the name is that of a parameter of it, `parameter` is the index. */
export interface TypeAt {
  place: Place
  declaration: Declaration
  parameter?: number
}

/** The paths that a session has accessed. They are not resolved, so any segment may be a symbolic link. */
export interface Footprint {
  /** Files whose content was read. */
  read: string[]
  /** Folders in which any name may matter. They need not exist. */
  listed: string[]
  /** Paths that were looked for one by one, and are there. */
  found: string[]
  /** Paths that were looked for one by one, and are not there. */
  missing: string[]
}

/** Why a text does not parse. */
export type Fault = Omit<Diagnostic, 'severity' | 'related'>

export interface Answers extends GateAnswers, SpeedupAnswers {
  check: Report
  ahead: null
  files: ProjectFiles
  footprint: Footprint
  assignable: Assignability
  wrapper: WrapperAnalysis
  explain: Explanations
  parameters: PlacedParameter[]
  typeAt: TypeAt | null
  explainAt: Explanations
  explainErrors: (Diagnostic | null)[]
  fault: Fault | null
  cure: CureAnswer
  tsconfigs: string[]
}

/** A request first notices what changed on disk, unless `refresh` is false. */
export type Request = { refresh?: boolean } & (
  | { kind: 'check'; only?: readonly string[] | undefined }
  // Starts to check the neighbours of these in the background, for the sake of `recall`.
  | { kind: 'ahead'; only: readonly string[] }
  | { kind: 'files' }
  // Covers all requests so far, including those that failed.
  | { kind: 'footprint' }
  | { kind: 'parameters'; file: string }
  | { kind: 'typeAt'; file: string; position: [line: number, column: number] }
  // Column 0 stands for the whole line.
  | { kind: 'explainAt'; file: string; position: [line: number, column: number] }
  // For each of the compiler's errors, the mismatch that explains it. `only` has their files.
  | { kind: 'explainErrors'; only: readonly string[]; errors: readonly PlacedError[] }
  // Why `text` does not parse as `file`.
  | { kind: 'fault'; file: string; text: string }
  | { kind: 'assignable' | 'wrapper'; from: string; to: string }
  | { kind: 'explain'; name: string; from?: string | undefined }
  // The tsconfigs of the root files.
  | { kind: 'tsconfigs' }
  | CureRequest
  | GateRequest
  | SpeedupRequest
)

/** The addon tells the kind of an error by the start of its message. */
function rethrow(error: unknown, cwd: string): never {
  const [, kind, message] = /^(usage|internal): (.*)/s.exec(messageOf(error)) ?? []
  if (!message) throw error
  if (kind === 'internal') throw codedError('ERR_TS_VARIANCE_INTERNAL', message)
  if (isDueToPlugAndPlay(message, path.resolve(cwd))) throw usageError(`${message}: ${PLUG_N_PLAY}`)
  const { adviceOnConfig } = require('./missing-config.js') as typeof import('./missing-config.js')
  const advice = adviceOnConfig(message, process.cwd())
  throw usageError(advice ? `${message}; ${advice}` : message)
}

function guarded<T>(cwd: string, call: () => T): T {
  try {
    return call()
  } catch (error) {
    rethrow(error, cwd)
  }
}

export function expectOptions<T>(options: T): T {
  if (!isRecord(options)) throw usageError('the options must be an object')
  return options
}

/** Half a surrogate pair is not valid in JSON. Its replacement has the same length. */
function serialise(value: object): string {
  try {
    return JSON.stringify(value, (_, field: unknown) => (typeof field === 'string' ? field.toWellFormed() : field))
  } catch (error) {
    throw usageError(`the options must be plain data: ${messageOf(error)}`)
  }
}

function parseAnswer<R extends Request>(request: R, json: string): Answers[R['kind']] {
  const answer: unknown = JSON.parse(json)
  if (request.kind === 'check') blamePlugAndPlay((answer as Report).diagnostics)
  return answer as Answers[R['kind']]
}

/** The native session, with types and error codes. It applies neither a baseline nor the `evidence` setting. */
export class Session {
  readonly #cwd: string
  #native: NativeSession | undefined

  constructor(options: SessionOptions) {
    expectEvidence(options.evidence)
    const json = serialise({ ...options, baseline: undefined, evidence: undefined })
    this.#cwd = typeof options.cwd === 'string' ? options.cwd : ''
    this.#native = guarded(this.#cwd, () => new (loadAddon().Session)(json))
  }

  #call<T>(call: (native: NativeSession) => T): T {
    const native = this.#native
    if (!native) throw usageError('the project is closed')
    return guarded(this.#cwd, () => call(native))
  }

  ask<R extends Request>(request: R): Answers[R['kind']] {
    const answer = this.#call((native) => native.run(serialise(request)))
    return parseAnswer(request, answer)
  }

  async askAsync<R extends Request>(request: R): Promise<Answers[R['kind']]> {
    const answer = this.#call((native) => native.runAsync(serialise(request), hasRoomForThread()))
    return parseAnswer(request, await answer.catch((error: unknown) => rethrow(error, this.#cwd)))
  }

  /** The cached diagnostics of a file, if they were computed for this text and were still valid at the last check. */
  recall(file: string, text: string): Diagnostic[] | undefined {
    const known = this.#call((native) => native.recall(file, text))
    if (known === null) return undefined
    const diagnostics = known === '[]' ? [] : (JSON.parse(known) as Diagnostic[])
    blamePlugAndPlay(diagnostics)
    return diagnostics
  }

  setText(file: string, text: string | null): void {
    this.#call((native) => native.setText(file, text))
  }

  close(): void {
    this.#native?.close()
    this.#native = undefined
  }
}

type Closable = { close(): void }

/** Calls `use`, then closes its argument. */
export function closing<C extends Closable, T>(resource: C, use: (resource: C) => T): T {
  try {
    return use(resource)
  } finally {
    resource.close()
  }
}

export async function closingAsync<C extends Closable, T>(resource: C, use: (resource: C) => Promise<T>): Promise<T> {
  try {
    return await use(resource)
  } finally {
    resource.close()
  }
}
