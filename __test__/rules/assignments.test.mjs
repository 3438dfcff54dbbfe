// The rules on assignments and overrides, in what cases/ cannot mark: messages, options and the time they take.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'

const codes = (source, options) => checkVariance(source, options).diagnostics.map((it) => it.code)
const PAD = `function pad(list: (string | null)[]): void {
  list.push(null)
}
declare const names: string[]
pad(names)`

test('a harm names the deed and the way out, and points at the write', () => {
  const [{ message, line, column, endColumn, related }] = checkVariance(PAD).diagnostics
  assert.match(
    message,
    /^`pad` puts `null` in `names`, which holds only `string`.*declare it as `\(string \| null\)\[\]`$/,
  )
  assert.deepEqual([line, column, endColumn], [5, 5, 10])
  assert.deepEqual(
    related.map((it) => [it.line, it.column]),
    [[2, 3]],
  )
})

test('a copy is no way out where the call is made for its write', () => {
  const advisesCopy = (result, use) => {
    const pad = `async function pad(list: (string | null)[]) { list.push(null); return ${result} }`
    const [{ message }] = checkVariance(`${pad}\nexport async function run(names: string[]) { ${use} }`).diagnostics
    return message.includes('use a copy')
  }
  assert.equal(advisesCopy('list.join()', 'return pad(names)'), true)
  assert.equal(advisesCopy('list.join()', 'await pad(names)'), false)
  assert.equal(advisesCopy('', 'return pad(names)'), false)
  assert.equal(advisesCopy('list.length > 1', 'return pad(names)'), false)
})

test('a mismatch names the member that decides, or the annotation', () => {
  const message = (type) =>
    checkVariance(`${type}\ndeclare const a: A<string>\nconst b: A<unknown> = a`).diagnostics[0].message
  assert.match(message('interface A<T> { get: T; style: { draw: (it: T) => void } }'), /`style.draw.it` is an input/)
  assert.match(message('interface A<in out T> { get: T }'), /`A` declares `in out T`/)
})

test('a harm is a widening where only that rule is on', () => {
  assert.deepEqual(codes(PAD, { rules: { 'unsound-assignment': 'off' } }), [])
  assert.deepEqual(codes(PAD, { rules: { 'unsound-assignment': 'off', 'unsound-widening': 'warn' } }), [
    'unsound-widening',
  ])
})

test('without strictNullChecks, null is no harm', () => {
  assert.deepEqual(codes(PAD, { compilerOptions: { strictNullChecks: false } }), [])
})

test('without strictFunctionTypes, a narrower function is no mismatch', () => {
  const source = 'const f: (x: unknown) => void = (x: string) => {}'
  const loose = { compilerOptions: { strictFunctionTypes: false } }
  assert.deepEqual(codes(source), ['variance-mismatch'])
  assert.deepEqual(codes(source, loose), [])
  assert.deepEqual(codes(source, { ...loose, rules: { 'unsound-widening': 'warn' } }), ['unsound-widening'])
})

test('a declaration file is not searched for overrides', () => {
  const source =
    'export declare class A { m(x: unknown): void }\nexport declare class B extends A { m(x: string): void }'
  assert.deepEqual(codes(source, { filename: 'a.ts' }), ['unsound-override'])
  assert.deepEqual(codes(source, { filename: 'a.d.ts' }), [])
})

test('nothing rests on a type that is not resolved', () => {
  const source = `import type { Missing } from './nowhere'
    class A { m(x: Missing | number): void {} }
    class B extends A { m(x: number): void {} }
    declare const list: Missing[]
    const numbers: number[] = list
    numbers.push(1)`
  assert.deepEqual(codes(source, { rules: { 'unsound-widening': 'warn' } }), ['unresolved'])
})

test('constants that each use the one before many times do not hold up the rules', () => {
  const chain = (first, next) =>
    `const c0 = ${first}\n${Array.from({ length: 60 }, (_, n) => `const c${n + 1} = ${next(`c${n}`)}`).join('\n')}`
  const lists = chain('null as any', (name) => `make(${Array(100).fill(name)})`)
  const choices = chain("'a'", (name) => `Math.random() ? ${name} : ${name}`)
  const write = `declare function make(...all: unknown[]): string
    function fill(list: (string | null)[]): void { list.push(c60); let last = c60; list.push(last) }`
  for (const constants of [lists, choices]) {
    assert.deepEqual(codes(`${PAD}\n${constants}\n${write}\nfill(names)`), ['unsound-assignment'])
  }
})
