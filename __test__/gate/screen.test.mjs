// However much has broken, the report fits on a screen and starts with the causes.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { BODY, diff, GET, library, provenBreaks, PUT, reportOf, versions } from './support.mjs'

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n')
const holders = (count) => lines(count, (i) => `export interface Holder${i}<T> { readonly box: Box<T> }`)

/** The cause of each broken type. */
function causes(before, after = before) {
  const { diagnostics } = reportOf(diff(versions(library(before), library(after)), '-f', 'json'))
  return Object.fromEntries(diagnostics.map(({ change, broken, cause }) => [(change ?? broken).type, cause.message]))
}

test('the cause is the member that changed, wherever the break is felt', () => {
  const text = (more) => `export interface Sink<T> { ${PUT} }
    export interface Ring<T> { readonly next: Link<T> }
    export interface Link<T> { readonly ring: Ring<T>; readonly box: Box<T>[] }
    export type Alias<T> = Link<T> | undefined
    export interface Heir<T> extends Box<T> {}
    export interface Own<T> { ${GET}; ${more} }
    export interface Box<T> ${BODY}`
  const put = '`put` of `Box`'
  const { Heir, ...others } = causes(text(''), text('readonly sink: Sink<T>'))
  assert.deepEqual(others, { Ring: put, Link: put, Alias: put, Box: put, Own: '`sink` of `Own`' })
  assert.match(Heir, /^`put` of/)
})

test('an alias that is resolved in every witness is still the cause', () => {
  const text = (context) => `export type Context<R extends { context: unknown }> = ${context}
    export type Make<R extends { context: unknown }> = () => Context<R>
    export type Options<R extends { context: unknown }> = { make: Make<R> } & { on: (context: Context<R>) => void }`
  assert.deepEqual(
    new Set(Object.values(causes(text('unknown'), text("R['context']")))),
    new Set(['the definition of `Context`']),
  )
})

test('the types of one cause are one entry, in a terminal and in Markdown', () => {
  const folder = versions(library(`${holders(40)}\nexport interface Box<T> ${BODY}`))
  const { stdout } = diff(folder)
  assert.match(stdout, /^error\[variance-changed\]: `T` of `Box` .*`put`/)
  assert.match(stdout, /`put` of `Box` also causes 40 errors, in `Holder0`, `Holder1`, `Holder2` and 37 more\n/)
  assert.ok(stdout.split('\n').length < 20, stdout)
  const count = (pattern, ...args) => diff(folder, ...args).stdout.match(pattern).length
  assert.deepEqual(
    [
      count(/^error/gm, '--all'),
      count(/^\| error/gm, '-f', 'markdown'),
      count(/^\| error/gm, '-f', 'markdown', '--all'),
    ],
    [41, 1, 41],
  )
})

test('the same change to the parameters of many types is one cause', () => {
  const text = (parameter, other) =>
    `${lines(16, (i) => `export type Of${i}<${parameter}> = { context: C }`)}\nexport type Other<${other}> = [C]`
  const folder = versions(library(text('C', 'C')), library(text('C extends object', 'C extends number')))
  const { stdout } = diff(folder)
  assert.equal(stdout.match(/^error/gm).length, 2)
  assert.match(stdout, /the constraint of `C` also causes 15 errors/)
  assert.match(
    diff(folder, '-f', 'markdown').stdout,
    /^\| error \| `C` of `Of0` has a constraint.*15 errors.*Of0<string>/m,
  )
})

test('many causes fit on a screen, and the rest are counted', () => {
  const { stdout } = diff(versions(library(lines(50, (i) => `export interface Box${i}<T> ${BODY}`))))
  assert.ok(stdout.split('\n').length <= 50, stdout)
  const [shown, listed] = [/^error/gm, /^ {2}error/gm].map((pattern) => stdout.match(pattern).length)
  assert.match(stdout, new RegExp(`and ${50 - shown - listed} more, with ${50 - shown - listed} errors`))
})

test('a package that ships its declarations twice has each break and each finding once', () => {
  const text = `export interface Box<T> ${BODY}\nexport declare function atom<T>(): ${BODY}\n`
  const files = (text) => ({
    'package.json': { name: 'lib', exports: { '.': './index.js', './browser': './browser/index.js' } },
    'index.d.ts': text,
    'browser/index.d.ts': text,
  })
  assert.deepEqual(provenBreaks(files(text)), ['Box', 'atom()'])
  const { diagnostics } = reportOf(diff(versions(files('export {}'), files('export type A = Nowhere')), '-f', 'json'))
  assert.equal(diagnostics.length, 1)
})

test("the absence of Node's types is one warning, and hides no other", () => {
  const uses = lines(20, (i) => `export type Data${i} = Buffer | NodeJS.ReadableStream`)
  const text = `import type { Socket } from 'net'\nimport type { URL } from 'node:url'\n${uses}\nexport type A = Nowhere`
  const { diagnostics } = reportOf(diff(versions(library('export {}'), library(text)), '-f', 'json'))
  assert.equal(diagnostics.length, 2)
  assert.match(diagnostics[0].message, /types of Node are not installed.* 42 new places/)
  assert.match(diagnostics[1].message, /Nowhere/)
})
