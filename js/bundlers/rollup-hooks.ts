// The hooks for Rollup, Rolldown and Vite's build.
import type { Diagnostic } from '../../index.js'
import { isError } from '../collections.js'
import { describe, innerDirectories, type Checker } from './checker.js'

interface Log {
  message: string
  pluginCode?: string
  id?: string
  loc?: { file: string; line: number; column: number }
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
  buildEnd(this: Context, error?: Error): Promise<void>
  closeWatcher(): void
}

function toLog({ file, line, column, code }: Diagnostic, message: string): Log {
  return { message, pluginCode: code, id: file, loc: { file, line, column: column - 1 } }
}

export function rollupHooks(checker: Checker, root: () => string): RollupHooks {
  return {
    async buildEnd(error) {
      if (error) return
      const findings = await checker.check(root(), this.getModuleIds())
      const { diagnostics, failure, watched, view } = findings
      if (!this.meta.watchMode) checker.close()
      else for (const file of [...watched, ...innerDirectories(findings)]) this.addWatchFile(file)
      if (failure) this.error({ message: failure.message })
      for (const warning of diagnostics.filter((found) => !isError(found)))
        this.warn(toLog(warning, describe([warning], view)))
      // A plugin can raise one error only, so it tells of them all.
      const errors = diagnostics.filter(isError)
      if (errors[0]) this.error(toLog(errors[0], describe(errors, view)))
    },
    closeWatcher: () => checker.close(),
  }
}
