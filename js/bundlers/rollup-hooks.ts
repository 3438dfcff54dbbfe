// The hooks for Rollup, Rolldown and Vite's build.
import type { Diagnostic } from '../../index.js'
import { isError } from '../collections.js'
import { describe, innerDirectories, type Checker } from './checker.js'

interface Log {
  message: string
  pluginCode?: string
  id?: string
  loc?: { file: string; line: number; column: number }
  watchFiles?: string[]
}

/** What the three hosts' plugin contexts have in common. */
interface Context {
  meta: { watchMode: boolean }
  getModuleIds(): Iterable<string>
  addWatchFile(file: string): void
  warn(log: Log): void
  error(log: Log): never
}

export interface RollupHooks {
  buildStart(options: object): void
  buildEnd(this: Context, error?: Error): Promise<void>
  closeWatcher(): void
}

function toLog({ file, line, column, code }: Diagnostic, message: string): Log {
  return { message, pluginCode: code, id: file, loc: { file, line, column: column - 1 } }
}

/** Without `givenRoot`, the root is Rolldown's `cwd`, or else the folder of the process. */
export function rollupHooks(checker: Checker, givenRoot?: () => string): RollupHooks {
  let cwd: string | undefined
  return {
    buildStart(options: { cwd?: string }) {
      cwd = options.cwd
    },
    async buildEnd(error) {
      if (error) return
      const modules = [...this.getModuleIds()]
      const findings = await checker.check(givenRoot?.() ?? cwd ?? process.cwd(), modules)
      const { diagnostics, failure, watched, view } = findings
      const ours = [...watched, ...innerDirectories(findings)]
      if (!this.meta.watchMode) checker.close()
      else for (const file of ours) this.addWatchFile(file)
      // After an error in this hook, Rollup watches just what the error names.
      const fail = (log: Log): never => this.error({ ...log, watchFiles: [...modules, ...ours] })
      if (failure) fail({ message: failure.message })
      for (const warning of diagnostics.filter((found) => !isError(found))) {
        this.warn(toLog(warning, describe([warning], view)))
      }
      // A plugin can raise one error only, so it tells of them all.
      const errors = diagnostics.filter(isError)
      if (errors[0]) fail(toLog(errors[0], describe(errors, view)))
    },
    closeWatcher: () => checker.close(),
  }
}
