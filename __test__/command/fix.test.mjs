import assert from 'node:assert/strict'
import fs from 'node:fs'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli } from '../support/process.mjs'
import { FAULTY } from '../support/samples.mjs'
import { compile } from '../support/typescript.mjs'

const FIX = ['.', '--fix', '--rule', 'missing-annotation=error']
const template = (comment, [a, b]) =>
  `/* ${comment} */ export interface Pipe<${a}A, ${b}B> {\n  run: (input: A) => B // ${comment}\n}\n`
const [BARE, ANNOTATED] = [
  ['', ''],
  ['in ', 'out '],
]

const ENCODINGS = {
  'UTF-8': (marks) => Buffer.from(template('é😀\ufffd', marks)),
  'a byte-order mark': (marks) => Buffer.from(`\ufeff${template('é😀', marks)}`),
  CRLF: (marks) => Buffer.from(template('\n\n', marks).replaceAll('\n', '\r\n')),
  'UTF-16 LE': (marks) => Buffer.from(`\ufeff${template('é😀', marks)}`, 'utf16le'),
  'UTF-16 BE': (marks) => Buffer.from(`\ufeff${template('é😀', marks)}`, 'utf16le').swap16(),
  'stray Latin-1 bytes': (marks) =>
    Buffer.from(template('caf\xe9 \xe2\x82 \xf0\x9f\x98 \xff\xe9\xe9', marks), 'latin1'),
}

for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`--fix changes no other byte of a file with ${name}`, () => {
    const folder = folderWith({ 'a.ts': encode(BARE) })
    const { status, stderr } = cli(folder, FIX)
    assert.equal(status, 0)
    assert.match(stderr, /^Fixed \d findings?\.\n$/)
    assert.deepEqual(folder.read('a.ts', null), encode(ANNOTATED))
  })
}

test(
  '--fix replaces a file in one step, keeps its mode and links to it, and leaves nothing behind',
  needs('POSIX permissions'),
  () => {
    const folder = folderWith({ 'real/a.ts': template('', BARE) })
    fs.chmodSync(folder.path('real/a.ts'), 0o750)
    fs.symlinkSync('real/a.ts', folder.path('link.ts'))
    const reader = fs.openSync(folder.path('real/a.ts'))
    cli(folder, FIX.with(0, 'link.ts'))
    assert.equal(fs.readFileSync(reader, 'utf8'), template('', BARE))
    fs.closeSync(reader)
    assert.equal(folder.read('real/a.ts'), template('', ANNOTATED))
    assert.equal(fs.statSync(folder.path('real/a.ts')).mode & 0o777, 0o750)
    assert.ok(fs.lstatSync(folder.path('link.ts')).isSymbolicLink())
    assert.deepEqual(fs.readdirSync(folder.path('real')), ['a.ts'])
  },
)

test('--fix applies no suggestion, and reports what is left', () => {
  const method = 'export interface Listener<T> { notify(event: T): void }\n'
  const folder = folderWith({ 'method.ts': method, 'bad.ts': FAULTY })
  const { status, stdout } = cli(folder, ['.', '--fix', '--rule', 'bivariant-method=warn'])
  assert.equal(status, 1)
  assert.match(stdout, /error\[annotation-mismatch\][^]*warning\[bivariant-method\][^]*\nhelp: /)
  assert.deepEqual([folder.read('method.ts'), folder.read('bad.ts')], [method, FAULTY])
})

const LIBRARY = `export interface Cursor<T> { next(): T; onItem: (item: T) => void }
export interface Port<T> { readonly open: null extends string ? () => T : (value: T) => void }
export interface Pair<T> { readonly first: T; readonly second: T }
export interface Sink<T> { readonly put: (value: T) => void }`
const OPTIONS = [true, false].flatMap((strictFunctionTypes) =>
  [true, false].map((strictNullChecks) => ({ strictFunctionTypes, strictNullChecks })),
)

for (const own of OPTIONS) {
  test(`--fix under ${JSON.stringify(own)} writes only what holds under the other options too`, () => {
    const folder = folderWith({ 'a.ts': LIBRARY, 'tsconfig.json': { compilerOptions: own } })
    assert.equal(cli(folder, FIX).status, 0)
    assert.match(folder.read('a.ts'), /Pair<out T>/)
    assert.equal(folder.read('a.ts').includes('Sink<in T>'), own.strictFunctionTypes)
    for (const options of OPTIONS) assert.deepEqual(compile(7, folder, options), [])
  })
}

test('the annotation that is suggested for a wrong one holds with `strictFunctionTypes` too', () => {
  const source = 'export interface Cursor<in T> { next(): T; onItem: (item: T) => void }'
  const [{ suggestions }] = checkVariance(source, { compilerOptions: { strictFunctionTypes: false } }).diagnostics
  assert.deepEqual(
    suggestions.map(({ message }) => message),
    ['declare it `in out T`'],
  )
})

for (const signal of ['SIGINT', 'SIGTERM']) {
  test(
    `${signal} in the middle of a write ends the command after it, and leaves nothing behind`,
    needs('POSIX signals'),
    () => {
      const names = ['a.ts', 'b.ts', 'c.ts', 'd.ts', 'e.ts']
      const folder = folderWith({
        ...Object.fromEntries(names.map((name) => [`src/${name}`, template('', BARE)])),
        'interrupt.cjs': `require('fs').fsyncSync = () => process.kill(process.pid, '${signal}')`,
      })
      const env = { NODE_OPTIONS: '--require ./interrupt.cjs' }
      assert.throws(() => cli(folder, FIX, { env }), RegExp(`: ${signal}\n`))
      assert.deepEqual(
        [folder.read('src/a.ts'), folder.read('src/e.ts')],
        [template('', ANNOTATED), template('', BARE)],
      )
      assert.deepEqual(fs.readdirSync(folder.path('src')), names)

      try {
        cli(folder, ['src', '--update-baseline'], { env })
      } catch (error) {
        // The write is its last step, so it may also end by itself.
        assert.match(error.message, RegExp(signal))
      }
      assert.deepEqual(fs.readdirSync(folder.root), ['interrupt.cjs', 'src', 'ts-variance.baseline.json'])
    },
  )
}
