// The addon shares its process with an editor or a dev server.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { folderWith } from './support/folder.mjs'
import { mutant } from './support/limits-mutants.mjs'
import { capped } from './support/limits-process.mjs'

test('a panic becomes an error, prints nothing, and the next call works', () => {
  const failures = capped('panic', null, { threads: ['main', 'worker'] }).flat()
  assert.equal(failures.length, 4)
  for (const { code, message } of failures) {
    assert.equal(code, 'ERR_TS_VARIANCE_INTERNAL')
    assert.match(message, /a rehearsed panic \(at src.session\.rs/)
  }
})

test('calls in flight together answer as they do alone', () => {
  assert.deepEqual(capped('concurrent', 40, { threads: ['worker', 'worker', 'main'] }), [80, 80, 80])
})

test('a worker can be ended in the middle of its calls', () => {
  assert.deepEqual(capped('terminate', 5), ['Sink0'])
})

for (const way of ['sync', 'async', 'project']) {
  test(`a thousand ${way} calls do not grow memory`, () => {
    // Keeping only the texts of these calls would take 16 MB, and their trees many times that.
    const [megabytes] = capped('growth', way, { seconds: 240 })
    assert.ok(megabytes < 12, `${megabytes} MB`)
  })
}

test('no mutant crashes, hangs or gets a malformed report', () => {
  const BATCH = 1000
  const first = Number(process.env.FUZZ_SEED ?? 0)
  const end = first + Number(process.env.FUZZ_ROUNDS ?? BATCH)
  const folder = folderWith()
  for (let from = first; from < end; from += BATCH) {
    const to = Math.min(from + BATCH, end)
    let outcome
    try {
      outcome = capped('fuzz', { from, to, trail: folder.path('seed') })[0]
    } catch (error) {
      const seed = Number(folder.read('seed'))
      assert.fail(`seed ${seed}: ${error.message}\n${mutant(seed).source}`)
    }
    assert.deepEqual(outcome.faults, [])
    if (to - from === BATCH) assert.ok(outcome.parsed > BATCH / 3, `only ${outcome.parsed} mutants reached the engine`)
  }
})
