// The `evidence` setting. The addon gives each soundness finding its evidence and leaves none out, and every host
// applies the setting with this module.
import type { Diagnostic, Evidence, Report } from '../index.js'
import { usageError } from './errors.js'
import { unknownName } from './suggest.js'

const LEVELS: readonly Evidence[] = ['reached', 'possible', 'none']
export const EVIDENCE_CHOICES = '"reached", "possible" or "none"'

/** From the strongest down. A finding of another rule has no `evidence`. It is certain, but it is not a crash. */
const ORDER = ['reached', undefined, 'possible', 'none']

export function isEvidence(value: unknown): value is Evidence {
  return LEVELS.includes(value as Evidence)
}

/** Validates the setting. `origin` names the place where it was written, for the error. */
export function expectEvidence(value: unknown, origin?: string): Evidence | undefined {
  if (value === undefined || isEvidence(value)) return value
  const where = origin === undefined ? '' : ` in ${origin}`
  if (typeof value !== 'string') throw usageError(`\`evidence\`${where} must be ${EVIDENCE_CHOICES}`)
  throw unknownName(`level of evidence${where && `${where}:`}`, value, LEVELS)
}

export function isCrash({ evidence }: Diagnostic): boolean {
  return evidence === 'reached'
}

/** Orders crashes first, then the findings of the other rules, and then the weaker soundness findings. */
export function byEvidence(a: Diagnostic, b: Diagnostic): number {
  return ORDER.indexOf(a.evidence) - ORDER.indexOf(b.evidence)
}

/** Whether this is a soundness finding whose evidence is weaker than the setting asks for. */
export function isLeftOut({ evidence }: Diagnostic, setting: Evidence = 'none'): boolean {
  return evidence !== undefined && LEVELS.indexOf(evidence) > LEVELS.indexOf(setting)
}

/** The report without the findings that the setting leaves out, and with their counts if there are any. */
export function leaveOutWeaker(report: Report, setting: Evidence | undefined): Report {
  const weaker = report.diagnostics.filter((found) => isLeftOut(found, setting))
  if (weaker.length === 0) return report
  const possible = weaker.filter(({ evidence }) => evidence === 'possible').length
  const diagnostics = report.diagnostics.filter((found) => !isLeftOut(found, setting))
  return { ...report, diagnostics, leftOut: { possible, none: weaker.length - possible } }
}
