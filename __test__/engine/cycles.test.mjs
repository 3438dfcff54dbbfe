// Cycles of types: `variance` is what the compiler's single pass gives, and `soundVariance` is what is true.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkAssignable, checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { compile, VERSIONS } from '../support/typescript.mjs'
import { compilerOptions, parametersOf } from './compiler.mjs'

const FLIPS = 'export interface Flips<T> { readonly value: T; readonly next: Flips<(value: T) => void> }'
const STAGE = 'export interface Stage<T> { readonly current: T; readonly link: Link<T[]> }'
const LINK = 'export interface Link<T> { readonly stage: Stage<T[]> }'
const USER = 'export interface User<T> { readonly link: Link<T[]> }'

const variances = (report) =>
  Object.fromEntries(report.declarations.map((it) => [it.name, it.typeParameters[0].variance]))

test('what only the single pass allows is assignable, through the hole `cycle`', () => {
  const [{ variance, soundVariance, uses }] = checkVariance(FLIPS, { explain: true }).declarations[0].typeParameters
  assert.deepEqual([variance, soundVariance], ['covariant', 'invariant'])
  const inputs = uses.filter(({ position }) => position !== 'output')
  assert.deepEqual(new Set(inputs.map(({ hole }) => hole)), new Set(['cycle']))
  const { assignable, sound, holes } = checkAssignable({ source: FLIPS, from: 'Flips<string>', to: 'Flips<unknown>' })
  assert.deepEqual({ assignable, sound, holes }, { assignable: true, sound: false, holes: ['cycle'] })
})

test('a cycle is not blamed for passing on what another hole lets through', () => {
  const source = `
    interface Owner<T> { readonly value: T; readonly part: Part<Box<T>>; put(value: T): void }
    interface Part<T> { readonly value: T; readonly owner: Owner<Box<T>> }
    interface Box<T> { readonly item: T }`
  assert.deepEqual(checkAssignable({ source, from: 'Part<string>', to: 'Part<unknown>' }).holes, ['method'])
})

test('a cycle is entered at its earliest declaration, whichever type is asked about first', () => {
  for (const [cycle, link] of [
    [[STAGE, LINK], 'independent'],
    [[LINK, STAGE], 'covariant'],
  ]) {
    for (const lines of [
      [USER, ...cycle],
      [...cycle, USER],
    ]) {
      const source = lines.join('\n')
      assert.deepEqual(variances(checkVariance(source)), { Stage: 'covariant', Link: link, User: link })
      const narrows = `${source}\ndeclare const wide: User<unknown>\nexport const narrow: User<string> = wide`
      assert.equal(compile(7, folderWith({ 'a.ts': narrows })).length === 0, link === 'independent')
    }
  }
})

test('a type that passes its parameter straight on to a cycle is measured by the members, and its annotation is not', () => {
  const source = [
    STAGE,
    LINK,
    'export interface Direct<T> { readonly link: Link<T> }',
    'export interface Declared<in T> { readonly link: Link<T> }',
  ].join('\n')
  const report = checkVariance(source)
  assert.deepEqual([variances(report).Direct, report.diagnostics], ['covariant', []])
  const narrows = `${source}\nexport const narrow = (wide: Direct<unknown>): Direct<string> => wide`
  assert.deepEqual(
    compile(7, folderWith({ 'a.ts': narrows })).map(({ line }) => line),
    [5],
  )
})

test('a cycle over several files has one answer, whichever of them is named', () => {
  const folder = folderWith({
    'a.ts': `import type { Link } from './b.js'\n${STAGE}`,
    'b.ts': `import type { Stage } from './a.js'\n${LINK}`,
  })
  for (const files of [['b.ts'], ['b.ts', 'a.ts'], ['.']]) {
    const report = checkVariance({ cwd: folder.root, files, compilerOptions })
    assert.equal(parametersOf(report).get('b.ts:Link<T>').variance, 'independent')
  }
})

test('`variance-mismatch` follows the single pass', () => {
  const source = `${FLIPS}
    export const widen = (flips: Flips<string>): Flips<unknown> => flips
    export const narrow = (flips: Flips<unknown>): Flips<string> => flips
    export interface Above<T> { readonly rolls: Rolls<T> }
    ${FLIPS.replaceAll('Flips', 'Rolls')}
    export const first = (above: Above<string>): Above<unknown> => above`
  assert.deepEqual(
    checkVariance(source).diagnostics.map(({ code, line }) => [code, line]),
    [['variance-mismatch', 3]],
  )
  for (const version of VERSIONS) {
    assert.deepEqual(
      compile(version, folderWith({ 'a.ts': source })).map(({ line }) => line),
      [3],
    )
  }
})

test('no annotation is offered that a single pass could make wrong', () => {
  const lines = [
    FLIPS,
    STAGE,
    LINK,
    'export interface Above<T> { readonly flips: Flips<T> }',
    'export interface List<T> { readonly head: T; readonly tail: List<T> }',
  ]
  const { diagnostics } = checkVariance(lines.join('\n'), { rules: { 'missing-annotation': 'warn' } })
  assert.deepEqual(
    diagnostics.map(({ line }) => line),
    [lines.length],
  )
})

test('a variance that the entry decides is approximate, and so is one that is measured through it', () => {
  const source = [USER, LINK, STAGE, FLIPS].join('\n')
  const approximate = checkVariance(source).declarations.filter((it) => it.typeParameters[0].approximate)
  assert.deepEqual(
    approximate.map(({ name }) => name),
    ['User', 'Link'],
  )
  assert.match(approximate[0].typeParameters[0].approximateReason, /enters a cycle/)
})

test('nothing is refused that a compiler accepts by another entry', () => {
  const source = [
    LINK,
    STAGE,
    USER,
    'export const enter = (stage: Stage<string>): Stage<unknown> => stage',
    'export const narrow = (user: User<unknown>): User<string> => user',
    'export interface Declared<in T> { readonly link: Link<T[]> }',
  ]
  const types = source.slice(0, 3).join('\n')
  assert.deepEqual(compile(6, folderWith({ 'a.ts': source.join('\n') })), [])
  assert.deepEqual(checkVariance(source.join('\n')).diagnostics, [])
  const { assignable, sound, approximate } = checkAssignable({
    source: types,
    from: 'User<unknown>',
    to: 'User<string>',
  })
  assert.deepEqual({ assignable, sound, approximate }, { assignable: true, sound: false, approximate: true })
  // These fail whatever the entry.
  for (const [from, to] of [
    ['Stage<unknown>', 'Stage<string>'],
    ['[User<unknown>, 1]', '[User<string>, 2]'],
  ]) {
    assert.equal(checkAssignable({ source: types, from, to }).assignable, false, from)
  }
})

test('a type that needs itself before the rest of its cycle is an entry from which no compiler goes back', () => {
  const source = `
    export interface Column<T> { readonly value: T; readonly list: List<T[], T[]> }
    export interface List<A, B> { readonly nested: List<A[], B>; readonly column: Column<B[]> }
    export interface Numbers<T> { readonly list: List<number, T[]> }`
  assert.equal(variances(checkVariance(source)).Numbers, 'covariant')
  const folder = folderWith({
    'a.ts': `${source}\nexport const narrow = (wide: Numbers<unknown>): Numbers<string> => wide`,
  })
  for (const version of VERSIONS)
    assert.deepEqual(
      compile(version, folder).map(({ line }) => line),
      [5],
    )
})

test('before TypeScript 7, a cycle is not entered at a conditional type', () => {
  const source = `
    export type Step<T, K> = K extends string ? { readonly put: (row: T) => void; readonly query: Query<T[], K> } : never
    export interface Query<T, K> { readonly row: T; readonly next: Step<T[], K> }`
  const widens = `${source}\nexport const widen = (query: Query<string, 'a'>): Query<unknown, 'a'> => query`
  for (const [version, variance] of [
    [6, 'invariant'],
    [7, 'covariant'],
  ]) {
    const folder = folderWith({ 'a.ts': widens, 'node_modules/typescript/package.json': { version: `${version}.0.0` } })
    assert.equal(compile(version, folder).length === 0, variance === 'covariant')
    assert.equal(variances(checkVariance({ cwd: folder.root, project: 'tsconfig.compile.json' })).Query, variance)
  }
})
