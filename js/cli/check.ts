// The default command: checks the project once and prints the report.
import type { Options, Project, Report } from '../../index.js'
import { count } from '../output/style.js'
import { openProject } from '../project.js'
import { closingAsync, type SessionOptions } from '../session.js'
import { loadSettings } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { emit, toOutcome } from './outcome.js'
import { note, terminalView, withProgress } from './terminal.js'

/** One check, after the fixes if they are wanted. */
export async function checkOnce(project: Project, { fix, quiet }: Arguments): Promise<Report> {
  if (!fix) return withProgress('Checking', project.checkAsync())
  const { fixProject } = require('./fix.js') as typeof import('./fix.js')
  const { report, fixed } = await withProgress('Fixing', fixProject(project))
  if (fixed > 0 && !quiet) note(`Fixed ${count(fixed, 'finding')}.`)
  return report
}

export const showsCures = ({ format }: Arguments): boolean => format !== 'github' && format !== 'markdown'

/** Turns off the measuring of types and the search for cures if the output format would not show them. */
export function forOutput(options: Options, args: Arguments): SessionOptions {
  const { format, quiet } = args
  const diagnosticsOnly = format === 'github' || format === 'sarif' || (format === 'pretty' && quiet)
  return { ...options, diagnosticsOnly, withoutCures: !showsCures(args) }
}

export async function check(args: Arguments): Promise<void> {
  const { options } = loadSettings(withPaths(args, args.operands))
  const report = await closingAsync(openProject(forOutput(options, args)), (project) => checkOnce(project, args))
  emit(toOutcome(report, args, terminalView()))
}
