// What cannot be read is not the same as what is gone: a gate fails on it, and an update loses nothing by it.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli, cliWithout, whyNothingIsDenied } from '../support/process.mjs'
import { BASELINE, GET, PUT, reportOf, typesOf, under } from './support.mjs'

const [READS, WRITES] = [GET, `${GET}; ${PUT}`].map((body) => `export interface Box<T> { ${body} }\n`)
const FAULTS = { syntax: 'const =', limit: `type Deep = ${'['.repeat(2000)}${']'.repeat(2000)}` }
const MANIFEST = { name: 'lib', version: '1.0.0', types: 'index.ts' }
const INDEX = "export * from './parts/box'\nexport interface Other<T> { readonly it: T }\n"
const LIB = { 'package.json': MANIFEST, 'tsconfig.json': {}, 'index.ts': INDEX, 'parts/box.ts': READS }
const LOOSE = { ...LIB, 'package.json': { private: true } }
const [CHECK, UPDATE] = [['--baseline', BASELINE], ['--update-baseline']]
const skip = whyNothingIsDenied()

function recorded(files) {
  const folder = folderWith(files)
  assert.equal(cli(folder, UPDATE).status, 0)
  return folder
}

const twoVersions = (old, now) =>
  folderWith({ ...under('old', Object.entries(old)), ...under('new', Object.entries(now)) })

function assertClosed({ status, stdout, stderr }, cause) {
  assert.notEqual(status, 0, stdout)
  assert.match(stdout + stderr, cause)
  assert.doesNotMatch(stdout + stderr, /Run `ts-variance --update-baseline`/)
}

function assertNotWritten(folder, update, cause) {
  const before = folder.read(BASELINE)
  assertClosed(update(), cause)
  assert.equal(folder.read(BASELINE), before)
}

for (const [layout, files] of Object.entries({ 'a package': LIB, 'loose files': LOOSE })) {
  for (const [code, fault] of Object.entries(FAULTS)) {
    test(`diff of ${layout} fails on a \`${code}\` fault in either version, whatever the level of that rule`, () => {
      for (const sides of [['old'], ['new'], ['old', 'new']]) {
        const text = (side, body) => ({ ...files, 'parts/box.ts': body + (sides.includes(side) ? fault : '') })
        const folder = twoVersions(text('old', READS), text('new', WRITES))
        for (const rule of [[], ['--rule', `${code}=off`]]) {
          const { diagnostics } = reportOf(cli(folder, ['diff', 'old', 'new', '-f', 'json', ...rule]))
          const named = diagnostics.filter((it) => it.code === code && it.severity === 'error').map(({ file }) => file)
          assert.deepEqual(named, sides.map((side) => folder.path(`${side}/parts/box.ts`)).sort())
        }
      }
    })

    test(`a \`${code}\` fault in ${layout} fails the check and stops an update, whatever the level of that rule`, () => {
      const folder = recorded(files).write({ 'parts/box.ts': WRITES + fault })
      for (const level of ['warn', 'off']) {
        const rule = ['--rule', `${code}=${level}`]
        assertClosed(cli(folder, [...CHECK, ...rule]), /parts\/box\.ts/)
        assertNotWritten(folder, () => cli(folder, [...UPDATE, ...rule]), /parts\/box\.ts/)
      }
      assert.equal(cli(folder, [...CHECK, '--rule', `${code}=off`, '--rule', 'variance-changed=off']).status, 0)
    })
  }

  test(`a folder of ${layout} that cannot be read fails both gates, and keeps its records`, { skip }, () => {
    const folder = recorded(files).write({ 'parts/box.ts': WRITES })
    assertClosed(cliWithout(folder, ['parts'], CHECK), /error\[unresolved\]: .*cannot be read.*\n.*parts/)
    assertNotWritten(folder, () => cliWithout(folder, ['parts'], UPDATE), /parts/)
    for (const side of ['old', 'new']) {
      const versions = twoVersions(files, { ...files, 'parts/box.ts': WRITES })
      assertClosed(cliWithout(versions, [`${side}/parts`], ['diff', 'old', 'new']), RegExp(`${side}/parts`))
    }
  })

  test(
    `a folder of ${layout} that has become a loop of links fails the check, and keeps its records`,
    needs('symbolic links'),
    () => {
      const folder = recorded(files)
      folder.remove('parts')
      fs.symlinkSync('parts', folder.path('parts'))
      assertClosed(cli(folder, CHECK), /cannot be read.*\n.*parts/)
      assertNotWritten(folder, () => cli(folder, UPDATE), /parts/)
    },
  )
}

test('a folder that nothing imports fails the check only if it has records, which an update keeps', { skip }, () => {
  const folder = recorded({ 'tsconfig.json': {}, 'a.ts': 'export {}', 'parts/box.ts': READS, 'data/notes.txt': '' })
  const plain = cliWithout(folder, ['data'], CHECK)
  assert.equal(plain.status, 0)
  assert.match(plain.stdout, /warning\[unresolved\]: this path cannot be read.*\n.*data/)
  assert.equal(cliWithout(folder, ['parts'], [...CHECK, 'a.ts']).status, 0)
  assertClosed(cliWithout(folder, ['parts'], CHECK), /parts/)
  assert.match(cliWithout(folder, ['parts'], UPDATE).stderr, /parts was not read/)
  assert.match(folder.read(BASELINE), /Box/)
  assertClosed(cliWithout(folder, ['parts'], CHECK), /parts/)
  assertClosed(cliWithout(folder, ['parts'], ['parts']), /cannot read .*parts: /)
})

test('a fault counts in a file that a recorded type imports, or that it has moved to', () => {
  const off = ['--rule', 'syntax=off']
  const box = "import type { Base } from './base'\nexport interface Box<T> extends Base<T> { readonly it: T }"
  const importing = recorded({
    'tsconfig.json': { include: ['box.ts'] },
    'box.ts': box,
    'base.d.ts': 'export interface Base<T> {}',
  })
  importing.write({ 'base.d.ts': `export interface Base<T> { ${PUT} }\n${FAULTS.syntax}` })
  const moved = recorded({ 'tsconfig.json': {}, 'box.ts': READS })
  moved.write({ 'base.ts': WRITES + FAULTS.syntax }).remove('box.ts')
  for (const folder of [importing, moved]) {
    assertClosed(cli(folder, [...CHECK, ...off]), /base\./)
    assertNotWritten(folder, () => cli(folder, [...UPDATE, ...off]), /base\./)
  }
})

test('a fault that hides no record stops neither the check nor an update', () => {
  const warn = ['--rule', 'syntax=warn']
  const folder = recorded(LIB).write({ 'fixture.ts': FAULTS.syntax, 'parts/box.ts': 'export {}' })
  assert.match(cli(folder, [...CHECK, ...warn]).stdout, /1 entry of the baseline is stale/)
  for (const args of [UPDATE, UPDATE, CHECK]) assert.equal(cli(folder, [...args, ...warn]).status, 0)
  assert.deepEqual(JSON.parse(folder.read(BASELINE)).findings, { 'fixture.ts': ['syntax'] })
  assert.doesNotMatch(folder.read(BASELINE), /Box/)
})

test('the accepted findings of a file that does not parse are kept', () => {
  const faulty = 'export {}\ninterface Feed<out T> { put: (item: T) => void }\n'
  const folder = recorded({ 'tsconfig.json': {}, 'a.ts': faulty }).write({ 'a.ts': faulty + FAULTS.syntax })
  assertNotWritten(folder, () => cli(folder, [...UPDATE, '--rule', 'syntax=off']), /a\.ts/)
})

test('one folder is neither passed nor updated while the way to it from an entry does not parse', () => {
  const exports = { '.': './index.ts', './box': './entry.ts' }
  const files = {
    ...LIB,
    'package.json': { name: 'lib', exports },
    'index.ts': 'export {}',
    'entry.ts': "export * from './barrel'",
    'barrel.ts': INDEX,
  }
  for (const [layout, broken] of [
    [LIB, 'index.ts'],
    [files, 'entry.ts'],
    [files, 'barrel.ts'],
  ]) {
    const folder = recorded(layout).write({ [broken]: layout[broken] + `\n${FAULTS.syntax}`, 'parts/box.ts': WRITES })
    assertClosed(cli(folder, [...CHECK, 'parts']), RegExp(broken))
    assertNotWritten(folder, () => cli(folder, [...UPDATE, 'parts']), RegExp(broken))
  }
})

test('a dependency that does not parse fails diff if a type is lost by it, and else is a warning', () => {
  const files = (dependency, index) => ({ ...LIB, 'index.ts': index, 'node_modules/dep/index.d.ts': dependency })
  for (const [index, severity] of [
    ["export * from 'dep'", 'error'],
    ["import 'dep'", 'warning'],
  ]) {
    const folder = twoVersions(files(READS, index), files(WRITES + FAULTS.syntax, index))
    const { diagnostics } = reportOf(cli(folder, ['diff', 'old', 'new', '-f', 'json']))
    assert.deepEqual(
      diagnostics.map((it) => [it.severity, it.file]),
      [[severity, folder.path('new/node_modules/dep/index.d.ts')]],
    )
  }
})

test('a manifest that does not parse fails both gates, and stops an update', () => {
  const text = JSON.stringify(MANIFEST, null, 2)
  for (const broken of [
    text.replace(/\n}/, ',\n}'),
    `<<<<<<< HEAD\n${text}\n=======\n${text}\n>>>>>>> other\n`,
    '',
    '[]',
  ]) {
    const folder = recorded(LIB).write({ 'package.json': broken })
    assertClosed(cli(folder, CHECK), /cannot read the manifest .*package\.json/)
    assertNotWritten(folder, () => cli(folder, UPDATE), /package\.json/)
    folder.remove(BASELINE)
    assertClosed(cli(folder, UPDATE), /package\.json/)
    const versions = twoVersions(LIB, { ...LIB, 'package.json': broken })
    assertClosed(cli(versions, ['diff', 'old', 'new']), /new.package\.json/)
  }
})

test('a break is found although the package is renamed, moved, or has lost its entry points', () => {
  const breaks = (folder) => typesOf(checkVariance({ cwd: folder.root, baseline: BASELINE }).diagnostics)
  for (const manifest of [
    { ...MANIFEST, name: '@acme/lib' },
    { types: 'index.ts' },
    { ...MANIFEST, types: 'typo.ts' },
    { private: true },
  ]) {
    const folder = recorded(LIB).write({ 'package.json': manifest })
    assert.deepEqual(breaks(folder), [])
    assert.deepEqual(breaks(folder.write({ 'parts/box.ts': WRITES })), ['Box'], JSON.stringify(manifest))
  }
  const sub = (name) => ({ name, exports: { './box': './parts/box.ts' } })
  const folder = recorded({
    'tsconfig.json': {},
    'a/package.json': sub('@acme/a'),
    'a/parts/box.ts': READS,
    'b/package.json': sub('b'),
    'b/parts/box.ts': WRITES,
  })
  folder.write({ 'c/package.json': sub('c'), 'c/parts/box.ts': WRITES })
  assert.deepEqual(breaks(folder), [], 'a new package has no past')
  folder.remove('a')
  assert.deepEqual(breaks(folder), ['Box'])
})

test('a broken tsconfig over recorded types fails the check, and an update keeps them', () => {
  const folder = recorded({ 'a/tsconfig.json': {}, 'a/box.ts': READS, 'b/tsconfig.json': {}, 'b/b.ts': '' })
  folder.write({ 'a/tsconfig.json': '{', 'a/box.ts': WRITES })
  assertClosed(cli(folder, CHECK), /error\[unresolved\]: this tsconfig/)
  assert.equal(cli(folder, UPDATE).status, 0)
  assert.match(folder.read(BASELINE), /Box/)
  assertClosed(cli(folder, CHECK), /error\[unresolved\]: this tsconfig/)
})

test('what only a pattern in `exports` leads to cannot stop a baseline', () => {
  const folder = recorded({
    'package.json': { name: 'lib', exports: { './*': './*' } },
    'tsconfig.json': { include: ['src'] },
    'src/index.ts': READS,
    'docs/site.ts': 'export const site = 1',
    'docs/tsconfig.json': { extends: 'not-installed/tsconfig.json' },
    'templates/page.ts': FAULTS.syntax,
  })
  assert.equal(cli(folder, CHECK).status, 0)
  folder.write({ 'src/index.ts': WRITES })
  assert.deepEqual(typesOf(reportOf(cli(folder, [...CHECK, '-f', 'json'])).diagnostics), ['Box'])
})
