// Finds the TypeScript compiler that a project has installed, and runs it.
import { spawn } from 'node:child_process'
import path from 'node:path'
import { isRecord, usageError } from '../errors.js'
import { ancestors, isFile } from '../files/paths.js'
import { manifestIn } from '../packages.js'
import { OutputReader, type Block } from './compiler-output.js'
import { cleanUpOnSignal } from './signals.js'

export interface Compiler {
  version: string
  /** The script that starts it. */
  script: string
}

export interface Compilation {
  /** The errors that have a place in a file. */
  errors: Block[]
  /** The lines of the other errors, such as one about an unknown option. */
  otherErrors: string[]
  output: string
}

/** The packages that have a compiler, each with the name of its command. */
const PACKAGES = [
  ['typescript', 'tsc'],
  ['@typescript/native-preview', 'tsgo'],
] as const

/**
 * The compiler in the folder of an installed package. The package is recognised by `installedAs` if that is given, and
 * otherwise by the name in its own manifest.
 */
export function compilerIn(home: string, installedAs?: string): Compiler | undefined {
  const { name, version, bin } = manifestIn(home)
  const [, command = ''] = PACKAGES.find(([known]) => known === (installedAs ?? name)) ?? []
  const script = isRecord(bin) && typeof bin[command] === 'string' && path.join(home, bin[command])
  return script && isFile(script) && typeof version === 'string' ? { version, script } : undefined
}

/** The compiler that is installed nearest to `folder`. */
export function findCompiler(folder: string): Compiler | undefined {
  for (const above of ancestors(folder)) {
    for (const [name] of PACKAGES) {
      const compiler = compilerIn(path.join(above, 'node_modules', name), name)
      if (compiler) return compiler
    }
  }
  return undefined
}

/** Runs the compiler in the current folder. It is an error if the compiler crashes or fails without saying why. */
export async function runCompiler({ version, script }: Compiler, args: string[]): Promise<Compilation> {
  const child = spawn(process.execPath, [script, '--pretty', 'false', ...args], { stdio: ['ignore', 'pipe', 'pipe'] })
  const stop = cleanUpOnSignal(() => child.kill())
  let [output, complaint] = ['', '']
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output += text))
  child.stderr.setEncoding('utf8').on('data', (text: string) => (complaint += text))
  const status = await new Promise<number | null>((resolve, reject) => {
    child.on('error', reject).on('close', resolve)
  }).finally(stop)

  const reader = new OutputReader()
  const lines = output.split(/(?<=\n)/).map((text) => reader.read(text))
  const errors = lines.flatMap((line) => (line.block?.lines[0] === line ? [line.block] : []))
  const otherErrors = lines.filter(({ isError, block }) => isError && !block).map(({ bare }) => bare)
  // The compiler ends with 1 or 2 when it has found errors. Node and Go use those for a crash too, but then say more.
  const hasFinished = status === 0 || ((status === 1 || status === 2) && errors.length + otherErrors.length > 0)
  if (!hasFinished || /^(?:FATAL ERROR|fatal error|panic): /m.test(complaint)) {
    const [reason = `its status was ${status}`] = /^.*(?:error|panic).*$/im.exec(complaint) ?? []
    throw usageError(`TypeScript ${version} did not finish: ${reason}`)
  }
  return { errors, otherErrors, output }
}
