// Small helpers for grouping, caching and sorting.
import { sep } from 'node:path'
import type { Diagnostic } from '../index.js'

export type NonEmpty<T> = [T, ...T[]]

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, NonEmpty<T>> {
  const groups = new Map<string, NonEmpty<T>>()
  for (const item of items) {
    const key = keyOf(item)
    const group = groups.get(key)
    if (group) group.push(item)
    else groups.set(key, [item])
  }
  return groups
}

/** Calls `compute` once for each argument. */
export function memoise<T>(compute: (key: string) => T): (key: string) => T {
  const known = new Map<string, T>()
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key))
    return known.get(key) as T
  }
}

/** An order that does not depend on the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0
}

/** The order of a report. Paths are compared with forward slashes, so that it is the same on every platform. */
export function byPlace(a: Diagnostic, b: Diagnostic): number {
  return compareText(a.file.replaceAll(sep, '/'), b.file.replaceAll(sep, '/')) || a.line - b.line || a.column - b.column
}

export function isError(diagnostic: Diagnostic): boolean {
  return diagnostic.severity === 'error'
}
