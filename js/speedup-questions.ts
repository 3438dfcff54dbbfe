// The requests that `speedup` sends to the addon, and their answers. src/speedup.rs implements them, and describes
// each field.
import type { Declaration, Place, Variance } from '../index.js'

export type Modifier = 'in' | 'out' | 'in out'

/** A declaration whose name is somewhere on these lines. */
export interface Located {
  file: string
  name: string
  line: number
  endLine: number
}

/** A generic type, with all that decides how it can be annotated. */
export interface Subject {
  name: string
  kind: Declaration['kind']
  place: Place
  offset: number
  isOwn: boolean
  mayAnnotate: boolean
  parameters: {
    name: string
    offset: number
    isAnnotated: boolean
    variance: Variance
    confirmed: Variance | null
    soundVariance: Variance
    isPortable: boolean
    isUnmeasurable: boolean
    isInexact: boolean
  }[]
  exports: { specifier: string | null; file: string | null; names: string[] }[]
}

export interface AugmentationLine {
  specifier: string | null
  names: string[]
  parameters: [name: string, modifier: Modifier | null][]
  target: [name: string, place: Place] | null
  fault: string | null
}

/** Each is answered in the program that has `file`. */
export type SpeedupRequest =
  | { kind: 'annotatable'; file: string; types: Located[] }
  | { kind: 'holding'; file: string; types: Located[] }
  | { kind: 'augmentations'; file: string }

export interface SpeedupAnswers {
  annotatable: (Subject | null)[]
  holding: (number[] | null)[]
  augmentations: AugmentationLine[] | null
}
