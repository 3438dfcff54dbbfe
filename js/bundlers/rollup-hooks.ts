// The hooks for Rollup, Rolldown and Vite's build.
import type { Diagnostic } from '../../index.js'
import { isError } from '../collections.js'
import { describe, tooOld, type Checker } from './checker.js'
import { Trigger } from './trigger.js'

interface Log {
  message: string
  pluginCode?: string
  id?: string
  loc?: { file: string; line: number; column: number }
  watchFiles?: string[]
}

/** What the three hosts' plugin contexts have in common. */
export interface Context {
  meta: { watchMode: boolean }
  getModuleIds(): Iterable<string>
  addWatchFile(file: string): void
  warn(log: Log): void
  error(log: Log): never
}

export interface RollupHooks {
  buildStart(this: Partial<Context>, options: object): void
  buildEnd(this: Context, error?: Error): Promise<void>
  closeWatcher(): void
}

/** What a bundle needs to know about the build that it is part of. */
export interface Scope {
  root: string
  /** Modules to check beside those of the bundle. */
  otherModules?: string[]
  /** Whether no other bundle of the build has given this warning. */
  isNew?: (warning: Diagnostic) => boolean
}

function toLog({ file, line, column, code }: Diagnostic, message: string): Log {
  return { message, pluginCode: code, id: file, loc: { file, line, column: column - 1 } }
}

export async function checkBundle(context: Context, checker: Checker, trigger: Trigger, scope: Scope): Promise<void> {
  const { root, otherModules = [], isNew = () => true } = scope
  const modules = [...context.getModuleIds()]
  const { watchMode } = context.meta
  if (watchMode) checker.follow(() => trigger.pull())
  const { diagnostics, failure, watched, view } = await checker.check(root, [...modules, ...otherModules])
  const ours = watchMode ? [...watched, trigger.file()] : watched
  if (!watchMode) checker.close()
  else for (const file of ours) context.addWatchFile(file)
  // After an error in this hook, Rollup watches only the error's `watchFiles`.
  const fail = (log: Log): never => context.error({ ...log, watchFiles: [...modules, ...ours] })
  if (failure) fail({ message: failure.message })
  for (const warning of diagnostics.filter((found) => !isError(found) && isNew(found))) {
    context.warn(toLog(warning, describe([warning], view)))
  }
  // A plugin can raise only one error, so its message lists them all.
  const errors = diagnostics.filter(isError)
  if (errors[0]) fail(toLog(errors[0], describe(errors, view)))
}

/** Creates the hooks. Paths are relative to Rolldown's `cwd`, or else to the working folder of the process. */
export function rollupHooks(checker: Checker): RollupHooks {
  const trigger = new Trigger()
  let cwd: string | undefined
  return {
    buildStart(options: { cwd?: string }) {
      if (!this.getModuleIds) throw tooOld('Rollup 3')
      cwd = options.cwd
    },
    async buildEnd(error) {
      if (!error) await checkBundle(this, checker, trigger, { root: cwd ?? process.cwd() })
    },
    closeWatcher() {
      checker.close()
      trigger.close()
    },
  }
}
