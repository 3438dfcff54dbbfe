import fs from 'node:fs'
import path from 'node:path'
import type { Project, Report } from '../../index.js'
import { readBaseline, toBaseline, writeBaseline } from '../baseline/format.js'
import { count } from '../output/style.js'
import { openProject } from '../project.js'
import { closingAsync } from '../session.js'
import { loadSettings } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { fixProject } from './fix.js'
import { emit, toOutcome } from './outcome.js'
import { note, terminalView, withProgress } from './terminal.js'

const DEFAULT_BASELINE = 'ts-variance.baseline.json'

/** One check, after the fixes if they are wanted. */
export async function checkOnce(project: Project, { fix, quiet }: Arguments): Promise<Report> {
  if (!fix) return withProgress('Checking', project.checkAsync())
  const { report, fixed } = await withProgress('Fixing', fixProject(project))
  if (fixed > 0 && !quiet) note(`Fixed ${count(fixed, 'finding')}.`)
  return report
}

export async function check(args: Arguments): Promise<void> {
  const { options } = loadSettings(withPaths(args, args.operands))
  const report = await closingAsync(openProject(options), (project) => checkOnce(project, args))
  emit(toOutcome(report, args, terminalView()))
}

export async function updateBaseline(args: Arguments): Promise<void> {
  const { options } = loadSettings(withPaths(args, args.operands))
  const file = options.baseline ?? path.resolve(DEFAULT_BASELINE)
  const root = path.dirname(file)
  const baseline = await closingAsync(openProject({ ...options, baseline: undefined }), async (project) => {
    const fresh = toBaseline(await checkOnce(project, args), root)
    if (args.operands.length === 0 || !fs.statSync(file, { throwIfNoEntry: false })?.size) return fresh
    // A run on some paths leaves the entries of the other files alone.
    const checked = new Set(project.files().roots)
    const isKept = (entry: { file: string }): boolean => {
      const home = path.resolve(root, entry.file)
      return !checked.has(home) && fs.existsSync(home)
    }
    const { types, findings } = readBaseline(file)
    return {
      types: [...types.filter(isKept), ...fresh.types],
      findings: [...findings.filter(isKept), ...fresh.findings],
    }
  })
  writeBaseline(file, baseline)
  const contents = `${count(baseline.types.length, 'exported type')} and ${count(baseline.findings.length, 'accepted finding')}`
  if (!args.quiet) note(`Wrote ${contents} to ${terminalView().path(file)}.`)
}
