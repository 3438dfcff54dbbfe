// Given the compiler's errors, `explain -` explains those on which a check stays silent.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { cli, node } from '../support/process.mjs'
import { TSC, VERSIONS } from '../support/typescript.mjs'

// A comment has what the explanation of its line must say, or `plain` if there must be none.
const SOURCE = `interface Sink<T> { readonly rest?: object; readonly put: (item: T) => void }
interface Cell<T> { readonly get: () => T; readonly set: (value: T) => void }
interface Pipe<S extends Sink<unknown>> { readonly sink: S }
declare const texts: Sink<string>
declare function both(options: { count: number; sink: Sink<unknown> }): void
declare function each(visit: (row: unknown) => void): void
declare function either(sink: Sink<unknown>): void
declare function either(count: number): void
declare function make<S extends Sink<unknown>>(): S
declare function make<S extends Sink<unknown>>(count: number): S
function* lines() { yield '' }
const doubtful = { put: texts.put, rest: lines() }

export const variable: Sink<unknown> = doubtful // put.item
export const cast = (cell: Cell<{ id: 1; name: 1 }>) => cell as Cell<{ id: 1 }> // set.value
export const same = (a: Cell<{ id: 1; name: 1 }>, b: Cell<{ id: 1 }>) => a === b // set.value
export let assigned: Sink<unknown>
assigned = doubtful // put.item
export const returned = (): Sink<unknown> => { return doubtful } // put.item
export const listed: Sink<unknown>[] = [(doubtful)] // put.item
export const checked = doubtful satisfies Sink<unknown> // put.item
both({
  count: 'one', // plain
  sink: doubtful, // put.item
})
either(doubtful) // put.item
each(({ name }) => name) // destructures parameter 1
export function computed<T>(sink: Sink<T[keyof T]>): Sink<unknown> { return sink } // put.item
export type OfValue = Pipe<typeof texts> // put.item
export type OfParameter<S extends Sink<string>> = Pipe<S> // put.item
make<Sink<string>>() // put.item
export function isTexts(sink: Sink<unknown>): sink is Sink<string> { return !sink } // put.item
export const replaced = (others: { sink?: Sink<string> }) => both({
  count: 1,
  sink: null! as Sink<unknown>, // put.item
  ...others,
})
export class Heir<T> implements Sink<unknown> { declare put: (item: T[keyof T]) => void } // item
export const unrelated: Sink<number> = doubtful // plain
`
const compilerOptions = { strict: true, noEmit: true, lib: ['es2023'], types: [] }
const folder = folderWith({ 'tsconfig.json': { compilerOptions }, 'a.ts': SOURCE })
const marks = SOURCE.split('\n').flatMap((text, index) => {
  const [, mark] = / \/\/ (.*)/.exec(text) ?? []
  return mark ? [[index + 1, mark]] : []
})

test('a check reports none of these', () => {
  assert.deepEqual(checkVariance({ project: folder.root }).diagnostics, [])
})

for (const version of VERSIONS) {
  test(`TypeScript ${version}: each error about variance is explained, and no other`, () => {
    const input = node([TSC[version]], { cwd: folder.root }).stdout
    const { errors } = JSON.parse(cli(folder, ['explain', '-', '-f', 'json'], { input }).stdout)
    const told = errors.map(({ line, diagnostic }) => {
      const mark = marks.find(([marked]) => marked === line)?.[1]
      return [line, diagnostic?.message.includes(mark) ? mark : (diagnostic?.message ?? 'plain')]
    })
    assert.deepEqual(told, marks)
  })
}

test('an error that the file no longer has comes through', () => {
  const input = [4, 999].map((line) => `a.ts(${line},15): error TS2322: Type 'A' is not assignable to 'B'.\n`).join('')
  assert.deepEqual(cli(folder, ['explain', '-'], { input }), { status: 1, stdout: input, stderr: '' })
})
