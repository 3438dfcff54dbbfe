// The requests that `diff` and baselines send to the addon, and their answers. src/gate implements them.
import type { Code, Declaration, Place } from '../index.js'

/** An assignment between two instances of a type: to a wider argument, a narrower one, or any other. */
export type Move = 'widen' | 'narrow' | 'unrelated'

/** A module that users import. */
export interface Entry {
  specifier: string
  file: string
}

export interface Package {
  entries: Entry[]
  /** The folder of its own files. With it, the types that its exports only hand out are looked for too. */
  folder?: string
}

/** One way to reach a type: a name that imports it, or a route through the signature of an export. */
export interface Way {
  /** Identifies the way across versions. */
  key: string
  /** The form that messages show: `Db`, or `Db.select()`. */
  path: string
  isName: boolean
}

export interface ApiType {
  declaration: Declaration
  /** The file that declares it or, for a dependency's type, the entry point that re-exports it. */
  home: string
  ways: Way[]
}

export interface Break {
  /** The outermost member that forbids `move`. It is private only if all such members are. */
  cause: { move: Move; member: string | null; place: Place | null; isPrivate: boolean } | null
  witnesses: string[]
}

export interface Anchor {
  /** The declarations and members around the code, outermost first. */
  path: string[]
  /** The start of the code, without its layout, and with parameters as numbers. */
  text: string
  /** The names of those parameters. */
  parameters: string[]
}

export interface Tightening {
  at: Place
  index: number
  lost: Move[]
  arity: number
  keys: string[] | undefined
  isRecorded: boolean
}

/** Something that could not be read. The types in it are unknown, which is not the same as gone. */
export interface Gap extends Place {
  kind: 'file' | 'folder' | 'tsconfig' | 'manifest'
  code: Code
  message: string
  /** Whether the requested files need it themselves, as opposed to its being inside an installed dependency. */
  isNeeded: boolean
}

export type GateRequest =
  // With `deep`, installed dependencies are parsed to look for gaps too.
  | { kind: 'unread'; only?: readonly string[] | undefined; deep: boolean }
  | { kind: 'entries'; from: string }
  | { kind: 'anchors'; only: string[]; places: Place[] }
  | { kind: 'api'; only: string[]; package: Package; within: string[] | undefined }
  | { kind: 'breaks'; only: string[]; package: Package; changes: Tightening[]; most: number }
  | { kind: 'verify'; only: string[]; witnesses: { text: string; modules: object; isApproximate: boolean }[] }

/** The answer to each kind of request. The last three have one answer for each program that has an entry point. */
export interface GateAnswers {
  unread: Gap[]
  entries: { condition: string; entries: { subpath: string; file: string; source: string | null }[] }[]
  anchors: (Anchor | null)[]
  api: { types: ApiType[]; files: string[] }[]
  breaks: (Break | null)[][]
  verify: ('compiles' | 'fails' | null)[][]
}

export function placeOf({ file, line, column, endLine, endColumn }: Place): Place {
  return { file, line, column, endLine, endColumn }
}

export function placeKey({ file, line, column }: Place): string {
  return `${file}:${line}:${column}`
}
