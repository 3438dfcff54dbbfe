// The hooks for webpack and Rspack.
import fs from 'node:fs'
import { isError } from '../collections.js'
import { describe, innerDirectories, NAME, type Checker } from './checker.js'

/** What the two hosts' compilations have in common. */
interface Compilation {
  hooks: { finishModules: { tapPromise(name: string, run: (modules: Iterable<object>) => Promise<void>): void } }
  errors: { push(error: Error): unknown }
  warnings: { push(warning: Error): unknown }
  fileDependencies: { add(file: string): unknown }
  missingDependencies: { add(file: string): unknown }
  contextDependencies: { add(folder: string): unknown }
}

interface Compiler {
  context: string
  hooks: {
    thisCompilation: { tap(name: string, run: (compilation: Compilation) => void): void }
    shutdown: { tap(name: string, run: () => void): void }
  }
}

/** The stack would show this plugin, not the user's code. */
function toError(message: string, fields: object = {}): Error {
  return Object.assign(new Error(message), { name: NAME, stack: '', hideStack: true }, fields)
}

export function setUpWebpack(compiler: Compiler, checker: Checker): void {
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    compilation.hooks.finishModules.tapPromise(NAME, async (modules) => {
      const resources = [...modules].flatMap((module) => (module as { resource?: string }).resource ?? [])
      const findings = await checker.check(compiler.context, resources)
      const { diagnostics, failure, watched, view } = findings
      for (const file of watched)
        (fs.existsSync(file) ? compilation.fileDependencies : compilation.missingDependencies).add(file)
      for (const folder of innerDirectories(findings)) compilation.contextDependencies.add(folder)
      if (failure) compilation.errors.push(toError(`${NAME}: ${failure.message}`))
      for (const diagnostic of diagnostics) {
        const list = isError(diagnostic) ? compilation.errors : compilation.warnings
        list.push(toError(describe([diagnostic], view), { file: view.place(diagnostic) }))
      }
    })
  })
  compiler.hooks.shutdown.tap(NAME, () => checker.close())
}
