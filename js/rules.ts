// The default level and the description of each rule.
import type { Code, Level } from '../index.js'

export interface RuleInfo {
  /** The level that applies when the settings name none. */
  level: Level
  description: string
}

export const RULES: Record<Code, RuleInfo> = {
  syntax: { level: 'error', description: 'The file does not parse' },
  limit: { level: 'error', description: 'The file is past a stated limit' },
  unresolved: { level: 'warn', description: 'An import or a type name was not found' },
  'annotation-mismatch': { level: 'error', description: '`in` or `out` contradicts the structure of the type' },
  'annotation-not-allowed': { level: 'error', description: '`in` or `out` is on an alias that may not have one' },
  'variance-mismatch': { level: 'error', description: 'The compiler refuses a value because of variance' },
  'unsound-override': { level: 'error', description: 'An override needs more of a parameter than its base promises' },
  'unsound-assignment': {
    level: 'error',
    description: 'The compiler accepts an assignment, and a write or call can then break the type',
  },
  'variance-changed': { level: 'error', description: 'An exported type parameter allows less than in the baseline' },
  'assignment-broken': { level: 'error', description: 'A public type refuses an assignment that compiled before' },
  'unsound-widening': { level: 'off', description: 'A shared value is widened unsoundly' },
  'bivariant-method': { level: 'off', description: 'The method form loosens the variance of a type parameter' },
  'missing-annotation': { level: 'off', description: 'A type parameter lacks its variance annotation' },
  'strict-annotation': { level: 'off', description: 'An annotation forbids a direction that would be sound' },
  'order-dependent': { level: 'off', description: 'The compiler can answer too loosely on this cycle of types' },
}

export const CODES = Object.keys(RULES) as Code[]

/** The page of a rule, from the root of the package. */
export function rulePage(code: Code): string {
  return `docs/rules/${code}.md`
}
