// Applies a baseline to one file at a time, for ESLint.
import type { Diagnostic } from '../../index.js'
import { answer } from '../asking.js'
import type { Session } from '../session.js'
import { loadBaseline } from './stored.js'

/** Returns a filter that drops the accepted diagnostics of a file that the session has just checked. */
export function openBaseline(baseline: string): (session: Session, file: string, found: Diagnostic[]) => Diagnostic[] {
  const { accepted } = loadBaseline(baseline)
  return (session, file, found) => answer(accepted.sift(session, found, (other) => other === file)).fresh
}
