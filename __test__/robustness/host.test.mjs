// The addon shares its process with an editor or a dev server.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { describe, test } from 'node:test'
import { checkVariance, checkVarianceAsync } from 'ts-variance'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { mutant } from './mutants.mjs'
import { capped } from './capped.mjs'
import { command, node, run } from '../support/process.mjs'
import { timeLimit } from '../support/wait.mjs'

test('a fault in the addon is told apart from a wrong call', async (t) => {
  const { prototype } = createRequire(import.meta.url)('../../dist/addon.js').loadAddon().Session
  const fault = new Error('internal: broken')
  t.mock.method(prototype, 'run', () => assert.fail(fault))
  t.mock.method(prototype, 'runAsync', () => Promise.reject(fault))
  const expected = { code: 'ERR_TS_VARIANCE_INTERNAL', message: 'broken' }
  assert.throws(() => checkVariance(''), expected)
  await assert.rejects(checkVarianceAsync(''), expected)
})

// So none holds up a file read, or `process.exit`, which waits for those threads.
test("a check takes none of Node's own threads", needs('POSIX named pipes'), () => {
  const pipe = folderWith().path('pipe')
  assert.equal(run('mkfifo', [pipe]).status, 0)
  // Node's only thread waits for a writer to open the pipe, which happens once the check is done.
  const script = `const fs = require('node:fs'), pipe = process.argv[1]
    fs.open(pipe, 'r', () => {})
    require('ts-variance').checkVarianceAsync('type Box<T> = T[]').then(({ declarations }) => {
      console.log(declarations[0].name)
      fs.openSync(pipe, 'w')
    })`
  const result = node(['-e', script, pipe], {
    cwd: repository,
    env: { UV_THREADPOOL_SIZE: '1' },
    timeout: timeLimit(60),
  })
  assert.deepEqual(result, { status: 0, stdout: 'Box\n', stderr: '' })
})

test('a process can exit in the middle of its calls', () => {
  const script = `const source = Array.from({ length: 2000 }, (_, n) => \`interface A\${n}<T> { all: Map<T, T> }\`).join('')
    const calls = Array.from({ length: 50 }, () => require('ts-variance').checkVarianceAsync(source))
    Promise.race(calls).then(() => process.exit(7))`
  assert.deepEqual(node(['-e', script], { cwd: repository }), { status: 7, stdout: '', stderr: '' })
})

describe('under a cap on address space', needs('a cap on address space'), () => {
  const folder = folderWith({ 'a.ts': 'export type Box<T> = T[]' })
  /** Runs the command with so many MiB more than Node takes to start. */
  function checkWithRoom(megabytes, args = [command, 'a.ts']) {
    const size = "/VmSize:\\s*(\\d+)/.exec(require('node:fs').readFileSync('/proc/self/status', 'utf8'))[1]"
    const limit = Number(node(['-p', size]).stdout) + megabytes * 1024
    const script = `ulimit -v ${limit} && exec "$@"`
    return run('sh', ['-c', script, 'sh', process.execPath, ...args], { cwd: folder.root })
  }

  for (const megabytes of [200, 300, 450, 800, 1700]) {
    test(`${megabytes} MiB to spare are enough`, () => {
      const { status, stdout, stderr } = checkWithRoom(megabytes)
      assert.deepEqual({ status, stderr }, { status: 0, stderr: '' })
      assert.match(stdout, /Box +T +covariant/)
    })
  }

  test('asynchronous calls leave room for the threads that Node starts later', () => {
    const script = `const { checkVarianceAsync } = require(${JSON.stringify(repository)})
      Promise.all(Array.from({ length: 6 }, () => checkVarianceAsync('type Box<T> = T[]')))
        .then(() => require('node:fs').promises.readFile('a.ts', 'utf8'))
        .then(console.log, ({ message }) => console.log(message))`
    // Node's own threads may take the room before the addon loads, and then the calls are refused.
    for (const megabytes of [550, 600, 700]) {
      assert.match(checkWithRoom(megabytes, ['-e', script]).stdout, /type Box|ulimit -v/)
    }
    assert.match(checkWithRoom(3000, ['-e', script]).stdout, /type Box/)
  })

  test('too little is an error that names the cause', () => {
    const { status, stderr } = checkWithRoom(30)
    assert.equal(status, 2)
    assert.match(stderr, /address space.*ulimit -v/)
  })
})

test('calls in flight together answer as they do alone', () => {
  assert.deepEqual(capped('concurrent', 40, { threads: ['worker', 'worker', 'main'] }), [80, 80, 80])
})

// Node unloads an addon when the last thread that loaded it ends. Windows then unmaps its code, under our own threads.
test('a process that loads the addon only in workers outlives them', () => {
  const script = `const { Worker } = require('node:worker_threads'), { once } = require('node:events')
    const work = "require('ts-variance').checkVariance('interface A<T> { x: Promise<T> }')"
    async function main() {
      for (let round = 0; round < 12; round++) await once(new Worker(work, { eval: true }), 'exit')
      setTimeout(() => console.log('alive'), 500)
    }
    main()`
  assert.deepEqual(node(['-e', script], { cwd: repository }), { status: 0, stdout: 'alive\n', stderr: '' })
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
