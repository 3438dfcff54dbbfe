// How the `evidence` setting works together with a baseline, and with `diff`.
import assert from 'node:assert/strict'
import path from 'node:path'
import fs from 'node:fs'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { applying, evidenceIn, OVERRIDES, projectWithEvidence } from '../support/evidence.mjs'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'

const BASELINE = 'ts-variance.baseline.json'

const reportOn = (folder, evidence) => checkVariance({ cwd: folder.root, baseline: BASELINE, evidence })
const update = (folder, ...args) => cli(folder, ['--update-baseline', ...args])
const entriesIn = (folder) => Object.values(JSON.parse(folder.read(BASELINE)).findings).flat()
const acceptedIn = (folder) => entriesIn(folder).map((entry) => / in (\w+)/.exec(entry)[1])

test('a finding that was left out gets no entry, and fails once it is reached', () => {
  const folder = projectWithEvidence()
  assert.match(update(folder, '--evidence', 'reached').stderr, / 1 accepted finding .*; 2 findings left out/)
  assert.deepEqual(acceptedIn(folder), ['Long'])
  const { diagnostics, leftOut, stale } = reportOn(folder, 'reached')
  assert.deepEqual([diagnostics, leftOut, stale], [[], { possible: 1, none: 1 }, undefined])
  folder.write({ 'src/main.ts': applying('Long', 'Short') })
  assert.deepEqual(evidenceIn(reportOn(folder, 'reached')), ['3 reached'])
})

test('the entry of a finding that is left out is not stale, and outlasts an update until the finding is gone', () => {
  const folder = projectWithEvidence()
  update(folder)
  const before = folder.read(BASELINE)
  assert.deepEqual(reportOn(folder, 'reached'), { declarations: [], diagnostics: [] })
  update(folder, '--evidence', 'reached')
  assert.equal(folder.read(BASELINE), before)

  folder.write({ 'src/rules.ts': OVERRIDES.replace('class Unused', 'class Renamed') })
  assert.match(reportOn(folder, 'reached').stale[0].entry, / in Unused\.skips/)
  update(folder, '--evidence', 'reached')
  assert.deepEqual(acceptedIn(folder), ['Long', 'Short'])
})

test('a baseline of version 1 matches under every setting, and an update keeps all that it accepts', () => {
  const folder = folderWith()
  fs.cpSync(path.join(import.meta.dirname, 'version-1'), folder.root, { recursive: true })
  const accepted = entriesIn(folder).length
  assert.ok(checkVariance({ cwd: folder.root, evidence: 'reached' }).leftOut, 'some of its findings are weaker')
  const { diagnostics, leftOut, stale } = reportOn(folder, 'reached')
  assert.deepEqual([diagnostics, leftOut, stale], [[], undefined, undefined])
  update(folder, '--evidence', 'reached')
  assert.equal(entriesIn(folder).length, accepted)
  assert.deepEqual(reportOn(folder, 'none').diagnostics, [])
})

test('of identical findings, the entry accepts the one with the strongest evidence', () => {
  const override = 'class extends Rule { override skips(row: { id: number; note: string }) { return '
  const source = (first) => `class Rule { skips(row: { id: number }) { return row.id > 0 } }
    const rules: Rule[] = [
      new (${override}${first} } })(),
      new (${override}row.note.length > 9 } })(),
    ]
    for (const rule of rules) rule.skips({ id: 1 })`
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': source('false') })
  update(folder)
  assert.equal(new Set(entriesIn(folder)).size, 1, 'the two findings have one identity')
  folder.remove(BASELINE)
  update(folder, '--evidence', 'reached')
  assert.deepEqual(evidenceIn(reportOn(folder, 'reached')), [])
  assert.deepEqual(evidenceIn(reportOn(folder, 'none')), ['3 none'])
  folder.write({ 'a.ts': source('row.note.length < 2') })
  assert.equal(reportOn(folder, 'reached').diagnostics.length, 1)
})

test('`diff` reports a finding that the setting left out of the old version, and does not of the new', () => {
  const folder = folderWith({
    'old/rules.ts': OVERRIDES,
    'old/main.ts': applying('Long'),
    'new/rules.ts': OVERRIDES,
    'new/main.ts': applying('Long', 'Short'),
  })
  const diff = (...args) => JSON.parse(cli(folder, ['diff', 'old', 'new', '-f', 'json', ...args]).stdout)
  assert.deepEqual(evidenceIn(diff()), [])
  assert.deepEqual(evidenceIn(diff('--evidence', 'reached')), ['3 reached'])
  folder.write({ 'ts-variance.config.json': { evidence: 'reached' } })
  assert.deepEqual([evidenceIn(diff()), diff().leftOut], [['3 reached'], { possible: 0, none: 1 }])
})
