import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { runInNewContext } from 'node:vm'
import { checkVariance } from 'ts-variance'
import plugin from 'ts-variance/eslint'
import { folderWith, repository } from '../support/folder.mjs'
import { blocksOf } from '../support/markdown.mjs'
import { cli } from '../support/process.mjs'
import { TSCONFIG } from '../support/samples.mjs'
import { compile, execute, VERSIONS } from '../support/typescript.mjs'

const CODES = fs.readdirSync(path.join(repository, 'docs/rules')).map((name) => path.basename(name, '.md'))
const REFUSED = ['annotation-mismatch', 'annotation-not-allowed', 'variance-mismatch']

/** The examples of a page. A block of JavaScript is an expression that gives the text of one. */
function examplesOf(code) {
  const texts = blocksOf(`docs/rules/${code}.md`).map(({ language, text }) =>
    language === 'js' ? runInNewContext(text) : text,
  )
  return { before: texts.at(-3), bad: texts.at(-2), good: texts.at(-1) }
}

function codesIn(source, code, before) {
  const folder = folderWith({ 'tsconfig.json': TSCONFIG, 'src/a.ts': before ?? source })
  const options = { cwd: folder.root, project: folder.root, rules: { [code]: 'error' } }
  if (before) {
    folder.write({ 'package.json': { name: 'lib', types: 'src/a.ts' } })
    assert.equal(cli(folder, ['--update-baseline']).status, 0)
    folder.write({ 'src/a.ts': source })
    options.baseline = 'ts-variance.baseline.json'
  }
  return [...new Set(checkVariance(options).diagnostics.map((it) => it.code))]
}

test('each code has a page, with the same parts', () => {
  assert.deepEqual(
    CODES.toSorted(),
    [...new Set([...Object.keys(plugin.rules), 'variance-changed', 'assignment-broken'])].sort(),
  )
  for (const code of CODES) {
    const page = fs.readFileSync(path.join(repository, `docs/rules/${code}.md`), 'utf8')
    assert.match(page, /^## What\n[^]+^## Why\n[^]+^## Bad\n[^]+^## Good\n[^]+^## When to leave it off\n/m, code)
  }
})

for (const code of CODES) {
  test(`${code}: the bad example gets it, and the good one gets nothing`, () => {
    const { before, bad, good } = examplesOf(code)
    assert.deepEqual(codesIn(bad, code, before), [code])
    assert.deepEqual(codesIn(good, code, before), [])
  })
}

// The bad example of each page, and the forms that a page has no room for.
const CRASHES = [
  ...CODES.filter((code) => code.startsWith('unsound-')).map((code) => [code, examplesOf(code).bad]),
  [
    'unsound-assignment',
    `interface Hook { onSave(order: { total?: string }): void }
     const shout = (order: { total: string }) => order.total.toUpperCase()
     const hook: Hook = { onSave: shout }
     hook.onSave({})`,
  ],
  [
    'unsound-assignment',
    `interface Channel<T> { post(message: T): void }
     const texts: Channel<string> = { post(message) { message.trim() } }
     const wide: Channel<string | number> = texts
     wide.post(1)`,
  ],
  [
    'unsound-override',
    `class Feeder { feed(_lines?: number): void {} }
     class Exact extends Feeder { override feed(lines: number): void { lines.toFixed() } }
     const feeder: Feeder = new Exact()
     feeder.feed()`,
  ],
]

for (const [index, [code, source]] of CRASHES.entries()) {
  test(`${code}: flagged program ${index + 1} fails when it is run`, () => {
    assert.deepEqual(codesIn(source, code), [code])
    assert.throws(() => execute(source), TypeError)
    assert.doesNotThrow(() => execute(examplesOf(code).good))
  })
}

for (const version of VERSIONS) {
  test(`TypeScript ${version} accepts every example under strict, but those that are said to be refused`, () => {
    const files = Object.fromEntries(CRASHES.map(([, source], index) => [`crash-${index}.ts`, source]))
    for (const code of CODES.filter((it) => !['syntax', 'limit', 'unresolved'].includes(it))) {
      const { bad, good } = examplesOf(code)
      Object.assign(files, { [`${code}.bad.ts`]: bad, [`${code}.good.ts`]: good })
    }
    const errors = compile(version, folderWith(files), { moduleDetection: 'force' })
    assert.deepEqual(
      errors.map(({ file }) => file).sort(),
      REFUSED.map((code) => `${code}.bad.ts`),
    )
  })
}
