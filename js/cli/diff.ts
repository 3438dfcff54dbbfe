// `ts-variance diff OLD NEW`: compares the variances of two versions of a package.
import path from 'node:path'
import { answerAsync } from '../asking.js'
import { compare, type Comparison, type Side } from '../baseline/compare.js'
import { toVarianceChange } from '../baseline/match.js'
import { usageError } from '../errors.js'
import { leaveOutWeaker } from '../evidence.js'
import { count } from '../output/style.js'
import { renderRows } from '../output/table.js'
import type { View } from '../output/view.js'
import { closingAsync, Session } from '../session.js'
import { loadSettings, type LoadedSettings } from '../settings.js'
import type { Arguments } from './arguments.js'
import { showsCures } from './check.js'
import { openOperand, type Operand } from './operand.js'
import { emit, toOutcome, type Overview } from './outcome.js'
import { terminalView, withProgress } from './terminal.js'

/** Why no type was compared. A gate that passes for that reason must not look like one that has checked. */
function whyNothing({ isPublic, found: [old, now] }: Comparison): string {
  const kind = `${isPublic ? 'public' : 'exported'} generic type`
  if (old > 0 && now > 0) return `Nothing was compared: the two versions have no ${kind} in common.`
  const subject = old > 0 ? 'the new version has no' : now > 0 ? 'the old version has no' : 'neither version has any'
  return `Nothing was compared: ${subject} ${kind}.`
}

function overview(comparison: Comparison, view: View): Overview {
  const { changes, compared } = comparison
  const rows = changes.map(({ declaration, name, parameter, before }) => ({
    file: declaration.file,
    cells: [name, parameter.name, before, parameter.variance].map((text) => ({ text })),
  }))
  return {
    table: rows.length > 0 ? renderRows(['type', 'parameter', 'before', 'after'], rows, view) : '',
    subject: `${count(compared, 'type')} compared, ${count(changes.length, 'changed variance')}`,
    changes: changes.map(toVarianceChange),
    notice: compared === 0 ? whyNothing(comparison) : undefined,
  }
}

async function compareOperands(
  old: Operand,
  now: Operand,
  { options, file }: LoadedSettings,
  args: Arguments,
): Promise<Comparison> {
  // Paths in `compilerOptions` start from each version's own root, so that neither reads the other's files.
  const { compilerOptions, rules, evidence, entries } = options
  const sessions: Session[] = []
  const sideOf = ({ root, target }: Operand, withoutCures: boolean): Side => ({
    root,
    target,
    open(files) {
      const session = new Session({ cwd: root, files, compilerOptions, rules, withoutCures })
      sessions.push(session)
      return session
    },
  })
  // The findings of the old version are never shown.
  const sides: [Side, Side] = [sideOf(old, true), sideOf(now, !showsCures(args))]
  const home = file ? path.dirname(file) : options.cwd
  try {
    return await withProgress('Checking', answerAsync(compare(sides, { rules, evidence, entries, home })))
  } finally {
    for (const session of sessions) session.close()
  }
}

/** Checks NEW, with OLD in the role of its baseline. */
export async function diff(args: Arguments): Promise<void> {
  const [first, second, ...extra] = args.operands
  if (first === undefined || second === undefined || extra.length > 0) {
    throw usageError('`diff` needs two operands, as in `ts-variance diff src dist`')
  }
  const settings = loadSettings(args.settings)
  await closingAsync(await openOperand(first), async (old) =>
    closingAsync(await openOperand(second), async (now) => {
      const comparison = await compareOperands(old, now, settings, args)
      const view = terminalView(now.shownFrom)
      const report = leaveOutWeaker(comparison.report, settings.options.evidence)
      emit(toOutcome(report, args, view, overview(comparison, view)))
    }),
  )
}
