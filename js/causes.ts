// The request that `ts-variance cure` sends to the addon, and its answer. src/cure/causes.rs implements it.
import type { Diagnostic, FileChange, Place } from '../index.js'

/** An error of the compiler, with its code as a number. */
export type PlacedError = Pick<Place, 'file' | 'line' | 'column'> & { code: number }

export interface CureRequest {
  kind: 'cure'
  /** The compiler's errors. With them, a cure that the addon is not sure of is offered too. */
  errors: readonly PlacedError[] | undefined
  /** The keys of the cures that the compiler has turned down. */
  rejected: readonly string[]
  /** What the last answer gave under this name. */
  exhausted: readonly string[]
  /** How many cures the batch may have. */
  most: number | undefined
}

export interface Cure {
  key: string
  message: string
  changes: FileChange[]
  /** How many errors it ends, of any cause. */
  ends: number
  /** Whether only the compiler can tell if it is right. */
  isApproximate: boolean
}

/** Why an error has no cure. `edit` describes the edit that came closest, and `place` is the code that stopped it. */
export interface Reason {
  kind: 'breaks' | 'doubt' | 'template' | 'behaviour' | 'rejected' | 'limit' | 'dependency' | 'none'
  edit?: string
  place?: Place
}

/** A member that forbids assignments, with the errors that it makes. */
export interface Cause extends Place {
  name: string
  /** Each has either the key of its cure or a reason. */
  errors: { diagnostic: Diagnostic; isOrderDependent?: true; cure?: string; reason?: Reason }[]
  cures: Cure[]
}

export interface CureAnswer {
  causes: Cause[]
  /**
   * Cures that have been tried together. `texts` has, for each of `changes`, the text that its offsets are for.
   * `refused` has the calls and assignments that stay refused.
   */
  batch: { keys: string[]; changes: FileChange[]; texts: string[]; refused: Place[] } | null
  /** The keys of the errors for which the costly search has found nothing, so that the next round can skip it. */
  exhausted: string[]
}

export const errorsIn = (causes: Cause[]): number => causes.reduce((sum, { errors }) => sum + errors.length, 0)
