// What `speedup` has found for one tsconfig. The JSON format prints these, and docs/speedup.md describes them.
import type { Cost } from './compiler.js'

export interface RankedType {
  name: string
  file?: string
  line?: number
  seconds: number
  /** Its part of the check, from 0 to 1. */
  share: number
  /** Why no annotation is proposed, as the rest of a sentence about the type. */
  obstacle?: string
}

export interface ChosenAnnotation {
  /** As in `Box<out T>`. */
  annotation: string
  /** Where the type is declared. */
  file: string
  line: number
  /** Whether it goes into that declaration, rather than into the file of augmentations. */
  inPlace: boolean
  /** The module that is augmented. */
  module?: string
  /** Whether it may refuse an assignment that compiles without it. */
  stricter: boolean
  /** Such an assignment, as a module, and as its two types. */
  witness?: { code: string; from: string; to: string }
}

export interface Result {
  tsconfig: string
  compiler: string
  /** How many errors the compiler reports. */
  errors: number
  checkSeconds: number
  /** The part of the check that goes into measuring variances, from 0 to 1. */
  varianceShare: number
  types: RankedType[]
  /** Without `--write`, those that are proposed. With it, those that were kept. */
  annotations: ChosenAnnotation[]
  /** The lines of the file of augmentations that are wrong or useless by now. */
  stale: { annotation: string; reason: string }[]
  /** The rest is filled in by `--write`. */
  rejected: { annotation: string; reason: string }[]
  /** The file of augmentations, if there is one. */
  augmentations?: string
  cost?: { before: Cost; after: Cost }
  changedFiles: string[]
  notes: string[]
}

/** Below this share of the check, variance is not worth a closer look. */
export const LEAST_VARIANCE_SHARE = 0.05

export function describeStrictness({ stricter, witness }: ChosenAnnotation): string | undefined {
  if (witness) return `Stricter than without it: \`${witness.from}\` is no longer assignable to \`${witness.to}\`.`
  return stricter
    ? 'May be stricter than without it, as only type arguments are compared. No example was found.'
    : undefined
}
