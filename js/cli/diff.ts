import type { Report, Settings } from '../../index.js'
import { withChanges } from '../baseline/changed.js'
import { findingText, toBaseline } from '../baseline/format.js'
import { findChanges, pairTypes, type Change } from '../baseline/match.js'
import { groupBy } from '../collections.js'
import { usageError } from '../errors.js'
import { DECLARATION_FILE } from '../files/paths.js'
import { count } from '../output/style.js'
import { renderRows } from '../output/table.js'
import type { View } from '../output/view.js'
import { closingAsync, Session } from '../session.js'
import { loadSettings } from '../settings.js'
import type { Arguments } from './arguments.js'
import { openOperand, type Operand } from './operand.js'
import { emit, toOutcome, type Overview } from './outcome.js'
import { terminalView, withProgress } from './terminal.js'

function overview(changes: Change[], compared: number, view: View): Overview {
  const rows = changes.map(({ declaration, parameter, before }) => ({
    file: declaration.file,
    cells: [declaration.name, parameter.name, before, parameter.variance].map((text) => ({ text })),
  }))
  const table = rows.length > 0 ? renderRows(['type', 'parameter', 'before', 'after'], rows, view) : ''
  return { table, subject: `${count(compared, 'type')} compared, ${count(changes.length, 'changed variance')}` }
}

function isBuiltFromSource({ recorded, declaration }: Change): boolean {
  return !DECLARATION_FILE.test(recorded.file) && DECLARATION_FILE.test(declaration.file)
}

function checkOperand<T>(
  operand: Operand,
  settings: Settings,
  use: (report: Report, session: Session) => T,
): Promise<T> {
  const { compilerOptions, rules } = settings
  const session = new Session({ cwd: operand.root, files: [operand.target], compilerOptions, rules })
  return closingAsync(session, async () =>
    use(await withProgress('Checking', session.askAsync({ kind: 'check' })), session),
  )
}

/** Holds NEW against OLD as against a baseline. */
export async function diff(args: Arguments): Promise<void> {
  const [first, second, ...extra] = args.operands
  if (first === undefined || second === undefined || extra.length > 0) {
    throw usageError('`diff` needs two operands, as in `ts-variance diff src dist`')
  }
  const { options } = loadSettings(args.settings)
  const baseline = await closingAsync(await openOperand(first), (old) =>
    checkOperand(old, options, (report) => toBaseline(report, old.root)),
  )
  await closingAsync(await openOperand(second), (current) =>
    checkOperand(current, options, ({ declarations, diagnostics }, session) => {
      const pairs = pairTypes(baseline.types, declarations, current.root, () => true)
      const changes = findChanges(pairs)
      // The two sides may be laid out differently, so a finding is known by its words alone.
      const accepted = groupBy(baseline.findings, ({ text }) => text)
      const fresh = diagnostics.filter((found) => !accepted.get(findingText(found, current.root))?.pop())
      const all = withChanges(fresh, changes, {
        session,
        level: options.rules?.['variance-changed'],
        isBuiltFromSource,
      })
      const view = terminalView(current.shownFrom)
      emit(toOutcome({ declarations, diagnostics: all }, args, view, overview(changes, pairs.length, view)))
    }),
  )
}
