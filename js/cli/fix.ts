// `--fix`: writes the safe fixes to the files, and checks again until none is left.
import fs from 'node:fs'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Project, Report } from '../../index.js'
import { groupBy } from '../collections.js'
import { writeAtomically } from '../files/atomic.js'
import { applyEdits } from '../files/text.js'
import { compatibleFixes } from '../fixes.js'
import { finishWritesOnSignal } from './signals.js'

/** One fix can uncover another, or overlap it. */
const MOST_PASSES = 10

/** Applies the fixes, and gives the report on what is left. */
export async function fixProject(project: Project): Promise<{ report: Report; fixed: number }> {
  // Offsets are good only for the bytes that were checked: those that are the same before and after a check.
  const beforeCheck = new Map<string, Buffer>()
  let report = await project.checkAsync()
  let fixed = 0
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const fixable = report.diagnostics.filter(({ fix }) => fix?.length)
    if (fixable.length === 0) break
    for (const [file, diagnostics] of groupBy(fixable, ({ file }) => file)) {
      let bytes: Buffer = fs.readFileSync(file)
      if (beforeCheck.get(file)?.equals(bytes)) {
        const fixes = compatibleFixes(diagnostics)
        bytes = applyEdits(bytes, fixes.flat())
        finishWritesOnSignal()
        writeAtomically(file, bytes)
        fixed += fixes.length
        // A signal takes effect here, and does not wait for all the other files.
        await nextTurn()
      }
      beforeCheck.set(file, bytes)
    }
    report = await project.checkAsync()
  }
  return { report, fixed }
}
