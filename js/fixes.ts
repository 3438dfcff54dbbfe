// Chooses which fixes to apply in one pass over a file.
import type { Diagnostic, Edit } from '../index.js'

/** Picks fixes that can be applied together, because they do not overlap or touch. They are sorted by position. */
export function compatibleFixes(diagnostics: Diagnostic[]): Edit[][] {
  const fixes = diagnostics.flatMap(({ fix }) => (fix?.length ? [fix.toSorted((a, b) => a.start - b.start)] : []))
  let reached = -1
  return fixes
    .sort(([a], [b]) => (a?.start ?? 0) - (b?.start ?? 0))
    .filter((edits) => {
      if (edits.some(({ start }) => start <= reached)) return false
      reached = Math.max(...edits.map(({ end }) => end))
      return true
    })
}
