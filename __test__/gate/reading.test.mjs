// `diff` reads both versions as their users do.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import { BASELINE, BODY, GET, library, newOf, oldOf, provenBreaks, reportOf, typesOf, under } from './support.mjs'

const CHANGES = `export interface Box<T> ${BODY}\nexport declare function atom<T>(): ${BODY}`
const STAYS = `export interface Box<T> { ${GET} }\nexport declare function atom<T>(): { ${GET} }`
const withExports = (exports) => ({ 'package.json': { name: 'lib', version: '1.0.0', exports } })

function checkouts(files, oldOptions, options) {
  return folderWith({
    ...under('old', Object.entries(oldOf({ ...files, 'tsconfig.json': { compilerOptions: oldOptions } }))),
    ...under('new', Object.entries(newOf({ ...files, 'tsconfig.json': { compilerOptions: options } }))),
  })
}

const found = (folder) => typesOf(reportOf(cli(folder, ['diff', 'old', 'new', '-f', 'json'])).diagnostics)

test('types are read under `strict`, with or without entry points, unless the settings say otherwise', () => {
  for (const files of [library(CHANGES), { 'a.d.ts': CHANGES }]) {
    assert.deepEqual(found(checkouts(files, { strict: true }, { strict: false })), ['Box', 'atom()'])
    const folder = checkouts(files, { strict: false }, { strict: true, strictFunctionTypes: false })
    assert.deepEqual(found(folder), ['Box', 'atom()'])
    assert.deepEqual(found(folder.write({ 'ts-variance.config.json': { compilerOptions: { strict: false } } })), [])
  }
})

test('a stricter tsconfig is no break, and code is judged under its own options', () => {
  const sink = 'export interface Sink<T> { put: (value: T) => void }\n'
  const folder = checkouts({ 'a.ts': sink }, { strict: false }, { strict: true })
  assert.deepEqual(found(folder), [])
  const use = 'declare const narrow: Sink<string>\nexport const wide: Sink<string | number> = narrow'
  assert.equal(found(folder.write({ 'new/a.ts': sink + use })).length, 1)
  assert.deepEqual(found(folder.write({ 'new/tsconfig.json': { compilerOptions: { strict: false } } })), [])
})

test('nested conditions are followed, and the witness says which must hold', () => {
  const files = { 'a.d.mts': STAYS, 'b.d.cts': CHANGES }
  for (const [exports, customConditions] of [
    [{ node: { import: './a.mjs', require: './b.cjs' }, default: './a.mjs' }, ['node']],
    [{ node: { import: './a.mjs', default: './b.cjs' }, default: './a.mjs' }, ['node']],
    [{ browser: { worker: './b.cjs' }, default: './a.mjs' }, ['browser', 'worker']],
  ]) {
    assert.deepEqual(provenBreaks({ ...withExports(exports), ...files }, {}, { customConditions }), ['Box', 'atom()'])
    const project = folderWith(oldOf({ ...withExports(exports), ...files, 'tsconfig.json': {} }))
    cli(project, ['--update-baseline'])
    const { diagnostics } = reportOf(cli(project.write(newOf(files)), ['--baseline', BASELINE, '-f', 'json']))
    assert.deepEqual(typesOf(diagnostics), ['Box', 'atom()'])
    const named = customConditions.map((condition) => `"${condition}"`).join(', ')
    assert.ok(diagnostics.every(({ witness }) => witness.split('\n')[0].includes(named)))
  }
})

test('a condition that only the old version has is compared too', () => {
  const strict = newOf({ text: CHANGES }).text
  const files = { ...withExports({ require: './b.cjs', default: './a.js' }), 'a.d.ts': strict, 'b.d.cts': STAYS }
  assert.deepEqual(provenBreaks(files, withExports('./a.js')), ['Box', 'atom()'])
})
