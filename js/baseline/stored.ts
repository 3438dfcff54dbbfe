// Caches parsed baseline files.
import path from 'node:path'
import { decode } from '../files/text.js'
import { AcceptedFindings } from './findings.js'
import { parseBaseline, readBaseline, type Baseline } from './format.js'

export interface Stored extends Baseline {
  accepted: AcceptedFindings
}

const MOST_KEPT = 16
const kept = new Map<string, { bytes: Buffer; stored: Stored }>()

/** The baseline in a file. A host that checks after every edit has it parsed only when it changes. */
export function loadBaseline(file: string): Stored {
  const bytes = readBaseline(file)
  const known = kept.get(file)
  if (known?.bytes.equals(bytes)) return known.stored
  const baseline = parseBaseline(decode(bytes), file)
  const stored = { ...baseline, accepted: new AcceptedFindings(baseline.findings, path.dirname(file)) }
  if (kept.size >= MOST_KEPT) kept.clear()
  kept.set(file, { bytes, stored })
  return stored
}
