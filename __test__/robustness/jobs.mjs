// What the tests of limits and robustness do inside a capped process. Each job gives plain data.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import os from 'node:os'
import { isMainThread, Worker } from 'node:worker_threads'
import { checkAssignable, checkVariance, checkVarianceAsync, contravariantWrapper, createProject } from 'ts-variance'
import { mutant } from './mutants.mjs'
import { OPTIONAL_RULES } from '../support/samples.mjs'

const require = createRequire(import.meta.url)

const EVERYTHING = { explain: true, rules: OPTIONAL_RULES }

const failureOf = ({ code, message }) => ({ code, message })

/**
 * Checks a folder: on the main thread with every rule and explanations, and in a worker with the defaults.
 * Gives the codes of the default rules' diagnostics, and the verdicts of `Subject` and `Fine`.
 */
export function check(project, options = isMainThread ? EVERYTHING : {}) {
  try {
    const { declarations, diagnostics } = checkVariance({ project, ...options })
    const verdict = (wanted) => {
      const parameter = declarations.find(({ name }) => name === wanted)?.typeParameters[0]
      return parameter && { ...parameter, uses: undefined }
    }
    const codes = [...new Set(diagnostics.map(({ code }) => code))].filter((code) => !(code in OPTIONAL_RULES))
    return { codes, subject: verdict('Subject'), fine: verdict('Fine') }
  } catch (error) {
    return { thrown: failureOf(error) }
  }
}

/** `check`, with the defaults on any thread. */
export const checkPlainly = (project) => check(project, {})

/** `check`, as a user who cannot read every file. */
export function checkUnprivileged(project) {
  // Loads the addon while it can still be read.
  checkVariance('')
  if (process.getuid() === 0) process.setuid(65534)
  return check(project)
}

export function compare(query, ask = checkAssignable) {
  try {
    return ask(query)
  } catch (error) {
    return { thrown: failureOf(error) }
  }
}

const numbered = (index) => `export interface Sink${index}<T> { put: (all: Map<string, T>) => Promise<${index}> }\n`

/** Gives how many calls were in flight together. */
export async function concurrent(count) {
  const sources = Array.from({ length: count }, (_, index) => numbered(index).repeat(1 + (index % 7) * 30))
  const project = createProject({ source: sources[0], ...EVERYTHING })
  const separate = sources.map((source) => checkVarianceAsync(source, EVERYTHING))
  const shared = sources.map(() => project.checkAsync())
  const expected = sources.map((source) => checkVariance(source, EVERYTHING))
  assert.deepEqual(project.check(), expected[0])
  project.close()
  assert.deepEqual(await Promise.all(separate), expected)
  assert.deepEqual(await Promise.all(shared), Array(count).fill(expected[0]))
  return separate.length + shared.length
}

/** Ends workers in the middle of their calls. Gives the name that a later call reports. */
export async function terminate(rounds) {
  const code = `const { checkVarianceAsync } = require(${JSON.stringify(require.resolve('ts-variance'))})
    const { parentPort, workerData } = require('node:worker_threads')
    for (let i = 0; i < 8; i++) checkVarianceAsync(workerData)
    parentPort.postMessage('started')`
  const workerData = Array.from({ length: 500 }, (_, index) => numbered(index)).join('')
  for (let round = 0; round < rounds; round++) {
    const worker = new Worker(code, { eval: true, workerData })
    await once(worker, 'message')
    await worker.terminate()
  }
  return checkVariance(numbered(0)).declarations[0].name
}

/** Megabytes gained over a thousand calls, each with names and literals that no other has. */
export async function growth(way) {
  const project = createProject({ cwd: os.tmpdir(), source: '', filename: 'edited.ts' })
  const call = {
    sync: (source) => checkVariance(source),
    async: (source) => checkVarianceAsync(source),
    project: (source) => (project.setText('edited.ts', source), project.check()),
  }[way]
  let next = 0
  const sizeAfter = async (calls) => {
    const sizes = []
    for (let done = 1; done <= calls; done++) {
      const { declarations } = await call(Array.from({ length: 200 }, () => numbered(next++)).join(''))
      assert.equal(declarations.length, 200)
      if (done % 25 > 0) continue
      globalThis.gc()
      sizes.push(process.memoryUsage.rss() / 2 ** 20)
    }
    // A leak raises the floor, whereas memory that is about to be freed raises one sample.
    return Math.min(...sizes.slice(-8))
  }
  const warm = await sizeAfter(400)
  return (await sizeAfter(1000)) - warm
}

/** Checks the mutant of each seed, and gives the faults and how many mutants parsed. `trail` names the current seed. */
export function fuzz({ from, to, trail }) {
  const faults = []
  let parsed = 0
  for (let seed = from; seed < to; seed++) {
    fs.writeFileSync(trail, String(seed))
    const { source, query, ...options } = mutant(seed)
    try {
      const report = checkVariance(source, { ...options, ...EVERYTHING })
      assertWellFormed(report, source)
      if (report.diagnostics.every(({ code }) => code !== 'syntax')) parsed++
      const functions = { from: `(a: ${query.from}) => 1`, to: `(...a: ${query.to}) => ${query.from}` }
      for (const { thrown } of [
        compare({ source, ...options, ...query }),
        compare({ source, ...options, ...functions }, contravariantWrapper),
      ]) {
        assert.ok(!thrown || thrown.code === 'ERR_TS_VARIANCE_USAGE', thrown?.message)
      }
    } catch (error) {
      faults.push(`seed ${seed}: ${error.message}`)
    }
  }
  return { faults, parsed }
}

/** The directions in which a variance lets an argument change. */
const ALLOWS = { invariant: 0, covariant: 1, contravariant: 2, bivariant: 3, independent: 7 }

function assertWellFormed({ declarations, diagnostics }, source) {
  const lines = source.split(/\r\n|[\n\r\u2028\u2029]/)
  for (const { line, column, endLine, endColumn } of [...declarations, ...diagnostics]) {
    const isInside = (line, column) => column >= 1 && column <= lines[line - 1]?.length + 1
    assert.ok(isInside(line, column) && isInside(endLine, endColumn), `${line}:${column} is outside the text`)
  }
  for (const { message } of diagnostics) assert.doesNotMatch(message, /the parser failed/)
  for (const { name, variance, soundVariance } of declarations.flatMap(({ typeParameters }) => typeParameters)) {
    assert.equal(ALLOWS[soundVariance] & ~ALLOWS[variance], 0, `${name} is ${variance}, but soundly ${soundVariance}`)
  }
}
