// `--init`, which writes the settings and the baseline for a first adoption.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { test } from 'node:test'
import { applying, PADS, projectWithEvidence } from '../support/evidence.mjs'
import { folderWith } from '../support/folder.mjs'
import { blockWith } from '../support/markdown.mjs'
import { cli } from '../support/process.mjs'
import { DOUBTFUL, FAULTY, TSCONFIG } from '../support/samples.mjs'

const SETTINGS = 'ts-variance.config.json'
const BASELINE = 'ts-variance.baseline.json'

const namesIn = (folder) => fs.readdirSync(folder.root, { recursive: true }).sort()

test('it shows the crashes, and leaves a passing project in which a new crash fails', () => {
  const folder = projectWithEvidence()
  const { status, stdout, stderr } = cli(folder, ['--init'])
  assert.deepEqual([status, stderr], [0, ''])
  assert.match(stdout, /^error\[unsound-override\].*\n --> src\/rules\.ts:4:[^]*rule\.skips\(\{ id: 1 \}\)/)
  assert.equal(stdout.slice(stdout.indexOf('Wrote ')), blockWith('docs/command.md', /^Wrote /))
  assert.deepEqual(JSON.parse(folder.read(SETTINGS)), {
    $schema: './node_modules/ts-variance/schema.json',
    evidence: 'reached',
    baseline: BASELINE,
  })
  assert.equal(cli(folder).status, 0)
  folder.write({ 'src/main.ts': applying('Long', 'Short') })
  assert.equal(cli(folder).status, 1)
})

test('it accepts the findings of every rule, in an application and in a package', () => {
  for (const manifest of [{}, { name: 'app', private: true }, { name: 'lib', exports: './src/a.ts' }]) {
    const sources = { 'src/a.ts': FAULTY, 'src/b.ts': DOUBTFUL }
    const folder = folderWith({ 'package.json': manifest, 'pnpm-lock.yaml': '', 'tsconfig.json': TSCONFIG, ...sources })
    const { stdout } = cli(folder, ['--init'])
    assert.match(stdout, /2 accepted findings \(1 annotation-mismatch, 1 unresolved\)/)
    assert.match(stdout, /install them and run `pnpm exec ts-variance --update-baseline`/)
    assert.deepEqual(cli(folder, ['--quiet', '--max-warnings', '0']), { status: 0, stdout: '', stderr: '' })
  }
})

test('of many crashes, it prints a few in full and lists the others', () => {
  const files = Array.from({ length: 7 }, (_, index) => [`${index}.ts`, PADS])
  const { stdout } = cli(folderWith({ 'tsconfig.json': {}, ...Object.fromEntries(files) }), ['--init'])
  assert.equal(stdout.match(/^error\[/gm).length, 5)
  assert.match(stdout, /\n2 more findings with a path to a crash:\n {2}5\.ts:3:5 {2}6\.ts:3:5\n/)
})

test('the settings keep what the command line gave', () => {
  const folder = folderWith({ 'config/tsconfig.app.json': { include: ['../src'] }, 'src/a.ts': PADS })
  const settingsAfter = (...args) => {
    assert.deepEqual(cli(folder, ['--init', '--quiet', ...args]), { status: 0, stdout: '', stderr: '' })
    assert.equal(cli(folder).status, 0)
    const settings = JSON.parse(folder.read(SETTINGS))
    folder.remove(SETTINGS)
    delete settings.$schema
    return settings
  }
  assert.deepEqual(settingsAfter(folder.path('src'), '--evidence', 'possible', '--rule', 'unresolved=off'), {
    files: ['src'],
    rules: { unresolved: 'off' },
    evidence: 'possible',
    baseline: BASELINE,
  })
  assert.deepEqual(settingsAfter('-p', 'config/tsconfig.app.json', '--baseline', 'config/known.json'), {
    project: 'config/tsconfig.app.json',
    evidence: 'reached',
    baseline: 'config/known.json',
  })
})

test('from a subfolder it writes beside the tsconfig, and finds a schema that is installed above', () => {
  const folder = folderWith({
    'node_modules/ts-variance/schema.json': {},
    'app/tsconfig.json': TSCONFIG,
    'app/src/a.ts': PADS,
  })
  assert.equal(cli(folder, ['--init'], { cwd: folder.path('app/src') }).status, 0)
  assert.equal(JSON.parse(folder.read(`app/${SETTINGS}`)).$schema, '../node_modules/ts-variance/schema.json')
  assert.equal(cli(folder, [], { cwd: folder.path('app') }).status, 0)
})

test('it refuses where a settings file already applies', () => {
  const folder = projectWithEvidence({ [SETTINGS]: '{} // ours', 'src/inner/tsconfig.json': {}, 'src/inner/a.ts': '' })
  const before = namesIn(folder)
  for (const cwd of [folder.root, folder.path('src/inner')]) {
    const { status, stderr } = cli(folder, ['--init'], { cwd })
    assert.equal(status, 2)
    assert.match(stderr, /config\.json already exists, so nothing was written; .*--update-baseline/)
  }
  assert.deepEqual([namesIn(folder), folder.read(SETTINGS)], [before, '{} // ours'])
})

test('it keeps a baseline that is already there, and names it in the settings', () => {
  const folder = projectWithEvidence()
  cli(folder, ['--update-baseline'])
  const before = folder.read(BASELINE)
  folder.write({ 'src/pads.ts': PADS })
  assert.match(cli(folder, ['--init']).stdout, /\nKept ts-variance\.baseline\.json[^]*--update-baseline/)
  assert.equal(folder.read(BASELINE), before)
  assert.match(cli(folder).stdout, /^error\[unsound-assignment\][^]*, 1 error,/)
})

test('after a failure, nothing has been written', () => {
  const refuseSettings = `const fs = require('node:fs'), { renameSync } = fs
    fs.renameSync = (from, to) => {
      if (to.endsWith('config.json')) throw new Error('the disk is full')
      renameSync(from, to)
    }`
  const env = { NODE_OPTIONS: '--require ./refuse.cjs' }
  for (const [folder, args, status, message, options] of [
    [folderWith({ 'a.ts': PADS }), [], 2, /no tsconfig\.json/],
    [projectWithEvidence({ 'src/broken.ts': 'type = (' }), [], 1, /Nothing was written, since a file does not parse/],
    [projectWithEvidence({ [BASELINE]: { mine: true } }), [], 2, /it was not written by ts-variance/],
    [projectWithEvidence({ 'refuse.cjs': refuseSettings }), [], 2, /config\.json: the disk is full/, { env }],
    [projectWithEvidence(), ['--baseline', SETTINGS], 2, /the baseline needs a name other than/],
    [projectWithEvidence(), ['--watch'], 2, /--init does not take --watch/],
    [projectWithEvidence(), ['lsp'], 2, /`lsp` does not take --init/],
  ]) {
    const before = namesIn(folder)
    const result = cli(folder, ['--init', ...args], options)
    assert.match(result.stderr, message)
    assert.deepEqual([result.status, namesIn(folder)], [status, before])
  }
})
