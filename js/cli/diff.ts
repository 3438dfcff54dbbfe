// `ts-variance diff OLD NEW`: finds the assignments that a new version of a package breaks.
import path from 'node:path'
import { answerAsync } from '../asking.js'
import { compare, type Comparison, type Side } from '../baseline/compare.js'
import { toVarianceChange } from '../baseline/match.js'
import { usageError } from '../errors.js'
import { leaveOutWeaker } from '../evidence.js'
import { CODES } from '../rules.js'
import { count, firstFew } from '../output/style.js'
import { plain } from '../output/escape.js'
import { renderRows } from '../output/table.js'
import type { View } from '../output/view.js'
import { closingAsync, Session } from '../session.js'
import { loadSettings, type LoadedSettings } from '../settings.js'
import type { Arguments } from './arguments.js'
import { showsCures } from './check.js'
import { openOperand, type Operand } from './operand.js'
import { emit, toOutcome, type Overview } from './outcome.js'
import { terminalView, withProgress } from './terminal.js'

/** The options with which users read a package. A `null` unsets what a tsconfig says, so that `strict` decides. */
const AS_USERS = {
  strict: true,
  strictNullChecks: null,
  strictFunctionTypes: null,
  strictBuiltinIteratorReturn: null,
  exactOptionalPropertyTypes: null,
}
const NO_RULES = Object.fromEntries(CODES.map((code) => [code, 'off' as const]))

/** With more rows than these, the table would push the findings, or else the summary, off the screen. */
const MOST_ROWS = { withFindings: 4, alone: 30 }

/** Why no type was compared. A gate that passes for that reason must not look like one that has checked. */
function whyNothing({ isPublic, found: [old, now] }: Comparison): string {
  const kind = `${isPublic ? 'public' : 'exported'} generic type`
  if (old > 0 && now > 0) return `Nothing was compared: the two versions have no ${kind} in common.`
  const subject = old > 0 ? 'the new version has no' : now > 0 ? 'the old version has no' : 'neither version has any'
  return `Nothing was compared: ${subject} ${kind}.`
}

function noticeOf(comparison: Comparison): string | undefined {
  const { compared, cutOff, report } = comparison
  if (compared === 0 && !report.diagnostics.some(({ broken }) => broken)) return whyNothing(comparison)
  if (cutOff.length === 0) return undefined
  const names = firstFew(cutOff.map((name) => `\`${plain(name)}\``))
  return `A limit on work cut short the search for witnesses in ${names}.`
}

function overview(comparison: Comparison, args: Arguments, view: View): Overview {
  const { changes, compared, report } = comparison
  const fits = args.all || changes.length <= MOST_ROWS[report.diagnostics.length > 0 ? 'withFindings' : 'alone']
  const rows = changes.map(({ declaration, name, parameter, before }) => ({
    file: declaration.file,
    cells: [name, parameter.name, before, parameter.variance].map((text) => ({ text })),
  }))
  return {
    ...(!fits && { digest: '`--all` lists every changed variance.' }),
    table: rows.length > 0 && fits ? renderRows(['type', 'parameter', 'before', 'after'], rows, view) : '',
    subject: `${count(compared, 'type')} compared, ${count(changes.length, 'changed variance')}`,
    changes: changes.map(toVarianceChange),
    notice: noticeOf(comparison),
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
    open(files, purpose) {
      const reading =
        purpose === 'types'
          ? { compilerOptions: { ...AS_USERS, ...compilerOptions }, rules: NO_RULES }
          : { compilerOptions, rules, diagnosticsOnly: true }
      const session = new Session({ cwd: root, files, withoutCures, ...reading })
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
      emit(toOutcome(report, args, view, overview(comparison, args, view)))
    }),
  )
}
