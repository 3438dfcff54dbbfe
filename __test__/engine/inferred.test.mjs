// Members whose types are not written. Each variance is held against plain assignments.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { compile } from '../support/typescript.mjs'

const PRELUDE = `interface Sink<T> { put: (item: T) => void }
declare function sink<T>(): Sink<T>
declare function wrap<T>(item: T): Sink<T>
`
const INFERRED = [
  ['items = new Set<T>()', 'covariant'],
  ['into = sink<T>()', 'contravariant'],
  ['#into = sink<T>()', 'contravariant'],
  ['put = (_item: T) => {}', 'contravariant'],
  ['state = { current: null as T | null, count: 0 }', 'covariant'],
  ['list = [...([] as T[])]', 'covariant'],
  ['count = 1 + 2', 'independent'],
  ['constructor(readonly item: T) {}', 'covariant'],
  ['constructor(private into = sink<T>()) {}', 'contravariant'],
  ['item; constructor(item: T) { this.item = item }', 'covariant'],
  [
    'into; constructor(a: Sink<T>, b: Sink<T>, c: boolean) { if (c) this.into = a; else this.into = b }',
    'contravariant',
  ],
  ['put; constructor({ put }: Sink<T>) { this.put = put }', 'contravariant'],
  ['into; constructor(given?: Sink<T>) { this.into = given ?? sink<T>() }', 'contravariant'],
  ['make() { return sink<T>() }', 'contravariant'],
  ['get put() { return sink<T>().put }', 'contravariant'],
  ['async load() { return sink<T>() }', 'contravariant'],
  ['async load() { return await (null! as Promise<Sink<T>>) }', 'contravariant'],
  ['pick(flag: boolean) { const made = sink<T>(); return flag ? made : undefined }', 'contravariant'],
  ['maybe(flag: boolean) { if (flag) return sink<T>() }', 'contravariant'],
  ['nothing() { sink<T>() }', 'independent'],
  ['into = wrap(null! as T)', 'contravariant'],
  ['put = sink<T>().put.bind(null)', 'contravariant'],
  [
    'first() { const value = null! as T | string; if (typeof value === "string") throw value; return value }',
    'covariant',
  ],
  ['list() { const all = []; all.push(null! as T); return all }', 'covariant'],
  ['sinks = [1].map(() => sink<T>())', 'contravariant'],
]
const OPAQUE = ['*all() { yield null! as T }', 'own = { into: sink<T>(), get() { return this.into } }.get()']
const classOf = (members, name = 'A') => `export class ${name}<T> { ${members} }\n`
const measured = (members) => checkVariance(PRELUDE + classOf(members)).declarations.at(-1).typeParameters[0]

for (const [members, variance] of INFERRED) {
  test(`${members} is ${variance}`, () => {
    const { variance: found, approximate } = measured(members)
    assert.deepEqual({ found, approximate }, { found: variance, approximate: false })
  })
}

test('the compiler allows just the assignments that those variances do', () => {
  const lines = INFERRED.flatMap(([members, variance], index) => [
    classOf(members, `A${index}`),
    variance === 'contravariant' ? '// @ts-expect-error' : '',
    `export const wide${index}: A${index}<string> = null! as A${index}<'a'>`,
    variance === 'covariant' ? '// @ts-expect-error' : '',
    `export const narrow${index}: A${index}<'a'> = null! as A${index}<string>`,
  ])
  assert.deepEqual(compile(6, folderWith({ 'a.ts': PRELUDE + lines.join('\n') })), [])
})

for (const members of OPAQUE) {
  test(`${members} is approximate`, () => assert.equal(measured(members).approximate, true))
}
