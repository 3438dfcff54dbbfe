// Seeded function bodies that narrow, call and take apart a few values. Each returns the types of what it has made.
import { seeded } from '../support/random.mjs'

export const PRELUDE = `
export class Animal { name = '' }
export class Dog extends Animal { bark() { return 1 } }
export interface Circle { kind: 'circle'; radius: number }
export interface Square { kind: 'square'; side: string; label?: Dog }
export interface Box<T> { value: T; map<U>(change: (value: T) => U): Box<U> }
export declare function box<T>(value: T): Box<T>
export declare function same<T>(value: T): T
export declare function either<T>(a: T, b: T): T
export declare function tag<K extends string>(key: K): { key: K }
export declare function exact<const T>(value: T): T
export declare function all<A extends unknown[]>(...values: A): A
export declare function apply<A, B>(value: A, change: (value: A) => B): B
export declare function later<A, B>(change: (value: A) => B, value: A): B
export declare function staged<A, B>(steps: { make: (seed: number) => A; use: (made: A) => B }): B
export declare function pick<T, K extends keyof T>(from: T, key: K): T[K]
export declare function read(value: string): 'text'
export declare function read(value: number | boolean): 'scalar'
export declare function read<T>(value: T[]): T
export declare function read(value: unknown): 'other'
export declare function isDog(value: unknown): value is Dog
export declare function assertText(value: unknown): asserts value is string
export declare function assert(test: unknown): asserts test
export declare function fail(): never
export declare const flag: boolean
export declare function memo<T>(make: () => T): T
export declare function keep<F extends Function>(action: F): F
export declare function state<S>(first: S | (() => S)): [S, (next: S) => void]
export declare function load<T = unknown, D = T>(make: () => { get: () => T; merge?: (old: D) => D }): D
export enum Level { Low, High }
export declare const table: Record<string, Dog | string>
`

/** Types that ts-variance does not work out, since they come from what a generator yields. */
export const HIDDEN = `
type Yielded<F> = F extends () => Generator<infer T> ? T : never
export function* dogs() { yield new Dog() }
export function* tags() { yield 'circle' as const }
export type Pet = Yielded<typeof dogs>
export interface Ring { kind: Yielded<typeof tags>; radius: number }
export interface Kennel { pet: Pet }
`
export const HIDDEN_TYPES = ['Pet | string', 'Ring | Square', 'Kennel | undefined', 'Kennel[] | number', 'Box<Pet>']

const TYPES = [
  'string | number',
  'string | undefined',
  'number | null | undefined',
  "'a' | 'b' | 1",
  "number | 'auto' | undefined",
  'boolean | string[]',
  'Circle | Square',
  'Circle | Square | undefined',
  'Animal | string',
  'Dog | Circle | null',
  'unknown',
  '(string | undefined)[]',
  '[number, string]',
  'Box<number> | (() => string)',
  'Promise<Dog> | number',
  'Square',
]

/** `V` stands for a variable, `E` for an expression, `C` for a condition and `S` for a statement. */
const LEAVES = ['V', 'V', 'V', 'V', 'V', '1', "'a'", 'true', 'null', 'new Dog()']
const EXPRESSIONS = [
  '(C ? E : E)',
  '(V ?? E)',
  '(V || E)',
  '(V && E)',
  '[E]',
  '[E, E]',
  '({ p: E })',
  '({ p: E, q: E }).q',
  '([E, V] as const)',
  '({ ...({ p: E, q: 1 }), q: E })',
  '(await E)',
  'V!',
  'box(E)',
  'box(E).map((it) => [it])',
  'same(E)',
  'either(V, V)',
  "tag('k')",
  'exact({ p: [1, V] })',
  'all(E, E)',
  'apply(E, (it) => ({ it }))',
  'later((it) => it, E)',
  "pick({ p: E }, 'p')",
  'read(E)',
  'staged({ make: (seed) => [seed, V], use: (made) => made[0] })',
  '[E].map((it) => it)',
  '[V].map(box)',
  '[V].find(isDog)',
  "[V].filter((it) => typeof it === 'string')",
  '[V].filter((it) => it !== undefined)',
  'new Map([[1, E]])',
  'new Set([E])',
  'Promise.resolve(E)',
  '(await Promise.all([E, V]))',
  '(() => V)()',
  'same.call(null, 1)',
  '((n: number, s: string) => s).bind(null, 1)',
  "(C ? 'x' : 'y')",
  "[1].map(() => (C ? 'x' : 'y'))[0]",
  '(C ? { p: E } : { q: E })',
  '[{ p: E }, { q: E }]',
  'memo(() => E)',
  'keep(() => E)',
  'state(E)[0]',
  'load(() => ({ get: () => V, merge: (old) => old }))',
  'either([1], [V])',
  '[1].reduce((all) => all, E)',
  'Level.Low',
  "table['k']",
  'Level[Level.Low]',
  '!V',
  '({ ...(flag && { p: E }) })',
]
const CONDITIONS = [
  'flag',
  'V',
  '!V',
  'V === undefined',
  'V != null',
  'V !== null',
  "V === 'a'",
  "typeof V === 'string'",
  "typeof V !== 'number'",
  "typeof V === 'object'",
  "typeof V === 'function'",
  'V instanceof Dog',
  'V instanceof Animal',
  'isDog(V)',
  'Array.isArray(V)',
  "V?.kind === 'circle'",
  "V.kind !== 'square'",
  "'radius' in V",
  'V?.label',
  'V?.constructor === Dog',
  'V === V',
  "typeof V === 'undefined'",
  '(C && C)',
  '(C || C)',
  '!(C)',
]
const STATEMENTS = [
  'if (C) throw 0',
  'if (C) fail()',
  'assert(C)',
  'assertText(V)',
  'V = E',
  'if (C) { V = E }',
  'if (C) { S } else { S }',
  'while (flag) { S }',
  'for (const it of [1]) { if (C) continue; S }',
  'do { S } while (C)',
  'try { S } catch { S }',
  'try { S } finally { if (C) V = 1 }',
  "switch (typeof V) { case 'string': S; break; case 'number': throw 0 }",
  "switch (V.kind) { case 'circle': break; default: throw 0 }",
  'V ??= E',
  '{ const test = C; if (!test) throw 0 }',
  '(() => { V = E })()',
  "switch (V) { case 'a': case 1: break; default: throw 0 }",
  'V = true',
]
/** `N` stands for the new name. */
const DECLARATIONS = [
  'const N = E',
  'let N = E',
  'const { p: N } = { p: E }',
  'const [, N] = [1, E]',
  'const { p: N = new Dog() } = { p: V }',
  'const { p: _N, ...N } = { p: 1, q: E }',
  'let N; if (C) N = E; else N = E',
  'const _N = []; _N.push(E); const N = _N',
  'const [N] = memo(() => [E, 1])',
  'const { p: [, N] } = { p: [1, E] }',
  'const N = null! as typeof V',
]

/** The text of an exported function `f<seed>`. Its parameters may also have the `otherTypes`. */
export function body(seed, otherTypes = []) {
  const { below, pick } = seeded(seed)
  const names = ['a', 'b']
  const expand = (text, depth) =>
    text.replace(/\b[VECS]\b/g, (hole) => {
      if (hole === 'V') return pick(names)
      const choices = {
        E: [LEAVES, EXPRESSIONS],
        C: [CONDITIONS.slice(0, -3), CONDITIONS],
        S: [STATEMENTS.slice(0, 5), STATEMENTS],
      }
      return expand(pick(choices[hole][depth > 0 ? 1 : 0]), depth - 1)
    })
  const lines = Array.from({ length: 1 + below(3) }, (_, index) => {
    if (below(2)) return expand('S', 2)
    const line = expand(pick(DECLARATIONS).replaceAll(/\bN\b|(?<=_)N/g, `v${index}`), 1)
    names.push(`v${index}`)
    return line
  })
  const parameters = `a: ${pick([...TYPES, ...otherTypes])}, b: ${pick([...TYPES, ...otherTypes])}`
  return `export async function f${seed}(${parameters}) {\n${lines.join(';\n')};\nreturn [${names}] as const\n}\n`
}
