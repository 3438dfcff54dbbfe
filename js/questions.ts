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
  /** A digest of the text of its declaration, which is the same in each copy that the package ships. */
  text: string
}

export interface Break {
  /** The outermost member that forbids `move`. It is private only if all such members are. */
  cause: { move: Move; member: string | null; place: Place | null; isPrivate: boolean } | null
  witnesses: string[]
}

/** In which respects a package is read as its users read it, and not as its own project does. */
export interface Reading {
  isStrict?: boolean
  /** Private members in source files have no types, as in built declarations. */
  isBuilt?: boolean
  /** It is the version that is to refuse the witnesses, so it accepts whatever the compiler might. */
  isNew?: boolean
}

export interface SubjectWay extends Omit<Way, 'isName'> {
  /** The statement that imports its export. */
  import: string
}

/** An exported type, or a result or a callback of a generic function or method. */
export interface Subject extends Pick<ApiType, 'home' | 'text'> {
  ways: SubjectWay[]
  /** The name of the type, or of the last function or member on its route. */
  place: Place
  isName: boolean
  /** Whether it is about a member that another public type declares. */
  isInherited: boolean
  parameters: { name: string; place: Place | null; text: string; hasDefault: boolean }[]
  methods: string[]
  /** Its properties that hold a function, and are not methods. */
  properties: { name: string; place: Place | null }[]
  /** For a subject without a name, a digest of how it is made of named types. */
  composition: string | null
}

/** The text of a type. It may mention the constant `holder`, whose type is then given too. */
export interface Instance {
  text: string
  holder: string | null
}

/** What a trial is about: the position of a type parameter, or the name of a method. */
export interface Topic {
  kind: 'argument' | 'form' | 'default' | 'order' | 'method'
  about?: number | string
}

export interface WrittenSuite {
  instances: Instance[]
  /** Their sides are positions in `instances`. */
  trials: (Topic & { source: number; target: number })[]
  isCutOff: boolean
}

/** A module that imports from a package. */
export interface Module {
  text: string
  /** The names of two constants for each assignment. Their types are its source and its target. */
  assignments: [string, string][]
  /** The file that each specifier leads to. */
  modules: Record<string, string | undefined>
  /** With this, an assignment counts as compiling only if it does wherever the compiler enters a cycle of types. */
  isApproximate: boolean
  /** Its assignments are trials of one type parameter, which are many, and so get few steps. */
  isTrial?: boolean
}

/** `tooMany`, `tooFew` and `constraint` are faults in the type arguments of one side. `limit` means that the work was cut off. */
export type Result = 'compiles' | 'fails' | 'tooMany' | 'tooFew' | { constraint: number } | 'limit'

export interface Blame {
  /** The outermost member on the way to the fault. */
  member: string | null
  place: Place | null
  /** The positions of the suspects that the break comes through. It is empty if the break has a cause of its own. */
  through: number[]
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

type Wanted = { key: string; parameters: number[]; methods: string[] }
type Suspected = { at: Place | undefined; witness: Module | undefined; probe: [number, Move] | undefined }

export type GateRequest =
  // With `deep`, installed dependencies are parsed to look for gaps too.
  | { kind: 'unread'; only?: readonly string[] | undefined; deep: boolean }
  | { kind: 'entries'; from: string; conditions: string[] | undefined }
  | { kind: 'anchors'; only: string[]; places: Place[] }
  | { kind: 'api'; only: string[]; package: Package; within: string[] | undefined }
  | { kind: 'breaks'; only: string[]; package: Package; changes: Tightening[]; most: number }
  | { kind: 'subjects'; only: string[]; package: Package; reading: Reading; within: string[] | undefined }
  | { kind: 'trials'; only: string[]; package: Package; reading: Reading; wanted: Wanted[]; few: boolean }
  | { kind: 'verify'; only: string[]; reading: Reading; witnesses: Module[] }
  | { kind: 'blame'; only: string[]; reading: Reading; suspects: Suspected[] }

/** The answer to each kind of request. From `api` on, there is one answer for each program that has an entry point. */
export interface GateAnswers {
  unread: Gap[]
  entries: { condition: string; entries: { subpath: string; file: string; source: string | null }[] }[]
  anchors: (Anchor | null)[]
  api: { types: ApiType[]; files: string[] }[]
  breaks: (Break | null)[][]
  subjects: Subject[][]
  trials: (WrittenSuite | null)[][]
  verify: ((Result | null)[] | null)[][]
  blame: (Blame | null)[][]
}

export function placeOf({ file, line, column, endLine, endColumn }: Place): Place {
  return { file, line, column, endLine, endColumn }
}

export function placeKey({ file, line, column }: Place): string {
  return `${file}:${line}:${column}`
}
