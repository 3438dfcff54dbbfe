// `--update-baseline`: records the present variances and findings in the baseline.
import path from 'node:path'
import { DEFAULT_BASELINE } from '../baseline/format.js'
import { entriesAtStake, updateEntries } from '../baseline/update.js'
import { describeLeftOut } from '../output/evidence.js'
import { count } from '../output/style.js'
import { loadSettings } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { draftBaseline, noteUnread } from './draft-baseline.js'
import { finishWritesOnSignal } from './signals.js'
import { note, terminalView } from './terminal.js'

export async function updateBaseline(args: Arguments): Promise<void> {
  const { options } = loadSettings(withPaths(args, args.operands))
  const file = options.baseline ?? path.resolve(DEFAULT_BASELINE)
  const draft = await draftBaseline({ ...options, baseline: file }, args, entriesAtStake(file))
  if (!draft) {
    return note('The baseline was not written, since a file does not parse, is past a limit or cannot be read.')
  }
  finishWritesOnSignal()
  const { types, findings } = await updateEntries(file, draft.fresh, draft.covers)
  if (args.quiet) return
  const view = terminalView()
  noteUnread(draft, view)
  const entries = `${count(types.length, 'type record')} and ${count(findings.length, 'accepted finding')}`
  note(`Wrote ${entries} to ${view.path(file)}${describeLeftOut(draft.report.leftOut)}.`)
}
