// Generated declarations, held against the pinned compiler. TS_VARIANCE_SEEDS=1000 makes a long run.
import assert from 'node:assert/strict'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { seeded } from '../support/random.mjs'
import { allows, compilerOptions, compilerVariances, parametersOf } from './compiler.mjs'
import { generate, PARAMETERS_PER_SEED } from './generator.mjs'

const SEEDS = Array.from({ length: Number(process.env.TS_VARIANCE_SEEDS ?? 40) }, (_, seed) => seed)
const BATCH_SIZE = 40
const BATCHES = SEEDS.filter((seed) => seed % BATCH_SIZE === 0).map((first) => SEEDS.slice(first, first + BATCH_SIZE))
/** Of this many parameters, one whose verdict is marked approximate may differ. */
const PARAMETERS_PER_MISS = 500

const modules = (seeds, cyclic) =>
  Object.fromEntries(seeds.map((seed) => [`seed${seed}.ts`, generate(seed, { cyclic }).join('\n')]))

const check = (files, options) => checkVariance({ files: [folderWith(files).root], compilerOptions, ...options })

/** Each parameter of a batch, with the compiler's variance as `theirs`. None where the compiler itself gives out. */
function compareBatch(t, seeds, cyclic) {
  const files = modules(seeds, cyclic)
  const report = check(files, { rules: { 'order-dependent': 'warn' } })
  const ours = parametersOf(report)
  assert.equal(ours.size, seeds.length * PARAMETERS_PER_SEED)
  let theirs
  try {
    theirs = compilerVariances(files, report.declarations)
  } catch (error) {
    const [cause] = /Maximum call stack size exceeded|heap out of memory|ETIMEDOUT/.exec(error.message) ?? []
    if (!cause) throw error
    t.diagnostic(`seeds ${seeds[0]} to ${seeds.at(-1)} are left out, since the compiler failed: ${cause}`)
    return []
  }
  const flagged = report.diagnostics
    .filter(({ code }) => code === 'order-dependent')
    .map(({ file }) => path.basename(file))
  // Where one parameter is approximate, an assignment may be decided by the members, and so may a probe of any other.
  const typeOf = (key) => key.split('<')[0]
  const inexact = new Set([...ours].filter(([, { approximate }]) => approximate).map(([key]) => typeOf(key)))
  return [...ours].map(([key, { variance }]) => ({
    key,
    variance,
    approximate: inexact.has(typeOf(key)),
    theirs: theirs.get(key),
    isOrderDependent: flagged.includes(key.split(':')[0]),
  }))
}

/** Each miss is `{ text, approximate }`. Only approximate ones may occur, and seldom. */
function assertRare(t, misses, parameters) {
  assert.deepEqual(
    misses.filter(({ approximate }) => !approximate),
    [],
  )
  misses.forEach(({ text }) => t.diagnostic(`approximate: ${text}`))
  assert.ok(misses.length * PARAMETERS_PER_MISS <= parameters, `${misses.length} misses in ${parameters} parameters`)
}

function assertAgreement(t, { cyclic, isExcused = () => false }) {
  const compared = BATCHES.flatMap((seeds) => compareBatch(t, seeds, cyclic))
  assert.notEqual(compared.length, 0, 'the compiler finished no batch')
  assert.equal(new Set(compared.map(({ theirs }) => theirs)).size, 5, 'each of the five variances occurs')
  const misses = compared
    .filter((it) => it.variance !== it.theirs && !isExcused(it))
    .map(({ key, variance, theirs, approximate }) => ({ text: `${key} is ${variance}, not ${theirs}`, approximate }))
  assertRare(t, misses, compared.length)
}

test('without cycles, the verdicts are those of the compiler', (t) => {
  assertAgreement(t, { cyclic: false })
})

test('with cycles, the compiler differs only where the way into a cycle matters', (t) => {
  assertAgreement(t, { cyclic: true, isExcused: (it) => it.isOrderDependent })
})

function usesAccountFor({ variance, soundVariance, uses }) {
  const explains = (verdict, counted) =>
    (allows(verdict, 'covariant') || counted.some(({ position }) => position !== 'output')) &&
    (allows(verdict, 'contravariant') || counted.some(({ position }) => position !== 'input'))
  const isUsed = soundVariance !== 'independent'
  return (
    explains(
      variance,
      uses.filter(({ hole }) => !hole),
    ) &&
    explains(soundVariance, uses) &&
    isUsed === uses.length > 0
  )
}

test('the sound variance is never the looser, and uses account for both', (t) => {
  const parameters = BATCHES.flatMap((seeds) => [...parametersOf(check(modules(seeds, true), { explain: true }))])
  for (const [key, { variance, soundVariance }] of parameters) assert.ok(allows(variance, soundVariance), key)
  const misses = parameters
    .filter(([, parameter]) => !usesAccountFor(parameter))
    .map(([key, { approximate }]) => ({ text: `${key} lacks a use`, approximate }))
  assertRare(t, misses, parameters.length)
})

test('shuffling declarations, and spreading them over files, changes no sound variance', (t) => {
  const unsteady = new Set()
  for (const seed of SEEDS) {
    const answers = [0, 1, 2].map((round) => {
      const { below } = seeded(seed * 3 + round)
      const placed = generate(seed, { cyclic: true }).map((text) => ({
        text: text.replace(/^export /, ''),
        place: below(400),
      }))
      const files = {}
      for (const { text, place } of placed.sort((a, b) => a.place - b.place)) {
        files[`part${place % 4}.d.ts`] = `${files[`part${place % 4}.d.ts`] ?? ''}${text}\n`
      }
      const { declarations } = check(files, { compilerOptions: { ...compilerOptions, moduleDetection: 'legacy' } })
      return new Map(
        declarations.flatMap(({ name, typeParameters }) => typeParameters.map((it) => [`${name}<${it.name}>`, it])),
      )
    })
    for (const { size } of answers) assert.equal(size, PARAMETERS_PER_SEED)
    for (const [name, first] of answers[0]) {
      const key = `seed${seed}.ts:${name}`
      for (const other of answers.slice(1).map((answer) => answer.get(name))) {
        assert.equal(other.soundVariance, first.soundVariance, key)
        if (other.approximateReason !== first.approximateReason) unsteady.add(key)
      }
    }
  }
  const misses = [...unsteady].map((key) => ({ text: `the marks of ${key} depend on the order`, approximate: true }))
  assertRare(t, misses, SEEDS.length * PARAMETERS_PER_SEED)
})
