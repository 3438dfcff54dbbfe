// Finds the findings that only the new version of a `diff` has, and says each of them once.
import { isBuiltin } from 'node:module'
import path from 'node:path'
import type { Diagnostic, Evidence } from '../../index.js'
import { groupBy } from '../collections.js'
import { isLeftOut } from '../evidence.js'
import { count } from '../output/style.js'
import { strongestFirst, type Identified } from './findings.js'

const MODULE = /^cannot find the module `(.*)`, so/s
/** The global types that only Node's types declare. */
const NODE_NAME = /^`(?:Buffer(?:Constructor|Encoding)?|NodeJS\.[^`]*|Node(?:Module|Require)|NonSharedBuffer)` is not/

function needsNode({ code, message }: Diagnostic): boolean {
  return code === 'unresolved' && (NODE_NAME.test(message) || isBuiltin(MODULE.exec(message)?.[1] ?? ''))
}

/** A package leaves it to its users to install Node's types, so their absence is one fact about the whole comparison. */
function withNodeOnce(findings: Diagnostic[]): Diagnostic[] {
  const all = findings.filter(needsNode)
  if (all.length < 2) return findings
  const message = `the types of Node are not installed beside this version, so they count as \`any\` in ${count(all.length, 'new place')}`
  return findings.flatMap((found) => (found === all[0] ? [{ ...found, message }] : needsNode(found) ? [] : [found]))
}

/** Leaves out the findings in further copies of a file, such as those that a package ships for browsers. */
export function withoutCopies(findings: Identified[]): Identified[] {
  const identity = ({ diagnostic: { file, line, column, message }, text }: Identified): string =>
    [path.basename(file).replace(/\.[cm]?ts$/, ''), line, column, message, text].join('\0')
  const isBuilt = ({ diagnostic }: Identified): boolean => /\.d\.[cm]?ts$/.test(diagnostic.file)
  const copies = [...groupBy(findings.filter(isBuilt), identity).values()]
  const further = new Set(copies.flatMap((group) => group.slice(1)))
  return findings.filter((found) => !further.has(found))
}

/**
 * The findings that only the new version has. Files are ignored, since the two may be laid out differently. An old
 * finding that the `evidence` setting leaves out accepts nothing, so that one whose evidence has grown is new.
 */
export function newFindings(old: Identified[], now: Identified[], evidence: Evidence | undefined): Diagnostic[] {
  const reported = old.filter(({ diagnostic }) => !isLeftOut(diagnostic, evidence))
  const accepted = groupBy(reported, ({ text }) => text)
  const fresh = new Set(strongestFirst(now).filter(({ text }) => !accepted.get(text)?.pop()))
  return withNodeOnce(now.filter((found) => fresh.has(found)).map(({ diagnostic }) => diagnostic))
}
