// Inlay hints that show the variance of type parameters which have no annotation.
import type { InlayHint, Position, Range } from 'vscode-languageserver'
import type { Variance } from '../../index.js'
import type { PlacedParameter } from '../session.js'
import type { Version } from './document.js'

/** No annotation says "bivariant" or "independent". */
const LABELS: Partial<Record<Variance, string>> = { covariant: 'out', contravariant: 'in', invariant: 'in out' }

const isBefore = (a: Position, b: Position): boolean => (a.line - b.line || a.character - b.character) < 0

export function overlaps(a: Range, b: Range): boolean {
  return !isBefore(a.end, b.start) && !isBefore(b.end, a.start)
}

/** The annotation that each type parameter in `range` has in effect, where it is not written. */
export function toHints(parameters: PlacedParameter[], version: Version, range: Range): InlayHint[] {
  return parameters.flatMap(({ place, parameter: { variance, soundVariance, annotation, approximate } }) => {
    const [label, name] = [LABELS[variance], version.rangeOf(place)]
    if (annotation || !label || !name || !overlaps(name, range)) return []
    const sound = soundVariance === variance ? '' : `; its sound variance is ${soundVariance}`
    const tooltip = `${variance}${sound}${approximate ? ' (approximate)' : ''}`
    return { position: name.start, label: approximate ? `${label}?` : label, tooltip, paddingRight: true }
  })
}
