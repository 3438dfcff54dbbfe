// The hooks for webpack and Rspack.
import fs from 'node:fs'
import { isError } from '../collections.js'
import { describe, NAME, tooOld, type Checker } from './checker.js'

/** What the two hosts' compilations have in common. */
interface Compilation {
  hooks: { finishModules: { tapPromise(name: string, run: (modules: Iterable<object>) => Promise<void>): void } }
  errors: { push(error: Error): unknown }
  warnings: { push(warning: Error): unknown }
  fileDependencies: { add(file: string): unknown }
  missingDependencies: { add(file: string): unknown }
}

interface Compiler {
  context: string
  /** Set in watch mode. */
  watching?: { invalidate(): void } | undefined
  hooks: {
    thisCompilation: { tap(name: string, run: (compilation: Compilation) => void): void }
    watchRun: { tap(name: string, run: () => void): void }
    watchClose: { tap(name: string, run: () => void): void }
    shutdown?: { tap(name: string, run: () => void): void }
  }
}

/** Makes an error without a stack, which would show this plugin and not the user's code. */
function toError(message: string, fields: object = {}): Error {
  return Object.assign(new Error(message), { name: NAME, stack: '', hideStack: true }, fields)
}

/** A module's path, unescaped. webpack puts `\0` before `#`, and Rspack a zero-width space before `#` and `?`. */
function resourceOf({ resource }: { resource?: string }): string[] {
  return resource ? [resource.replaceAll('\0#', '#').replace(/\u200b(?=[#?])/g, '')] : []
}

export function setUpWebpack(compiler: Compiler, checker: Checker): void {
  if (!compiler.hooks.shutdown) throw tooOld('webpack 5.17')
  compiler.hooks.thisCompilation.tap(NAME, (compilation) => {
    compilation.hooks.finishModules.tapPromise(NAME, async (modules) => {
      const resources = [...modules].flatMap(resourceOf)
      const { diagnostics, failure, watched, view } = await checker.check(compiler.context, resources)
      for (const file of watched)
        (fs.existsSync(file) ? compilation.fileDependencies : compilation.missingDependencies).add(file)
      if (failure) compilation.errors.push(toError(`${NAME}: ${failure.message}`))
      for (const diagnostic of diagnostics) {
        const list = isError(diagnostic) ? compilation.errors : compilation.warnings
        list.push(toError(describe([diagnostic], view), { file: view.place(diagnostic) }))
      }
    })
  })
  compiler.hooks.watchRun.tap(NAME, () => checker.follow(() => compiler.watching?.invalidate()))
  compiler.hooks.watchClose.tap(NAME, () => checker.close())
  compiler.hooks.shutdown.tap(NAME, () => checker.close())
}
