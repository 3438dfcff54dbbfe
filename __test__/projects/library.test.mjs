// A project is read with the standard library, and the default target, of the TypeScript that it has installed.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { test } from 'node:test'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { node } from '../support/process.mjs'
import { findings, tsconfig } from './support.mjs'

const CELL = `interface Cell<T> { readonly get: () => T; readonly set: (value: T) => void }
declare function cell<T>(value: T): Cell<T>`

/** The package of TypeScript 5.6, which one of the dev dependencies brings. */
const FIVE = path.dirname(
  createRequire(path.join(repository, 'node_modules/@arethetypeswrong/core/package.json')).resolve(
    'typescript/package.json',
  ),
)
const SEVEN = path.join(repository, 'node_modules/typescript-7')

/** The lines on which we report something must be `expected`, and so must those on which that compiler does. */
function assertErrors(compiler, files, expected) {
  const folder = folderWith(files)
  fs.mkdirSync(folder.path('node_modules'))
  fs.symlinkSync(compiler, folder.path('node_modules/typescript'), 'junction')
  const { stdout } = node([path.join(compiler, 'bin/tsc'), '--noEmit', '--skipLibCheck'], { cwd: folder.root })
  assert.deepEqual(
    [...stdout.matchAll(/^a\.ts\((\d+)/gm)].map((match) => +match[1]),
    expected,
    stdout,
  )
  assert.deepEqual(
    findings(folder).map((finding) => +/:(\d+)/.exec(finding)[1]),
    expected,
  )
}

test('under TypeScript 5 the types of the library are those of that release', needs('links to folders'), () => {
  const source = `${CELL}
    const bytes = cell(new Uint8Array(1))
    export const same: Cell<Uint8Array> = bytes
    export const wider: Cell<Uint8Array | null> = bytes
    export type Later = Float16Array
    export interface Steps<in T> { readonly all: IteratorObject<T> }`
  assertErrors(FIVE, { 'tsconfig.json': tsconfig({ target: 'esnext', module: 'esnext' }), 'a.ts': source }, [5, 6, 7])
})

test(
  'TypeScript 5 has ES5 as its default target, and a reference adds a library of its own',
  needs('links to folders'),
  () => {
    const source = `/// <reference lib="es2015.collection" />
    export type Known = Map<string, HTMLElement>
    export type Later = AsyncGenerator<string>`
    assertErrors(FIVE, { 'tsconfig.json': { compilerOptions: { types: [] } }, 'a.ts': source }, [3])
  },
)

const NEWEST = `${CELL}
  export const wide: Cell<unknown> = new Map<string, Cell<string>>().getOrInsert('a', cell(''))`

test(
  'TypeScript 7 has its own default target, and the types that only its library has',
  needs('links to folders'),
  () => {
    const source = `${NEWEST}
    export const port = (port: Cell<SerialPort>): Cell<EventTarget> => port
    export type Proposed = Temporal.Instant`
    assertErrors(SEVEN, { 'tsconfig.json': { compilerOptions: { types: [] } }, 'a.ts': source }, [3, 4, 5])
  },
)

test('the embedded library stands in where the files of the compiler are missing', () => {
  const under = (version) =>
    findings(folderWith({ 'node_modules/typescript/package.json': { version }, 'tsconfig.json': {}, 'a.ts': NEWEST }))
  assert.deepEqual([under('7.1.2'), under('6.0.3')], [['a.ts:3 variance-mismatch'], []])
})

test('each project of a run has the library of its own compiler, even a damaged one', () => {
  const project = (name, library) => ({
    [`${name}/node_modules/typescript/package.json`]: { version: '5.0.0' },
    [`${name}/node_modules/typescript/lib/lib.es5.d.ts`]: library,
    [`${name}/tsconfig.json`]: tsconfig({ lib: ['es5', 'es2022'] }),
    [`${name}/a.ts`]: 'export interface Uses<out T> { readonly port: Port<T> }',
  })
  const folder = folderWith({
    ...project('gives', 'interface Port<T> { get: () => T }\ntype A = }}\ndeclare global {\ninterface é "/*'),
    ...project(
      'takes',
      '/// <reference lib="es5" />\n/** } */\ninterface Port<T> {\n  put: (value: T, how: "}") => void\n}',
    ),
  })
  assert.deepEqual(findings(folder), ['takes/a.ts:1 annotation-mismatch'])
})
