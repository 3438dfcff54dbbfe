// The long-lived project object.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import { usage } from '../support/errors.mjs'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { seeded } from '../support/random.mjs'
import { CLEAN, FAULTY, OPTIONAL_RULES, TSCONFIG } from '../support/samples.mjs'

const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code)
const USER = "import type { Part } from './part'\nexport interface Whole<out T> { part: Part<T> }\n"

function open(t, files, options) {
  const folder = folderWith({ 'tsconfig.json': TSCONFIG, ...files })
  const project = createProject({ cwd: folder.root, ...options })
  t.after(() => project.close())
  return { folder, project }
}

test('unsaved text stands in for a file, also for its importers, until it is taken back', (t) => {
  const { project } = open(t, { 'src/whole.ts': USER, 'src/part.ts': 'export type Part<T> = () => T' })
  assert.deepEqual(codesOf(project.check()), [])
  project.setText('src/part.ts', 'export type Part<T> = (value: T) => void')
  assert.deepEqual(codesOf(project.check({ only: ['src/whole.ts'] })), ['annotation-mismatch'])
  assert.deepEqual(codesOf(project.check({ only: ['src/part.ts'] })), [])
  project.setText('src/part.ts', null)
  assert.deepEqual(codesOf(project.check()), [])
})

test('a check of a file outside the project leaves later checks as they were', (t) => {
  const { project } = open(t, { 'src/sink.ts': CLEAN, 'scripts/stray.ts': FAULTY })
  const before = project.check()
  assert.deepEqual(codesOf(project.check({ only: ['scripts/stray.ts'] })), ['annotation-mismatch'])
  assert.deepEqual(project.check(), before)
})

test('it notices rewrites of the same size in quick succession', (t) => {
  const { folder, project } = open(t, {})
  for (let turn = 0; turn < 50; turn++) {
    folder.write({ 'src/sink.ts': turn % 2 ? FAULTY : `${CLEAN} ` })
    assert.equal(project.check().diagnostics.length, turn % 2)
  }
})

test('it recovers from a broken tsconfig', (t) => {
  const { folder, project } = open(t, { 'src/sink.ts': FAULTY })
  const expected = project.check()
  folder.write({ 'tsconfig.json': '{ "include": [' })
  assert.throws(() => project.check(), usage(/tsconfig\.json/))
  folder.write({ 'tsconfig.json': TSCONFIG })
  assert.deepEqual(project.check(), expected)
})

test('`files` names what a watcher needs', (t) => {
  const files = { 'src/a.ts': "import '../lib/b'\nimport 'dep'", 'lib/b.d.ts': '', 'node_modules/dep/index.d.ts': '' }
  const { folder, project } = open(t, files)
  const { roots, watched, directories } = project.files()
  assert.deepEqual(roots, [folder.path('src/a.ts')])
  assert.deepEqual(
    watched,
    ['lib/b.d.ts', 'src/a.ts', 'tsconfig.json'].map((name) => folder.path(name)),
  )
  assert.ok(directories.includes(folder.path('src')))
})

test('`files` names the file behind a link, and what was looked for in vain', needs('symbolic links'), (t) => {
  const { folder, project } = open(t, {
    'src/a.ts': "import 'absent'",
    'common/b.ts': '',
    'node_modules/other/index.d.ts': '',
  })
  fs.symlinkSync('../common/b.ts', folder.path('src/b.ts'))
  const { watched, missing } = project.files()
  assert.ok(watched.includes(folder.path('common/b.ts')))
  assert.ok(missing.includes(folder.path('node_modules/absent')))
})

test('checks in flight finish after `close`, and later calls throw', async (t) => {
  const { project } = open(t, { 'src/sink.ts': FAULTY })
  const checks = [project.checkAsync(), project.checkAsync(), project.checkAsync()]
  project.close()
  for (const report of await Promise.all(checks)) assert.deepEqual(codesOf(report), ['annotation-mismatch'])
  assert.throws(() => project.check(), usage(/closed/))
  assert.throws(() => project.setText('a.ts', ''), usage(/closed/))
  await assert.rejects(project.checkAsync(), usage(/closed/))
})

test('wrong arguments are named', (t) => {
  const { project } = open(t, { 'src/sink.ts': CLEAN })
  assert.throws(() => project.check({ files: [] }), usage(/`files`/))
  assert.throws(() => project.check({ only: 'src/sink.ts' }), usage(/`only` must be a list/))
  assert.throws(() => project.check({ only: ['absent.ts'] }), usage(/absent\.ts/))
  assert.throws(() => project.setText('src/sink.ts'), usage(/a string or null/))
})

const MODULES = ['src/a.ts', 'src/b.ts', 'src/c.ts', 'src/c/index.ts', 'src/d.ts', 'lib/e.ts']
const SPECIFIERS = ['./a', './b', './c', './d', '../lib/e', '../src/a', '#alias', 'dep']
const MEMBERS = [
  'get: () => T',
  'put: (value: T) => void',
  'take(value: T): void',
  'list: T[]',
  'left: Left<T>',
  'right: (value: Right<T>) => void',
  'both: Left<Right<T>>',
  'self: (next: Node<T>) => void',
  'shared: Shared<T>',
  'map: ReadonlyMap<string, T>',
]

/** Texts for each file of a small project whose types depend on one another in every way that they can. */
function generators({ pick, below }) {
  const body = () => `{ ${[...new Set([pick(MEMBERS), pick(MEMBERS)])].join('; ')} }`
  const simple = () => `{ ${pick(MEMBERS.slice(0, 4))} }`
  const module = () =>
    pick([
      ...Array(6).fill(() =>
        [
          '\n'.repeat(below(2)),
          `import type { Node as Left, Base as Parent } from '${pick(SPECIFIERS)}'`,
          `import type { Node as Right } from '${pick(SPECIFIERS)}'`,
          `export interface Node<${pick(['', '', 'in ', 'out '])}T> ${body()}`,
          `export class Base { run(input: ${pick(['string', 'string | number'])}): void {} }`,
          pick([
            '',
            'export class Child extends Parent { run(input: string): void {} }',
            'declare const narrow: Left<string>\nexport const wide: Left<unknown> = narrow',
            `declare global { interface Shared<T> ${simple()} }`,
            `declare module '${pick(SPECIFIERS)}' { interface Node<T> { extra: (value: T) => void } }`,
          ]),
        ].join('\n'),
      ),
      () => `export * from '${pick(SPECIFIERS)}'`,
      () => 'export interface Node<T> { half: (',
    ])()
  return {
    ...Object.fromEntries(MODULES.map((name) => [name, module])),
    'src/globals.d.ts': () => `interface Shared<T> ${simple()}`,
    'node_modules/dep/index.d.ts': () => `export interface Node<T> ${simple()}`,
    'node_modules/dep/other.d.ts': () => `export interface Node<T> ${simple()}`,
    'node_modules/dep/package.json': () => JSON.stringify({ types: pick(['index.d.ts', 'other.d.ts']) }),
    'base.json': () =>
      JSON.stringify({ compilerOptions: { strictFunctionTypes: below(3) > 0, lib: [pick(['es5', 'es2023'])] } }),
    'tsconfig.json': () =>
      JSON.stringify({
        extends: './base.json',
        compilerOptions: { strict: true, module: 'preserve', paths: { '#alias': [`./${pick(MODULES)}`] } },
        include: pick([['src'], ['src', 'lib'], ['src/*.ts']]),
      }),
  }
}

/** The report, or the wrong call that stands for it. */
async function outcome(check) {
  try {
    return await check()
  } catch (error) {
    if (error.code !== 'ERR_TS_VARIANCE_USAGE') throw error
    return error.message
  }
}

const SEEDS = Number(process.env.TS_VARIANCE_SEEDS ?? 12)

test('after any sequence of edits it answers as a cold run does', async (t) => {
  const distinct = new Set()
  for (let seed = 1; seed <= SEEDS; seed++) {
    const random = seeded(seed)
    const texts = generators(random)
    const disk = Object.fromEntries(Object.entries(texts).map(([name, generate]) => [name, generate()]))
    const unsaved = {}
    const rules = seed % 2 ? OPTIONAL_RULES : {}
    const options = { project: '.', explain: seed % 3 === 0, rules }
    const { folder, project } = open(t, disk, options)
    // The cold run reads a second folder, in which the unsaved texts are saved.
    const mirror = folderWith(disk)
    const edits = {
      write: (name) => folder.write({ [name]: (disk[name] = texts[name]()) }),
      remove: (name) => name.endsWith('.ts') && delete disk[name] && folder.remove(name),
      type: (name) => project.setText(name, (unsaved[name] = texts[name]())),
      discard: (name) => delete unsaved[name] && project.setText(name, null),
    }

    for (let step = 0; step < 40; step++) {
      for (let left = random.below(3); left >= 0; left--) {
        const edit = random.pick(['write', 'write', 'write', 'remove', 'type', 'discard', 'discard'])
        const name = random.pick(Object.keys(edit === 'discard' && Object.keys(unsaved).length ? unsaved : texts))
        edits[edit](name)
        const text = unsaved[name] ?? disk[name]
        if (text === undefined) mirror.remove(name)
        else mirror.write({ [name]: text })
      }
      const cold = await outcome(() => checkVariance({ ...options, cwd: mirror.root }))
      const expected = JSON.parse(
        JSON.stringify(cold).replaceAll(path.basename(mirror.root), path.basename(folder.root)),
      )
      const where = `seed ${seed}, step ${step}`
      // A check of one file comes first at times, so that the caches fill in another order.
      const file = expected.declarations?.length ? random.pick(expected.declarations).file : undefined
      if (file && random.below(2)) {
        const own = (items) => items.filter((item) => item.file === file)
        const part = { declarations: own(expected.declarations), diagnostics: own(expected.diagnostics) }
        assert.deepEqual(project.check({ only: [file] }), part, where)
      }
      if (random.below(4) === 0) continue
      assert.deepEqual(await outcome(() => (step % 2 ? project.check() : project.checkAsync())), expected, where)
      distinct.add(JSON.stringify(cold))
    }
  }
  assert.ok(distinct.size > SEEDS * 10, 'the edits change the answers')
})
