// Chooses the compiler to measure, and runs it without letting it write to the project.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { attempt, isRecord, usageError } from '../../errors.js'
import { parseJsonc } from '../../files/jsonc.js'
import { ancestors, displayPath, isFile } from '../../files/paths.js'
import { resolvePath } from '../../files/resolve.js'
import { commandIn, declaredPackages, installationOf, installCommand } from '../../packages.js'
import type { CompilerError } from '../compiler-output.js'
import { compilerIn, findCompiler, runCompiler, type Compilation, type Compiler } from '../project-compiler.js'
import { cleanUpOnSignal } from '../signals.js'
import { note, withProgress } from '../terminal.js'
import { readTrace, type Trace } from './trace.js'

const majorOf = ({ version }: Compiler): number => Number.parseInt(version)

/** The compilers that the manifests in `folder` and above it declare, under any name: `"ts7": "npm:typescript@7"`. */
function declaredCompilers(folder: string): Compiler[] {
  const names = [...declaredPackages(folder).keys()]
  const homes = ancestors(folder).flatMap((above) => names.map((name) => path.join(above, 'node_modules', name)))
  return homes.flatMap((home) => compilerIn(home) ?? [])
}

function newest(compilers: (Compiler | undefined)[]): Compiler | undefined {
  return compilers.filter((it) => it !== undefined).sort((a, b) => majorOf(b) - majorOf(a))[0]
}

function compilerOnPath(): Compiler | undefined {
  const commands = (process.env.PATH ?? '').split(path.delimiter).map((folder) => path.resolve(folder, 'tsc'))
  const command = commands.find((file) => attempt(() => isFile(file)))
  // The command is a link into the package, or a script in a folder above it.
  return command === undefined ? undefined : findCompiler(path.dirname(fs.realpathSync(command)))
}

/**
 * The project's own compiler. A project that declares none is compiled with the `tsc` on the PATH, or else with the
 * newest compiler that is installed beside this package, and `advice` says so.
 */
export function chooseCompiler(folder: string): Compiler & { advice?: string } {
  const own = findCompiler(folder) ?? newest(declaredCompilers(folder))
  if (!own && declaredPackages(folder).has('typescript')) {
    throw usageError(`the project's TypeScript is not installed; run ${installCommand(folder, process.cwd())}`)
  }
  const { manager, root = folder } = installationOf(folder)
  const install = (what: string): string => commandIn(`${manager.add} ${what}`, root, process.cwd())
  const compiler = own ?? compilerOnPath() ?? newest([findCompiler(__dirname), ...declaredCompilers(__dirname)])
  if (!compiler) throw usageError(`\`speedup\` measures a compiler, and found none; run ${install('typescript')}`)
  if (majorOf(compiler) < 5) {
    const found = `and found ${compiler.version}; run ${install('typescript@latest')}`
    throw usageError(`\`speedup\` needs TypeScript 5 or later, ${found}`)
  }
  if (own) return own
  const used = `The project has no TypeScript of its own, so the one in ${path.dirname(path.dirname(compiler.script))}`
  return { ...compiler, advice: `${used} was measured. To install one, run ${install('typescript')}.` }
}

export interface Cost {
  instantiations: number
  /**
   * Comparing types can take long without instantiating any, which this count shows: memory allocations in TypeScript 7,
   * and cached comparisons before that. Unlike the time, it is all but the same on every run.
   */
  otherWork: number
  /** The time of the check alone, on one thread. */
  seconds: number
}

/** A count that falls by less saves the compiler about a millisecond at most. */
const LEAST_SAVING = 500

/** How many times less work there is afterwards, by the count that falls most, less any rise of the other. */
export function gainOf(before: Cost, after: Cost): number {
  const ratios = (['instantiations', 'otherWork'] as const).map((count) =>
    Math.abs(before[count] - after[count]) < LEAST_SAVING ? 1 : before[count] / Math.max(1, after[count]),
  )
  return Math.max(...ratios) * Math.min(1, ...ratios)
}

export interface Measurement {
  cost: Cost
  /** The path in `file` is absolute. An error that has no place has an empty one. */
  errors: (CompilerError & { message: string })[]
}

function costIn({ output }: Compilation, { version }: Compiler): Cost {
  const [, instantiations] = /^Instantiations: +(\d+)/m.exec(output) ?? []
  const [, otherWork = 0] = /^(?:Memory allocs|Assignability cache size): +(\d+)/m.exec(output) ?? []
  const [, seconds = 0] = /^Check time: +([\d.]+)s/m.exec(output) ?? []
  if (instantiations === undefined) throw usageError(`TypeScript ${version} did not say what its check cost`)
  return { instantiations: Number(instantiations), otherWork: Number(otherWork), seconds: Number(seconds) }
}

function errorsIn({ errors, otherErrors }: Compilation): Measurement['errors'] {
  return [
    ...otherErrors.map((message) => {
      return { file: '', line: 0, column: 0, code: Number(/TS(\d+)/.exec(message)?.[1] ?? 0), message }
    }),
    ...errors.map(({ error, found, lines }) => {
      return { ...error, file: resolvePath(found ?? error.file), message: lines[0]?.bare ?? '' }
    }),
  ]
}

async function inTemporaryFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'ts-variance-'))
  const remove = cleanUpOnSignal(() => attempt(() => fs.rmSync(folder, { recursive: true, force: true })))
  return use(folder).finally(remove)
}

/** A run can take minutes, so where there is no terminal for a progress line, each leaves a line in the log. */
function announce<T>(label: string, work: Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) note(`${label}…`)
  return withProgress(label, work)
}

export async function listFiles(compiler: Compiler, tsconfig: string): Promise<string[]> {
  const { output } = await runCompiler(compiler, ['-p', tsconfig, '--listFilesOnly'])
  return output.split(/\r?\n/).flatMap((line) => (path.isAbsolute(line) ? [resolvePath(line)] : []))
}

/** One tsconfig, and the compiler for it. */
export class Runner {
  private constructor(
    readonly compiler: ReturnType<typeof chooseCompiler>,
    readonly tsconfig: string,
    /** The tsconfig as the compiler reads it, with all that it extends. */
    readonly config: { options: Record<string, unknown>; references: string[]; include: unknown[] },
    /** The files of the program at the start, with those of dependencies. */
    readonly files: string[],
  ) {}

  static async open(tsconfig: string): Promise<Runner> {
    const compiler = chooseCompiler(path.dirname(tsconfig))
    const shown = await runCompiler(compiler, ['-p', tsconfig, '--showConfig'])
    const config = attempt(() => parseJsonc(shown.output))
    if (!isRecord(config)) {
      const [{ message = shown.output.trim() } = {}] = errorsIn(shown)
      throw usageError(`TypeScript ${compiler.version} cannot read ${displayPath(process.cwd(), tsconfig)}: ${message}`)
    }
    const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])
    const references = listOf(config.references).flatMap((it) => (isRecord(it) ? [String(it.path)] : []))
    const options = isRecord(config.compilerOptions) ? config.compilerOptions : {}
    return new Runner(
      compiler,
      tsconfig,
      { options, references, include: listOf(config.include) },
      await listFiles(compiler, tsconfig),
    )
  }

  /** A full check, even in an incremental project. With one checker, the counts are the same on every run. */
  async #check(folder: string, more: string[]): Promise<Measurement> {
    const { incremental, composite, emitDeclarationOnly, noCheck } = this.config.options
    const compilation = await runCompiler(this.compiler, [
      ...['-p', this.tsconfig, '--noEmit', '--extendedDiagnostics', ...more],
      ...(incremental || composite ? ['--tsBuildInfoFile', path.join(folder, 'check.tsbuildinfo')] : []),
      ...(emitDeclarationOnly ? ['--emitDeclarationOnly', 'false'] : []),
      ...(noCheck ? ['--noCheck', 'false'] : []),
      ...(majorOf(this.compiler) >= 7 ? ['--singleThreaded'] : []),
    ])
    return { errors: errorsIn(compilation), cost: costIn(compilation, this.compiler) }
  }

  measure(label: string, more: string[] = []): Promise<Measurement> {
    return inTemporaryFolder((folder) => announce(label, this.#check(folder, more)))
  }

  /** Writing a trace adds to the compiler's counts, so those come from `measure`. */
  trace(label: string): Promise<Trace & { errorCount: number }> {
    const traceInto = async (folder: string): Promise<Trace & { errorCount: number }> => {
      const { cost, errors } = await this.#check(folder, ['--generateTrace', folder])
      const trace = await readTrace(folder, cost.seconds, this.files)
      if (trace) return { ...trace, errorCount: errors.length }
      const name = `TypeScript ${this.compiler.version}`
      if (!errors[0]) throw usageError(`${name} wrote no trace of its check`)
      throw usageError(`${name} stopped before it checked any types: ${errors[0].message}`)
    }
    return inTemporaryFolder((folder) => announce(label, traceInto(folder)))
  }
}
