// Pairs of types, and whether the one is assignable to the other. Each is held against the pinned compiler too.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkAssignable } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { compile } from '../support/typescript.mjs'

const chain = (branch, last) => [1, 2, 3, 4, 5, 6].map((n) => `T extends [${n}] ? ${branch(n)} : `).join('') + last

const source = `
export interface Left { left: 1 }
export interface Right { right: 1 }
export interface Loose { value?: 1 }
export declare class Sealed { value: 1; private secret: 1 }
export declare class Open { constructor() }
export declare class Guarded { protected constructor() }
export declare class Heir extends Guarded {}
export declare class Closed { private constructor() }
export declare class Bare {}
type Tagged<K> = { kind: K; item: 1 } & { kind: 'a' | 'b' }
export interface Heiress<K> extends Tagged<K> { own: 1 }
export enum Level { Low, High }
export enum Word { Lower = 'ab', Upper = 'AB' }
export type Same<T> = ${chain(() => 'T', 'T')}
export type Count<T> = ${chain((n) => n, 0)}
`

/** The type parameters, the two types, and whether the one is assignable to the other. */
const CASES = [
  // What the constraints of several parameters come to together.
  ['T extends null, U extends Left | Right', 'T & U', '1 | 2', true],
  ['T extends null, U extends Left | null', 'T & U', '1 | 2', false],
  ['T extends 1 | 2, U extends 2 | 3', 'T & U', '2 | 4', true],
  ['T extends 1 | 2, U extends 2 | 3', 'T & U', '1 | 3', false],
  // These have more cases than a comparison has steps.
  ['T, U', 'Same<T> & Same<U> & null', '1 | 2', false],
  ['T, U, V, W', 'Count<T> & Count<U> & Count<V> & Count<W>', '0 | 1 | 2 | 3 | 4 | 5 | 6', true],
  ['K extends string | number | symbol', 'Record<K & PropertyKey, 1>[K & PropertyKey]', 'Record<K, 1>[K]', true],

  // A base whose parts disagree on a discriminant has no members to inherit.
  ['', '{ own: 1 }', "Heiress<'c'>", true],
  ['', '{ own: 1 }', "Heiress<'a'>", false],
  ['', "keyof Heiress<'c'>", "'own'", true],

  // Index signatures.
  ['', 'object', 'Record<string, unknown>', false],
  ['', '{}', 'Record<string, unknown>', true],
  ['T', 'T & {}', 'Record<string, unknown>', true],
  ['T, K extends string', 'T[]', 'Omit<T[], K>', true],
  ['', 'typeof Level', '{ [key: number]: string }', true],
  ['', 'typeof Level', '{ [key: number]: true }', false],
  ['', 'typeof Word', '{ [key: number]: true }', true],
  ['', '(typeof Level)[number]', 'string', true],
  ['', 'keyof typeof Level', "'Low' | 'High'", true],
  ['', 'typeof Level extends Record<infer K, infer V> ? [K, V] : 0', "['Low' | 'High', Level]", true],

  // Types that stand for another.
  ['', 'Required<NoInfer<Sealed>>', '{ value: 1 }', true],
  ['', 'Uppercase<string>', '{ length: number }', true],
  ['T', 'Exclude<any, T>', 'Left', true],

  // What all objects and all functions have, where an intersection is seen as a union.
  ['V, K extends keyof V', 'K & keyof V & {}', 'keyof V & {}', true],
  ['V', 'Left & keyof V', 'Object', true],
  ['T extends Left | Right', 'typeof Open & T', 'Function', true],
  ['T extends Left | Right', 'Open & T', 'Function', false],

  // In parentheses, `keyof` gives keys like any others, without their modifiers.
  ['', '{ [K in keyof Loose]: 1 }', '{ value: 1 }', false],
  ['', '{ [K in (keyof Loose)]: 1 }', '{ value: 1 }', true],
  ['', '{ [K in keyof Record<string, 1>]: K }[0]', 'string', true],
  ['', '{ [K in (keyof { [key: string]: 1 })]: K }[0]', 'string', false],

  // Keys that `as` makes of `never`, of `any` and of a type parameter.
  ['', '{}', "{ [K in never as 'value']: 1 }", false],
  ['', '{}', '{ [K in never as K]: 1 }', true],
  ['', 'keyof { [K in any]: 1 }', 'string', false],
  ['', '{ [K in any]: 1 }[symbol]', '1', true],
  ['Z extends string', '`get${Z}`', 'keyof { [K in Z as `get${K}`]: 1 }', true],
  ['Z extends string', 'Z', 'keyof { [K in Z as `get${K}`]: 1 }', false],

  // A tuple that is asked for its length, alone or with more.
  ['', '[1, 2?]', '{ length: 1 | 2 }', true],
  ['', '[1, 2?]', '{ length: 2 }', false],
  ['', '[1, ...2[]]', '{ length: 1 }', false],
  ['', '[1]', '{ length: 1; 0: 2 }', false],
  ['', '[1]', '{ length: 1; [index: number]: 2 }', false],

  // What is under a key that is known to be one name.
  ["K extends 'value'", '{ [P in keyof (Loose & Left)]: 2 }[K]', '2', false],
  ["K extends 'left'", '{ [P in keyof (Loose & Left)]: 2 }[K]', '2', true],

  // A tag that is `never`.
  ['', '{ tag: never; value: Left }', '{ tag: 1; value: Right } | { tag: 2; value: Right }', false],
  ['', '{ tag: never; value: Left }', '{ tag: 1; value: Left } | { tag: 2; value: Right }', true],

  // Parameters after a rest parameter.
  ['', '(...all: [...string[], Left]) => void', '(...all: [...string[], Right]) => void', false],
  ['', '(...all: [...unknown[], Left]) => void', '(...all: [...string[], Left]) => void', true],
  ['', '(...all: [...string[], Left]) => void', '(a: string, b: Left) => void', true],
  ['', '(...all: [...string[], Left]) => void', '(a: Left, b: string) => void', false],
  ['T extends unknown[]', '(...all: [1, ...T]) => void', '(a: 1) => void', false],

  // Who may call a constructor.
  ['', 'typeof Closed', 'new () => {}', false],
  ['', 'typeof Heir', 'abstract new () => {}', false],
  ['', 'typeof Closed', 'typeof Guarded', false],
  ['', 'typeof Guarded', 'typeof Open', false],
  ['', 'typeof Guarded', 'typeof Heir', true],
  ['', 'typeof Open | typeof Guarded', 'typeof Closed', true],
  ['', 'typeof Closed', 'typeof Bare', true],

  // The case of strings.
  ['', '2', 'Lowercase<string>', false],
  ['', 'Left', 'Uppercase<string>', false],
  ['', 'string & Left', 'Lowercase<string>', false],
  ['', 'Word.Lower', 'Lowercase<string>', false],
  ['', 'Uppercase<Word.Lower>', "'AB'", true],
  ['', '`${bigint}`', 'Lowercase<string>', false],
  ['', "'1e3'", 'Lowercase<`${number}`>', true],
  ['', "'1E3'", 'Lowercase<`${number}`>', false],
  ['', "'ab'", 'Lowercase<Uppercase<string>>', true],
  ['', 'Word.Lower extends `${infer First}${string}` ? First : 0', "'a'", true],

  // An enum member says which key is meant, and is narrower than that key.
  ['', '<Y>() => keyof Y', "() => 'ab'", true],
  ['', '<Y>() => keyof Y', '() => Word.Lower', false],

  // Numbers in strings.
  ['', "'0X1f' | ' 0b1' | ' '", '`${number}`', true],
  ['', "'-0x1'", '`${number}`', false],
  ['', "'-0x1' | '-0' | '10'", '`${bigint}`', true],
  ['', "'01'", '`${bigint}`', false],
  ['', "'0x1' extends `${infer N extends bigint}` ? N : 0", '1n', false],
]

const declared = (parameters) => parameters && `<${parameters}>`
const signature = (parameters, type) =>
  `${declared(parameters)}(all: [${parameters.replace(/ extends [^,]*/g, '')}]) => [${type}]`

for (const [parameters, from, to, expected] of CASES) {
  test(`${declared(parameters)} ${from} is ${expected ? '' : 'not '}assignable to ${to}`.trim(), () => {
    const query = { source, from: signature(parameters, from), to: signature(parameters, to) }
    const { assignable, approximate } = checkAssignable(query)
    assert.deepEqual({ assignable, approximate }, { assignable: expected, approximate: false })
  })
}

test('the compiler refuses the same', () => {
  const lines = CASES.map(
    ([parameters, from, to], n) => `function f${n}${declared(parameters)}(from: [${from}]): [${to}] { return from }`,
  )
  const errors = compile(7, folderWith({ 'a.ts': lines.join('\n') + source }))
  assert.deepEqual(
    errors.map(({ line }) => CASES[line - 1]),
    CASES.filter(([, , , expected]) => !expected),
  )
})

test('without strictNullChecks, an intersection with null is null, or never beside `{}`', () => {
  const compilerOptions = { strictNullChecks: false }
  const pairs = [
    ['null & Left', 'Right'],
    ['null & {}', 'never'],
    ['null & Left', 'never'],
  ]
  const lines = pairs.map(([from, to], n) => `function f${n}(from: [${from}]): [${to}] { return from }`)
  assert.deepEqual(
    compile(7, folderWith({ 'a.ts': lines.join('\n') + source }), compilerOptions).map(({ line }) => line),
    [3],
  )
  assert.deepEqual(
    pairs.map(([from, to]) => checkAssignable({ source, compilerOptions, from, to }).assignable),
    [true, true, false],
  )
})
