// Assignments that rest on what the constraints of several type parameters come to together.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkAssignable } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { compile } from '../support/typescript.mjs'

const chain = (branch, last) => [1, 2, 3, 4, 5, 6].map((n) => `T extends [${n}] ? ${branch(n)} : `).join('') + last

const source = `
export interface Left { left: 1 }
export interface Right { right: 1 }
export type Same<T> = ${chain(() => 'T', 'T')}
export type Count<T> = ${chain((n) => n, 0)}
`

/** The type parameters, the two types, and whether the one is assignable to the other. */
const CASES = [
  ['T extends null, U extends Left | Right', 'T & U', '1 | 2', true],
  ['T extends null, U extends Left | null', 'T & U', '1 | 2', false],
  ['T extends 1 | 2, U extends 2 | 3', 'T & U', '2 | 4', true],
  ['T extends 1 | 2, U extends 2 | 3', 'T & U', '1 | 3', false],
  // These have more cases than a comparison has steps.
  ['T, U', 'Same<T> & Same<U> & null', '1 | 2', false],
  ['T, U, V, W', 'Count<T> & Count<U> & Count<V> & Count<W>', '0 | 1 | 2 | 3 | 4 | 5 | 6', true],
]

const signature = (parameters, type) => `<${parameters}>(all: [${parameters.replace(/ extends [^,]*/g, '')}]) => [${type}]`

for (const [parameters, from, to, expected] of CASES) {
  test(`<${parameters}> ${from} is ${expected ? '' : 'not '}assignable to ${to}`, () => {
    const query = { source, from: signature(parameters, from), to: signature(parameters, to) }
    const { assignable, approximate } = checkAssignable(query)
    assert.deepEqual({ assignable, approximate }, { assignable: expected, approximate: false })
  })
}

test('the compiler refuses the same', () => {
  const lines = CASES.map(([parameters, from, to], n) => `function f${n}<${parameters}>(from: [${from}]): [${to}] { return from }`)
  const errors = compile(7, folderWith({ 'a.ts': lines.join('\n') + source }))
  assert.deepEqual(errors.map(({ line }) => CASES[line - 1]), CASES.filter(([, , , expected]) => !expected))
})
