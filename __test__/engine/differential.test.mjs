// Generated declarations, held against the pinned compiler. TS_VARIANCE_SEEDS=1000 makes a long run.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { seeded } from '../support/random.mjs'
import { allows, compilerVariances, parametersOf } from './compiler.mjs'
import { generate } from './generator.mjs'

const SEEDS = Array.from({ length: Number(process.env.TS_VARIANCE_SEEDS ?? 40) }, (_, seed) => seed)
const compilerOptions = { strict: true, lib: ['esnext'], types: [] }

const modules = (cyclic) =>
  Object.fromEntries(SEEDS.map((seed) => [`seed${seed}.ts`, generate(seed, { cyclic }).map(({ text }) => text).join('\n')]))

const check = (files, options) => checkVariance({ files: [folderWith(files).root], compilerOptions, ...options })

test('without cycles, every verdict is that of the compiler', () => {
  const files = modules(false)
  const report = check(files)
  const [ours, theirs] = [parametersOf(report), compilerVariances(files, report.declarations)]
  assert.equal(ours.size, SEEDS.length * 24)
  assert.equal(new Set(theirs.values()).size, 5)
  assert.deepEqual([...ours].filter(([key, { variance }]) => variance !== theirs.get(key)).map(([key]) => key), [])
})

test('with cycles, the compiler differs only by being looser, and only where its single pass matters', () => {
  const files = modules(true)
  const report = check(files, { rules: { 'order-dependent': 'warn' } })
  const theirs = compilerVariances(files, report.declarations)
  const flagged = report.diagnostics.filter(({ code }) => code === 'order-dependent').map(({ file }) => file.split(/[\\/]/).pop())
  const unexplained = [...parametersOf(report)].filter(([key, { variance }]) => {
    const isExcused = flagged.includes(key.split(':')[0]) && allows(theirs.get(key), variance)
    return variance !== theirs.get(key) && !isExcused
  })
  assert.deepEqual(unexplained.map(([key]) => key), [])
})

test('the sound variance is never the looser, and uses account for both', () => {
  for (const [key, { variance, soundVariance, uses }] of parametersOf(check(modules(true), { explain: true }))) {
    assert.ok(allows(variance, soundVariance), key)
    for (const [verdict, counted] of [[variance, uses.filter(({ hole }) => !hole)], [soundVariance, uses]]) {
      if (!allows(verdict, 'covariant')) assert.ok(counted.some(({ position }) => position !== 'output'), `${key} has no input`)
      if (!allows(verdict, 'contravariant')) assert.ok(counted.some(({ position }) => position !== 'input'), `${key} has no output`)
    }
    assert.equal(uses.length === 0, soundVariance === 'independent', key)
  }
})

test('shuffling declarations, and spreading them over files, changes no answer', () => {
  for (const seed of SEEDS) {
    const answers = [0, 1, 2].map((round) => {
      const { below } = seeded(seed * 3 + round)
      const placed = generate(seed, { cyclic: true }).map(({ text }) => ({ text: text.replace(/^export /, ''), place: below(400) }))
      const files = {}
      for (const { text, place } of placed.sort((a, b) => a.place - b.place)) {
        files[`part${place % 4}.d.ts`] = `${files[`part${place % 4}.d.ts`] ?? ''}${text}\n`
      }
      const { declarations } = check(files, { compilerOptions: { ...compilerOptions, moduleDetection: 'legacy' } })
      return Object.fromEntries(declarations.map(({ name, typeParameters }) => [name, typeParameters]))
    })
    assert.deepEqual(answers[1], answers[0], `seed ${seed}`)
    assert.deepEqual(answers[2], answers[0], `seed ${seed}`)
  }
})
