import fs from 'node:fs'
import path from 'node:path'
import type { Report, Settings } from '../../index.js'
import type { Session } from '../session.js'
import { withChanges } from './changed.js'
import { readBaseline, type RecordedType } from './format.js'
import { findChanges, newFindings, pairTypes } from './match.js'

interface Check {
  session: Session
  only: readonly string[] | undefined
  rules: Settings['rules']
}

/** Drops the findings that the baseline accepts, and adds `variance-changed`. */
export function applyBaseline(report: Report, file: string, { session, only, rules }: Check): Report {
  const { types, findings } = readBaseline(file)
  const root = path.dirname(file)
  let checked: Set<string> | undefined
  const wouldBeSeen = (type: RecordedType): boolean => {
    const home = path.resolve(root, type.file)
    checked ??= new Set(only ?? session.ask({ kind: 'files', refresh: false }).roots)
    return checked.has(home) || !fs.existsSync(home)
  }
  const changes = findChanges(pairTypes(types, report.declarations, root, wouldBeSeen))
  const fresh = newFindings(findings, report.diagnostics, root)
  return { ...report, diagnostics: withChanges(fresh, changes, { session, level: rules?.['variance-changed'] }) }
}
