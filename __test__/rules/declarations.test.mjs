// The rules on declarations that are off by default, and their edits.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith, repository } from '../support/folder.mjs'
import { compile } from '../support/typescript.mjs'

const findings = (source, code) =>
  checkVariance(source, { rules: { [code]: 'warn' } }).diagnostics.filter((it) => it.code === code)

function edited(source, edits) {
  const backwards = edits.toSorted((a, b) => b.start - a.start)
  return backwards.reduce((text, { start, end, text: next }) => text.slice(0, start) + next + text.slice(end), source)
}

const suggested = (source, code) =>
  edited(
    source,
    findings(source, code).flatMap((it) => it.suggestions?.[0].edits ?? []),
  )

test('missing-annotation writes the variance that the compiler measures', () => {
  for (const right of [
    'interface A<in I, out O, in out B> { i: (x: I) => void; o: O; b: (x: B) => B }',
    'class A<const out T extends string = "é"> { item?: T }',
    'type A<in T> = (x: T) => void',
    'type A<out T> = { [K in "a" | "b"]: T }',
    'interface A<out T> { push(x: T): void; pop(): T }',
    'interface A<in out T> { a: T }\ninterface A<T> { b: (x: T) => void }',
  ]) {
    const bare = right.replace(/\b(?:in |out )+(?=[A-Z][,> ])/g, '')
    assert.notEqual(bare, right)
    assert.equal(
      edited(
        bare,
        findings(bare, 'missing-annotation').flatMap((it) => it.fix),
      ),
      right,
    )
  }
})

test('missing-annotation is quiet where an annotation is refused, or could change what compiles', () => {
  for (const source of [
    'type A<T> = T | null',
    'type A<T> = T[]',
    'interface A<T> { put(x: T): void }',
    'interface A<T> { id: string }',
    'interface A<T> { item: Unknown<T> }',
    'type A<T> = { [K in keyof T]-?: T[K] }',
    'interface Base<out T> { item: T }\ninterface A<T> extends Base<T> {}',
    'interface A<T> {}\ninterface A<T> { item: T }',
    'export {}\ndeclare global { interface Array<T> { first: T } }',
  ]) {
    assert.deepEqual(findings(source, 'missing-annotation'), [], source)
  }
  const cycle = `type Stage<T> = { current: T; hook: Hook<T> }
    type Hook<T> = (link: Link<T[]>) => void
    type Link<T> = { stage: Stage<T[]> }`
  const unsettled = findings(cycle, 'order-dependent').map((it) => it.line)
  assert.notDeepEqual(unsettled, [])
  assert.deepEqual(
    findings(cycle, 'missing-annotation').filter((it) => unsettled.includes(it.line)),
    [],
  )
})

test('the rxjs source compiles as before with every missing-annotation fix', () => {
  const folder = folderWith()
  const filter = (file) => !/\.json$|\.js$/.test(file)
  fs.cpSync(path.join(repository, 'node_modules/rxjs/src'), folder.path('src'), { recursive: true, filter })
  const errors = () =>
    compile(7, folder, { module: 'preserve', lib: ['esnext', 'dom'] }).map((it) => [it.file, it.line])
  const before = errors()
  const { diagnostics } = checkVariance({ files: [folder.path('src')], rules: { 'missing-annotation': 'warn' } })
  const fixes = diagnostics.filter((it) => it.code === 'missing-annotation')
  assert.ok(fixes.length > 40)
  for (const file of new Set(fixes.map((it) => it.file))) {
    const edits = fixes.filter((it) => it.file === file).flatMap((it) => it.fix)
    fs.writeFileSync(file, edited(fs.readFileSync(file, 'utf8'), edits))
  }
  assert.deepEqual(errors(), before)
})

test('strict-annotation suggests the looser annotation, where that is sound', () => {
  for (const [source, right] of [
    ['interface A<in out T> { readonly item: T }', 'interface A<out T> { readonly item: T }'],
    ['interface A<in out T> { put(x: T): void }', 'interface A<in T> { put(x: T): void }'],
    ['class A<const in out T> { readonly item?: T }', 'class A<const out T> { readonly item?: T }'],
  ]) {
    assert.equal(suggested(source, 'strict-annotation'), right)
  }
  for (const source of [
    'interface A<in out T> { item: T }',
    'interface A<in out T> { put(x: T): void; get(): T }',
    'interface A<in out T> { readonly items: T[] }',
    'interface A<out T> { readonly item: T }',
    'interface A<in out Brand> { id: string }',
    'interface A<in out T> { readonly item: T; readonly more: Unknown<T> }',
  ]) {
    assert.deepEqual(findings(source, 'strict-annotation'), [], source)
  }
})

test('bivariant-method suggests the property form, and never as a fix', () => {
  const pairs = [
    ['put(x: T): void', 'put: (x: T) => void'],
    ['put?<K>(x: T, key: K) : (K | null)', 'put?: <K>(x: T, key: K) => (K | null)'],
    ['[Symbol.match](x: T): x is T', '[Symbol.match]: (x: T) => x is T'],
    ['"put it"(...all: T[]): () => void', '"put it": (...all: T[]) => () => void'],
    ['fill(make: () => T): void', 'fill: (make: () => T) => void'],
  ]
  const files = {}
  for (const [index, [method, property]] of pairs.entries()) {
    for (const head of ['interface A<T>', 'type A<T> =']) {
      const source = (member) => `export ${head} { get(): T; ${member} }`
      assert.equal(suggested(source(method), 'bivariant-method'), source(property))
      assert.equal(findings(source(method), 'bivariant-method')[0].fix, undefined)
      assert.deepEqual(findings(source(property), 'bivariant-method'), [])
      files[`${index}-${head[0]}.ts`] = source(property)
    }
  }
  assert.deepEqual(compile(7, folderWith(files)), [])
})

test('bivariant-method suggests nothing for overloaded, merged and overridable methods', () => {
  for (const [source, count] of [
    ['interface A<T> { find(at: number): T; find(like: T): T }', 1],
    ['interface A<T> { has(x: T): boolean }\ninterface A<T> { has(x: T, by: number): boolean }', 2],
    ['class A<T> { put(_x: T): void {} }', 1],
  ]) {
    const suggestions = findings(source, 'bivariant-method').map((it) => it.suggestions)
    assert.deepEqual(suggestions, Array(count).fill(undefined), source)
  }
})

test('bivariant-method is quiet where the form changes nothing, or is deliberate', () => {
  for (const source of [
    'interface A<T> { get(): T; each(visit: (item: T) => void): void }',
    'interface A<in out T> { get(): T; put(x: T): void }',
    'interface A<T> { swap: (x: T) => T; put(x: T): void }',
    'type A<T> = { bivarianceHack(x: T): void }["bivarianceHack"]',
    'interface A { put(x: string): void }',
  ]) {
    assert.deepEqual(findings(source, 'bivariant-method'), [], source)
  }
})

test('annotation-mismatch is quiet where the compiler opens an alias for its message, and finds no fault there', () => {
  const source = `type Copy<in out T> = { [K in keyof T]: T[K] }
    type Sinks<in out T> = { [K in keyof T]: (item: T[K]) => void }
    type Fixed<in out T> = { [K in 'item']: T }
    type Under<T, K> = K extends keyof T ? T[K] : (all: T) => T
    type Typed<T, K> = Under<T, K> extends never ? any : Under<T, K>
    interface A<out T> { copy: Copy<T> }
    interface B<out T> { sinks: Sinks<T> }
    interface C<out T> { fixed: Fixed<T> }
    interface D<out T> { copy: Copy<T>; put: (item: T) => void }
    interface E<out K> { put: (input: { value: Typed<any, K> }) => void }`
  const refused = compile(7, folderWith({ 'a.ts': source })).map(({ line }) => line)
  assert.deepEqual(refused, [7, 8, 9])
  assert.deepEqual(
    findings(source, 'annotation-mismatch').map(({ line }) => line),
    refused,
  )
})
