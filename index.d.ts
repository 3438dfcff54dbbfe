/**
 * How `X<Sub>` relates to `X<Super>`: assignable to it (`covariant`), from it (`contravariant`), neither way
 * (`invariant`), both ways (`bivariant`), or whatever the two arguments are (`independent`).
 */
export type Variance = 'covariant' | 'contravariant' | 'invariant' | 'bivariant' | 'independent'

/** Why the compiler lets something through that is not safe. */
export type Hole = 'method' | 'write' | 'any' | 'conditional' | 'cycle'

/** The kind of a diagnostic. Each has a page under `docs/rules/`. */
export type Code =
  | 'syntax'
  | 'limit'
  | 'unresolved'
  | 'annotation-mismatch'
  | 'annotation-not-allowed'
  | 'variance-mismatch'
  | 'unsound-override'
  | 'unsound-assignment'
  | 'variance-changed'
  | 'assignment-broken'
  | 'unsound-widening'
  | 'bivariant-method'
  | 'missing-annotation'
  | 'strict-annotation'
  | 'order-dependent'

export type Level = 'off' | 'warn' | 'error'

/**
 * How much is known of the harm of a soundness finding: code in the project brings the value to the write or call that
 * does it (`reached`), the types allow it but no certain path was found (`possible`), or no call could fail (`none`).
 */
export type Evidence = 'reached' | 'possible' | 'none'

/** The `code` of a thrown error: a wrong call, a fault in this package, or no binary for this platform. */
export type ErrorCode = 'ERR_TS_VARIANCE_USAGE' | 'ERR_TS_VARIANCE_INTERNAL' | 'ERR_TS_VARIANCE_NO_BINARY'

/** What `ts-variance.config.json` holds. With neither `files` nor `project`, the nearest tsconfig is checked. */
export interface Settings {
  /** Files, folders and globs. The nearest tsconfig supplies the compiler options. */
  files?: readonly string[] | undefined
  /** A tsconfig, or its folder. */
  project?: string | undefined
  /** As in a tsconfig, and overriding it. */
  compilerOptions?: object | undefined
  rules?: Partial<Record<Code, Level>> | undefined
  /** Soundness findings with weaker evidence are left out, and counted in `leftOut`. The default, `none`, keeps all. */
  evidence?: Evidence | undefined
  /** A file written by `ts-variance --update-baseline`. */
  baseline?: string | undefined
  /** The package's entry files, for a baseline or `diff`, where its `package.json` does not lead to them. */
  entries?: readonly string[] | undefined
}

export interface Options extends Settings {
  /** Text in memory. It stands in for `filename` on disk. */
  source?: string | undefined
  filename?: string | undefined
  /** The folder that relative paths start from. By default, that of the process. */
  cwd?: string | undefined
  /** Fill in the `uses` of each type parameter. */
  explain?: boolean | undefined
  /** Leave `declarations` empty, and measure only the variances that a rule needs. With a baseline all are measured. */
  diagnosticsOnly?: boolean | undefined
}

/** The options of a bundler plugin. They override the settings file. */
export interface PluginOptions extends Settings {
  /** The settings file. By default, the nearest `ts-variance.config.json`. */
  config?: string | undefined
  /** The folder that relative paths start from. By default, the bundler's root. */
  cwd?: string | undefined
}

/** A range in a file. The path is absolute. Lines and columns start at 1, and columns count UTF-16 units. */
export interface Place {
  file: string
  line: number
  column: number
  endLine: number
  endColumn: number
}

/** Where a type parameter occurs. */
export interface Use extends Place {
  position: 'input' | 'output' | 'both'
  /** The steps from the declaration inwards. The first is the member's name, where there is one. */
  path: string[]
  /** What hides this use from the compiler. */
  hole?: Hole
}

export interface TypeParameter {
  name: string
  /** What the compiler goes by: the annotation, else the measured variance. */
  variance: Variance
  /** What is safe. Never looser than `variance`. */
  soundVariance: Variance
  annotation?: 'in' | 'out' | 'in out'
  /** The verdict is unmeasurable, unreliable, rests on a type that is not known, or was cut off by a limit. */
  approximate: boolean
  approximateReason?: string
  /** With `explain: true`, the uses behind the verdict, shortest path first. */
  uses?: Use[]
}

/** A generic type, at the place of its name. A merged interface appears once. */
export interface Declaration extends Place {
  /** `Outer.Inner` inside a namespace. */
  name: string
  kind: 'interface' | 'class' | 'alias'
  exported: boolean
  typeParameters: TypeParameter[]
}

/** A replacement in a diagnostic's file. Offsets count UTF-16 units after any byte-order mark. */
export interface Edit {
  start: number
  end: number
  text: string
}

export interface FileChange {
  /** It is never in `node_modules`. */
  file: string
  edits: Edit[]
}

export interface Suggestion {
  message: string
  /** Set if the edits change what the program does, and not only its types. */
  changesBehaviour?: true
}

export interface Diagnostic extends Place {
  code: Code
  severity: 'error' | 'warning'
  message: string
  related: (Place & { message: string })[]
  /** On the three `unsound-*` rules: how much is known of the harm. */
  evidence?: Evidence
  /** Where the evidence is `reached`: each step from the widening, or from where the object is created, to the harm. */
  path?: (Place & { message: string })[]
  /** Edits that never change which programs compile. */
  fix?: Edit[]
  /** Edits that may change which programs compile, best first. */
  suggestions?: (Suggestion & { edits: Edit[] })[]
  /** Suggestions whose edits are in one other file. */
  remoteSuggestions?: (Suggestion & FileChange)[]
  /** Suggestions that edit several files. All the changes of one must be made together. */
  projectSuggestions?: (Suggestion & { changes: FileChange[] })[]
  /** Further details, one sentence each. */
  notes?: string[]
  /** The declaration behind it. Findings with the same code and cause can be mended there together. */
  cause?: Place & { message: string }
  /** On `variance-changed`: what changed. */
  change?: VarianceChange
  /** On `assignment-broken`: what broke. */
  broken?: BrokenAssignment
  /** On those two: a module that imports from the package, and compiles before the change but not after. */
  witness?: string
}

export interface BrokenAssignment {
  /**
   * `argument`: two instances that differ in one type argument no longer fit. `constraint`, `arity`, `default` and
   * `order`: the list of type parameters has changed. `method`: a method has become a property.
   */
  kind: 'argument' | 'constraint' | 'arity' | 'default' | 'order' | 'method'
  /** What users call the type or, for one without a name, its route, such as `open()`. */
  type: string
  parameter?: string
  /** The member at which the assignment fails. */
  member?: string
}

export interface VarianceChange {
  /** What users call the type, which need not be the name of its declaration. */
  type: string
  parameter: string
  before: Variance
  after: Variance
  /** The member that caused it. */
  member?: string
}

/** Plain data, sorted by file and position. */
export interface Report {
  declarations: Declaration[]
  diagnostics: Diagnostic[]
  /** How many findings the `evidence` setting has left out, if any. Those that the baseline accepts are not counted. */
  leftOut?: { possible: number; none: number }
  /** How many widened values have no finding, but were not followed everywhere, if any. `unsound-widening` reports them. */
  partlyFollowed?: number
  /** The JavaScript files that the compiler would check and that were not read, if there are any. */
  skipped?: string[]
  /** The Vue and Svelte components that have a template, which is not read. Like the next two, it is never empty. */
  skippedTemplates?: string[]
  /** The components of other kinds, such as `.astro` and `.mdx`, which are not read at all. */
  skippedComponents?: string[]
  /** The compiler options that are off and so loosen the variances, each with the tsconfigs for which it is off. */
  looseOptions?: { name: 'strictFunctionTypes' | 'strictNullChecks'; tsconfigs: string[] }[]
  /** The baseline's entries that are out of date, if any is: findings that are gone, types that are gone or allow more. */
  stale?: { file: string; entry: string }[]
}

/** `from` and `to` are type expressions, read in the scope of `source` or of `filename`. */
export interface Query extends Options {
  from: string
  to: string
}

export interface Assignability {
  /** The compiler accepts a `from` where a `to` is wanted. */
  assignable: boolean
  /** And that is safe for certain: never where the answer is `approximate`. */
  sound: boolean
  /** The answer rests on a type that is not known, or was cut off by a limit. */
  approximate: boolean
  /** What lets the assignment through, where it is accepted but not safe. */
  holes: Hole[]
  /** The steps to the deciding member, then one sentence. Empty where the assignment is sound for certain. */
  reason: string[]
}

export interface WrapperAnalysis extends Assignability {
  /** Each parameter of `from`, against that of `to`. */
  parameters: { index: number; relation: 'same' | 'wider' | 'narrower' | 'unrelated' }[]
  /** An exported function `wrap(fn, ...narrowers)` that gives a `to`. Absent where none can. */
  code?: string
}

export interface CheckOptions {
  /** Report on just these files. */
  only?: readonly string[] | undefined
}

export interface ProjectFiles {
  /** The files that are reported on. */
  roots: string[]
  /**
   * Every file outside `node_modules` whose change matters: the roots, their imports, tsconfigs, manifests and the
   * baseline. One that is reached through a link is listed under its real path too.
   */
  watched: string[]
  /** The folders in which a new file may matter. */
  directories: string[]
  /** Other paths that were looked for and not found, such as a package that is not installed. */
  missing: string[]
}

/** Keeps parsed files between checks. Each call first notices what changed on disk. */
export interface Project {
  check(options?: CheckOptions): Report
  checkAsync(options?: CheckOptions): Promise<Report>
  /** Lets unsaved text stand in for a file. `null` goes back to the disk. */
  setText(file: string, text: string | null): void
  files(): ProjectFiles
  /** Frees the memory now. Any later call but `close` throws. */
  close(): void
}

/** Reports the variance of each generic type, and the diagnostics. A fault in the code never throws. */
export function checkVariance(source: string, options?: Options): Report
export function checkVariance(options: Options): Report

/** `checkVariance`, off the event loop. */
export function checkVarianceAsync(source: string, options?: Options): Promise<Report>
export function checkVarianceAsync(options: Options): Promise<Report>

/** Says whether the compiler accepts one type as another, whether that is safe, and why. */
export function checkAssignable(query: Query): Assignability

/** Says whether one function type can stand in for another, and writes the wrapper that makes it so. */
export function contravariantWrapper(query: Query): WrapperAnalysis
/** Gives a function that accepts a supertype, by passing its input through `narrow`. */
export function contravariantWrapper<S, A, R, This = unknown>(
  fn: (this: This, input: A) => R,
  narrow: (input: S) => A,
): (this: This, input: S) => R
/** Gives a new function of the same type, which stands in for functions of narrower parameters only. */
export function contravariantWrapper<A extends unknown[], R, This = unknown>(
  fn: (this: This, ...args: A) => R,
): (this: This, ...args: A) => R

/** Opens a project for watch modes and editors. */
export function createProject(options?: Options): Project
