// The uses behind a variance: their position, path, hole and place.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'

/** The uses of the first parameter of the last type in one line of source, each with the text that it points at. */
function usesIn(source) {
  const [{ uses }] = checkVariance(source, { explain: true }).declarations.at(-1).typeParameters
  return uses.map(({ position, path, hole, column, endColumn }) =>
    [position, path.join(' > '), source.slice(column - 1, endColumn - 1), hole].filter(Boolean),
  )
}

const SHAPES = {
  'interface Unused<T> { size: number }': [],
  'interface Cell<T> { value: T }': [
    ['output', 'value', 'value: T'],
    ['input', 'value', 'value: T', 'write'],
  ],
  'interface Bag<T> { readonly items: T[] }': [
    ['output', 'items > [number]', 'readonly items: T[]'],
    ['input', 'items > [number]', 'readonly items: T[]', 'write'],
  ],
  'interface Sink<T> { put(value: T): void }': [['input', 'put > value', 'value: T', 'method']],
  'interface Feed<T> { each(visit: (value: T) => void): void }': [['output', 'each > visit > value', 'value: T']],
  'interface Keyed<T> { readonly has: (key: keyof T) => void }': [['output', 'has > key > keyof', 'key: keyof T']],
  'interface Label<T> { readonly text: T extends string ? 1 : 2 }': [['both', 'text > condition', 'T', 'conditional']],
  'interface Chain<T> { readonly next: Chain<T>; readonly value: T }': [['output', 'value', 'readonly value: T']],
  'interface Sink<S> { readonly put: (value: S) => void } interface Owner<T> { readonly sink: Sink<T> }': [
    ['input', 'sink > put > value', 'value: S'],
  ],
  'interface Base<B> { readonly get: () => B } interface Port<T> extends Base<T> { readonly put: (value: T) => void }':
    [
      ['output', 'get > return', 'B'],
      ['input', 'put > value', 'value: T'],
    ],
}

for (const [source, uses] of Object.entries(SHAPES)) {
  test(source, () => assert.deepEqual(usesIn(source), uses))
}
