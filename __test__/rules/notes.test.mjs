// The note of `variance-mismatch` says which side has which type argument, however many inputs lie on the way.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'

const TYPES = `interface Cell<T> { readonly get: () => T; readonly set: (value: T) => void }
interface Box<T> { readonly item: T }
interface Sink<T> { readonly put: (value: T) => void }`
const SIDES = 'which is `string` in the value and the wider `unknown` where it goes'
const OF_CELL = `\`Cell\` is invariant in \`T\`, ${SIDES}`

for (const [type, expected] of [
  ['() => Cell<?>', OF_CELL],
  ['(cell: Cell<?>) => void', OF_CELL],
  ['(visit: (cell: Cell<?>) => void) => void', OF_CELL],
  ['Sink<Cell<?>>', OF_CELL],
  ['Sink<Sink<Cell<?>>>', OF_CELL],
  ['Box<Cell<?>>', OF_CELL],
  ['Cell<Cell<?>>', OF_CELL],
  [
    '(box: Box<?>) => void',
    `\`Box\` is covariant in \`T\`, ${SIDES}; this \`Box\` is an input, which reverses the direction`,
  ],
]) {
  test(`a note on ${type}`, () => {
    const source = `${TYPES}
      declare const value: ${type.replace('?', 'string')}
      export const slot: ${type.replace('?', 'unknown')} = value`
    assert.equal(checkVariance(source).diagnostics[0].notes[0], expected)
  })
}
