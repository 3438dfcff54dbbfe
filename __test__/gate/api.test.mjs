import assert from 'node:assert/strict'
import { test } from 'node:test'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import { FAULTY } from '../support/samples.mjs'
import {
  BASELINE,
  BODY,
  diff,
  GET,
  newOf,
  oldOf,
  provenBreaks,
  reportOf,
  typesOf,
  under,
  versions,
} from './support.mjs'

const type = (name) => `export interface ${name}<T> ${BODY}\n`
const manifest = (fields) => ({ 'package.json': { name: 'lib', version: '1.0.0', ...fields } })
const TYPES = manifest({ types: 'index.d.ts' })

/** The types that `diff` fails on between two checkouts, which are not in `node_modules`. */
function betweenCheckouts(files, more = {}) {
  const folder = folderWith({
    ...under('old', Object.entries(oldOf(files))),
    ...under('new', Object.entries(newOf(files))),
  })
  return reportOf(cli(folder.write(more), ['diff', 'old', 'new', '-f', 'json'])).diagnostics
}

test('a type is known by the name that users import, and an internal one does not count', () => {
  const index = (box, feed) => `export { ${box} } from './box'\nexport * from './${feed}'\nexport * from './slot'`
  const files = {
    ...TYPES,
    'index.d.ts': index('Box', 'feed'),
    'box.d.ts': type('Box') + type('Hidden'),
    'feed.d.ts': type('Feed'),
    'slot.d.ts': type('Slot'),
  }
  const changed = {
    'index.d.ts': index('Crate as Box', 'moved'),
    'box.d.ts': type('Crate') + type('Hidden'),
    'moved.d.ts': type('Feed'),
    'slot.d.ts': `interface Slot$1<T> ${BODY}\nexport { Slot$1 as Slot }`,
  }
  assert.deepEqual(provenBreaks(files, changed), ['Box', 'Feed', 'Slot'])
})

test('namespaces, defaults, globals and the re-exports of a dependency count, each once', () => {
  const files = {
    ...TYPES,
    'index.d.ts': `export * as shapes from './shapes'
      export { Box, Box as Alias } from 'dep'
      export declare namespace Outer.Inner { interface Deep<T> ${BODY} }
      export default interface Main<T> ${BODY}
      declare global { interface Everywhere<T> ${BODY} }`,
    'shapes.d.ts': `${type('Shape')}export * as again from './shapes'`,
    'node_modules/dep/index.d.ts': type('Box') + type('Unused'),
  }
  assert.deepEqual(provenBreaks(files), ['Box', 'Everywhere', 'Main', 'Outer.Inner.Deep', 'shapes.Shape'])
})

test('`export =` and `declare module` are entry points too', () => {
  const assigned = `declare namespace lib { interface Box<T> ${BODY} }\ndeclare function lib(): void\nexport = lib`
  assert.deepEqual(provenBreaks({ ...TYPES, 'index.d.ts': assigned }), ['Box'])
  const ambient = {
    'index.d.ts': '/// <reference path="a.d.ts" />',
    'a.d.ts': `declare module 'lib' { ${type('Box')} }`,
  }
  assert.deepEqual(provenBreaks({ ...TYPES, ...ambient }), ['Box'])
})

test('subpaths and patterns of `exports` are followed, and what a null hides is not', () => {
  const exports = {
    './one': { types: './dist/one.d.ts' },
    './parts/*': './dist/parts/*.js',
    './parts/secret/*': null,
    './raw/*': './dist/raw/*',
    './package.json': './package.json',
  }
  const paths = { One: 'one', Deep: 'parts/a/deep', Secret: 'parts/secret/s', Raw: 'raw/r', Unlisted: 'other' }
  const files = Object.fromEntries(Object.entries(paths).map(([name, file]) => [`dist/${file}.d.ts`, type(name)]))
  assert.deepEqual(provenBreaks({ ...manifest({ exports }), ...files }), ['Deep', 'One', 'Raw'])
})

test('`main`, `typesVersions` and folders with a manifest are followed', () => {
  const files = {
    ...manifest({ main: 'lib/main.js', typesVersions: { '<4': { old: ['old.d.ts'] }, '*': { 'sub/*': ['types/*'] } } }),
    'lib/main.d.ts': type('Main'),
    'types/extra.d.ts': type('Extra'),
    'old.d.ts': type('Old'),
    'operators/package.json': { types: '../lib/operators.d.ts' },
    'lib/operators.d.ts': type('Operator'),
  }
  assert.deepEqual(provenBreaks(files), ['Extra', 'Main', 'Operator'])
})

test('a change in both module formats is reported once, and one under a single condition is not missed', () => {
  const exports = { browser: './browser.d.ts', import: './index.d.mts', require: './index.d.cts' }
  const stays = (name) => `export interface ${name}<T> { ${GET} }\n`
  const files = {
    ...manifest({ exports }),
    'index.d.mts': type('Both') + stays('Required') + stays('Web'),
    'index.d.cts': type('Both') + type('Required') + stays('Web'),
    'browser.d.ts': type('Both') + stays('Required') + stays('Web'),
  }
  assert.deepEqual(provenBreaks(files), ['Both', 'Required'])
  assert.match(diff(versions(files)).stdout, /\n3 types compared, 2 changed variances, 2 errors/)
  const web = { ...files, 'index.d.cts': files['index.d.mts'], 'browser.d.ts': type('Both') + type('Web') }
  assert.deepEqual(provenBreaks(web, {}, { customConditions: ['browser'] }), ['Both', 'Web'])
})

test('a type that exports only hand out counts, also under a new name', () => {
  const index = (handle) => `interface ${handle}<T> ${BODY}
    interface Cursor<T> ${BODY}
    interface Options<T> ${BODY}
    interface Private<T> ${BODY}
    export declare function open<T>(): ${handle}<T>
    export declare class Db { private own: Private<string>; select<T>(): Promise<Cursor<T>[]> }
    export declare function make<T>(options?: Options<T>): void
    export {}`
  const found = provenBreaks({ ...TYPES, 'index.d.ts': index('Handle') }, { 'index.d.ts': index('Grip') })
  assert.deepEqual(found, ['Cursor', 'Grip', 'Options'])
})

test('findings count only where users can get to them, and once', () => {
  const faulty = 'export interface Sink<T> { put: (value: Nowhere) => T }'
  const files = {
    ...manifest({ exports: { import: './a.d.mts', require: './a.d.cts' } }),
    'a.d.mts': '',
    'a.d.cts': '',
  }
  const folder = versions(files, {
    'a.d.mts': faulty,
    'a.d.cts': faulty,
    'src/a.test.ts': "import 'vitest'\nlet a: Gone",
  })
  assert.deepEqual(
    reportOf(diff(folder, '-f', 'json')).diagnostics.map(({ code }) => code),
    ['unresolved'],
  )
})

test('a package that is not built is traced to its sources, by its tsconfig or by custom', () => {
  const exports = { '.': './dist/esm/lib.mjs', './parts/*': { types: './dist/types/parts/*.d.ts' } }
  const sources = (folder) => ({
    [`${folder}/parts/part.ts`]: type('Part'),
    [`${folder}/parts/part.test.ts`]: type('Mock'),
    [`${folder}/internal.ts`]: type('Internal'),
  })
  const bundled = { ...manifest({ exports }), ...sources('src'), 'src/index.ts': type('Box') }
  assert.deepEqual(typesOf(betweenCheckouts(bundled)), ['Box', 'Part'])
  const compiled = {
    ...manifest({ exports: { './*': './out/js/parts/*.js' } }),
    'tsconfig.build.json': { compilerOptions: { rootDir: 'code', outDir: 'out/js' } },
    ...sources('code'),
  }
  assert.deepEqual(typesOf(betweenCheckouts(compiled)), ['Part'])
})

test('neither a private member nor a finding of the source fails against built declarations', () => {
  const ticket = (member) => `export declare class Ticket<T> { ${member} }`
  const folder = folderWith({
    ...under(
      'old',
      Object.entries({ ...manifest({ types: 'dist/index.d.ts' }), 'dist/index.d.ts': ticket('private state') }),
    ),
    ...under(
      'new',
      Object.entries({
        ...manifest({ types: 'dist/index.d.ts' }),
        'src/index.ts': `${ticket('private state: T')}\n${FAULTY}`,
      }),
    ),
  })
  assert.equal(cli(folder, ['diff', 'old', 'new']).status, 0)
  folder.write({ 'new/src/index.ts': ticket('private state: T; readonly shown: T') })
  assert.match(cli(folder, ['diff', 'old', 'new']).stdout, /^error.*`shown` uses it/m)
})

test('`entries` stands in for the manifest', () => {
  const files = { ...manifest({}), 'code/api.ts': type('Box'), 'code/internal.ts': type('Internal') }
  assert.deepEqual(typesOf(betweenCheckouts(files)), ['Box', 'Internal'])
  const [found, ...rest] = betweenCheckouts(files, { 'ts-variance.config.json': { entries: ['code/api.ts'] } })
  assert.deepEqual([found.witness.split('\n')[0], rest], ["import type { Box } from 'lib'", []])

  const folder = folderWith({
    ...oldOf(files),
    'tsconfig.json': {},
    'ts-variance.config.json': { entries: ['code/api.ts'] },
  })
  cli(folder, ['--update-baseline'])
  assert.deepEqual(JSON.parse(folder.read(BASELINE)).types, { 'code/api.ts': { 'Box from lib': ['T: covariant'] } })
  folder.remove('code/api.ts')
  for (const args of [
    ['--baseline', BASELINE],
    ['diff', 'code', 'code'],
  ]) {
    const { status, stderr } = cli(folder, args)
    assert.equal(status, 2)
    assert.match(stderr, /api\.ts, which `entries` names/)
  }
})

test('when nothing was compared, every format says so', () => {
  const folder = versions({ ...TYPES, 'index.d.ts': type('Box') }, { 'index.d.ts': type('Crate') })
  for (const format of ['pretty', 'markdown', 'json', 'github', 'sarif']) {
    const { status, stdout, stderr } = diff(folder, '-f', format)
    assert.equal(status, 0)
    assert.match(stdout + stderr, /Nothing was compared.* no public generic type in common/)
  }
})

test('a baseline guards the public types of each package, built or not, and also in a check of one file', () => {
  const library = (name) =>
    Object.entries({
      'package.json': { name, types: 'dist/index.d.ts' },
      'tsconfig.json': { compilerOptions: { strict: true }, include: ['src'] },
      'src/index.ts':
        "import type { Handle } from './box'\nexport { Box } from './box'\nexport declare function open<T>(): Handle<T>",
      'src/box.ts': type('Box') + type('Handle') + type('Internal'),
    })
  const folder = folderWith(oldOf({ ...under('a', library('a')), ...under('b', library('b')) }))
  cli(folder, ['--update-baseline'])
  const recorded = folder.read(BASELINE)
  assert.deepEqual(Object.keys(JSON.parse(recorded).types['a/src/box.ts']), ['Box from a', 'Handle in open() from a'])
  cli(folder.write({ 'a/dist/index.d.ts': 'export {}' }), ['--update-baseline'])
  assert.equal(folder.read(BASELINE), recorded)

  folder.remove('b/src/box.ts')
  folder.write(
    newOf({
      'b/src/index.ts': folder.read('b/src/index.ts').replaceAll('./box', './crate').replace('{ Box', '{ Crate as Box'),
      'b/src/crate.ts': type('Crate') + type('Handle') + type('Internal'),
    }),
  )
  for (const paths of [[], ['b/src/crate.ts']]) {
    const { diagnostics, stale } = reportOf(cli(folder, ['--baseline', BASELINE, '-f', 'json', ...paths]))
    assert.deepEqual([typesOf(diagnostics), stale], [['Box', 'Handle'], undefined])
    assert.ok(diagnostics.every(({ witness }) => witness.includes("from 'b'")))
  }
})
