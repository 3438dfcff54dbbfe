// `explain --run` and `explain -`, on what the real compilers print.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { test } from 'node:test'
import { stripVTControlCharacters } from 'node:util'
import { folderWith } from '../support/folder.mjs'
import { IS_WINDOWS, needs } from '../support/platform.mjs'
import { cli, command, node } from '../support/process.mjs'
import { TSC, VERSIONS } from '../support/typescript.mjs'
import { until } from '../support/wait.mjs'

const SOURCE = `interface Gauge<T> { readonly reading: T; readonly draw: (reading: T) => string }
declare const speed: Gauge<number>
export const any: Gauge<unknown> = speed, count: number = 'one'
export const text: Gauge<string> = speed
export interface Feed<out T> { readonly put: (item: T) => void }
`
const TSCONFIG = { compilerOptions: { strict: true, noEmit: true, lib: ['es2023'], types: [] } }
const folder = folderWith({ 'tsconfig.json': TSCONFIG, 'src (1)/a b.ts': SOURCE })
const MISMATCH =
  "src (1)/a b.ts(3,14): error TS2322: Type 'Gauge<number>' is not assignable to type 'Gauge<unknown>'.\n"
const explain = (input, ...args) => cli(folder, ['explain', '-', ...args], { input })

for (const version of VERSIONS) {
  for (const pretty of ['false', 'true']) {
    test(`TypeScript ${version} with --pretty ${pretty}: variance is explained, and the rest is as it was`, () => {
      const input = node([TSC[version], '--pretty', pretty], { cwd: folder.root }).stdout
      const { errors } = JSON.parse(explain(input, '--format', 'json').stdout)
      assert.deepEqual(
        errors.map(({ line, code, diagnostic }) => [line, code, diagnostic?.code]),
        [
          [3, 2322, 'variance-mismatch'],
          [3, 2322, undefined],
          [4, 2322, undefined],
          [5, 2636, 'annotation-mismatch'],
        ],
      )
      assert.ok(input.startsWith(errors.map(({ text }) => text).join('')))

      const { status, stdout, stderr } = explain(input)
      assert.deepEqual([status, stderr], [1, ''])
      assert.match(stripVTControlCharacters(stdout), /TS2322: .*\nerror\[variance-mismatch\]: .*`draw/)
      assert.doesNotMatch(stdout, /Types of parameters/)
      assert.ok(stdout.includes(errors[1].text + errors[2].text))
      assert.equal(/Found 4 errors/.test(stdout), pretty === 'true')
    })
  }
}

test('text without an error comes through, with status 0', () => {
  for (const input of ['', '> tsc\r\n\r\n  done, with no line end']) {
    assert.deepEqual(explain(input), { status: 0, stdout: input, stderr: '' })
  }
})

test('an error with no place, or in a file that is not here, comes through with status 1', () => {
  const option = "error TS5023: Unknown compiler option 'stric'.\n"
  assert.deepEqual(explain(option), { status: 1, stdout: option, stderr: '' })
  const elsewhere = MISMATCH.replace('src (1)', 'lib')
  const { status, stdout, stderr } = explain(elsewhere)
  assert.deepEqual([status, stdout], [1, elsewhere])
  assert.match(stderr, /cannot find .*a b\.ts; run `explain -` in the folder where `tsc` runs/)
})

test('where the check cannot be made, nothing of the input is lost', () => {
  const { status, stdout, stderr } = explain(MISMATCH, '--project', 'absent.json')
  assert.deepEqual([status, stdout], [2, MISMATCH])
  assert.match(stderr, /nothing is explained: .*absent\.json/)
})

test('a rule that the settings turn off still explains', () => {
  folder.write({ 'off.json': { rules: { 'variance-mismatch': 'off' } } })
  assert.match(explain(MISMATCH, '--config', 'off.json').stdout, /error\[variance-mismatch\]/)
})

test('each compilation of `tsc --watch` is explained while the pipe stays open', async (t) => {
  const child = spawn(process.execPath, [command, 'explain', '-'], { cwd: folder.root })
  const closed = once(child, 'close')
  t.after(() => (child.stdin.end(), closed))
  let output = ''
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text))
  for (const round of [1, 2]) {
    child.stdin.write(`${MISMATCH}\n10:00:00 AM - Found 1 error. Watching for file changes.\n\n`)
    await until(() => output.match(/variance-mismatch/g)?.length === round)
  }
})

const projectWith = (files) => folderWith({ 'tsconfig.json': TSCONFIG, ...files })
const compiled = (project, version, ...args) => node([TSC[version], ...args], { cwd: project.root }).stdout
const explainedCodes = (project, input) =>
  JSON.parse(cli(project, ['explain', '-', '-f', 'json'], { input }).stdout).errors.map((it) => it.diagnostic?.code)
const GAUGE = `${SOURCE.split('\n').slice(0, 2).join('\n')}\n`

for (const version of VERSIONS) {
  test(`TypeScript ${version}: an error at \`satisfies\` is explained`, () => {
    const project = projectWith({
      'a.ts': `${GAUGE}1 satisfies string; speed satisfies Gauge<unknown>\n;(\nspeed\n) satisfies Gauge<unknown>`,
    })
    assert.deepEqual(explainedCodes(project, compiled(project, version)), [
      undefined,
      'variance-mismatch',
      'variance-mismatch',
    ])
  })

  test(`TypeScript ${version}: the line that names a missing property stays, in any language`, () => {
    const project = projectWith({
      'a.ts': `declare const some: { id: 1 }[]
        export const one: { id: 1; colour: 1 }[] = some
        export const two: { id: 1; width: 1; height: 1 }[] = some`,
    })
    for (const args of [[], ['--pretty'], ['--locale', 'de']]) {
      const input = compiled(project, version, ...args)
      const { stdout } = cli(project, ['explain', '-'], { input })
      const lines = input.match(/^ {2}\S.*(?:is missing|fehl).*/gm)
      assert.equal(lines.length, 2)
      for (const line of lines) assert.ok(stdout.includes(`${line}\nerror[variance-mismatch]`), stdout)
    }
  })
}

test('the errors of other checkers, and a crash, give status 1 and come through', () => {
  for (const [status, input] of [
    [1, "/app/App.svelte:4:7\n\x1b[31mError\x1b[39m: Type '1' is not assignable to type 'string'. (ts)\n"],
    [1, 'svelte-check found 2 errors and 0 warnings in 1 file\n'],
    [1, '1590680326283 ERROR "App.svelte" 1:16 "Cannot find module"\n'],
    [1, '1590680326283 {"type":"ERROR","filename":"App.svelte"}\n'],
    [1, 'App.vue(1,1): error vue24: Element is missing end tag.\n'],
    [1, 'web:check: App.vue:1:1 - error vue24: Element is missing end tag.\n'],
    [1, 'FATAL ERROR: Reached heap limit Allocation failed - JavaScript heap out of memory\n'],
    [1, 'sh: 1: tsc: not found\n'],
    [
      0,
      '/app/App.svelte:4:7\nWarn: Unused CSS selector (svelte)\n\nsvelte-check found 0 errors and 1 warning in 1 file\n',
    ],
    [0, '1590680326807 COMPLETED 20 FILES 0 ERRORS 1 WARNINGS 1 FILES_WITH_PROBLEMS\n'],
  ]) {
    assert.deepEqual(explain(input), { status, stdout: input, stderr: '' })
  }
  const mapped = 'App.vue(1,1): error vue24: Element is missing end tag.\n'
  assert.deepEqual(JSON.parse(explain(mapped, '-f', 'json').stdout), { errors: [], otherErrors: [mapped] })
})

test('a byte-order mark gives the encoding', () => {
  const marked = `\ufeff${MISMATCH.replace('\n', '\r\n')}`
  for (const input of [Buffer.from(marked), Buffer.from(marked, 'utf16le'), Buffer.from(marked, 'utf16le').swap16()]) {
    assert.deepEqual(explain(input), explain(MISMATCH))
  }
})

test("a task runner's prefix is read, and names the package that the paths start from", () => {
  const source = `${GAUGE}export const any: Gauge<unknown> = speed`
  const project = folderWith({
    'apps/site/package.json': { name: '@acme/web' },
    'apps/site/tsconfig.json': TSCONFIG,
    'apps/site/src/a.ts': source,
    'src/a.ts': '',
  })
  for (const pretty of ['false', 'true']) {
    const output = node([TSC[6], '--pretty', pretty], { cwd: project.path('apps/site') }).stdout
    for (const prefix of [
      '@acme/web:check: ',
      'apps/site check: ',
      '[@acme/web]: ',
      '\x1b[35m@acme/web:\x1b[0m ',
      'site  | ',
    ]) {
      const input = output.replace(/[^\n]*\n/g, (line) => `${prefix}${line}api:check: still working\n`)
      const { status, stdout, stderr } = cli(project, ['explain', '-'], { input })
      assert.deepEqual([status, stderr], [1, ''], prefix)
      assert.match(stdout, /error\[variance-mismatch\]/, prefix)
      assert.doesNotMatch(stdout, /Types of parameters/, prefix)
      assert.equal(stdout.match(/still working/g).length, input.match(/still working/g).length)
    }
  }
  assert.deepEqual(explainedCodes(folder, `[0] ${MISMATCH}[1] ${MISMATCH}`), ['variance-mismatch', 'variance-mismatch'])
})

for (const format of ['pretty', 'json']) {
  test(`\`--watch\` in another language is not held back in the format ${format}, and the last status counts`, async (t) => {
    const child = spawn(process.execPath, [command, 'explain', '-', '-f', format], { cwd: folder.root })
    const closed = once(child, 'close')
    t.after(() => (child.stdin.end(), closed))
    let output = ''
    child.stdout.setEncoding('utf8').on('data', (text) => (output += text))
    const round = (errors, count) =>
      child.stdin.write(
        `10:00:00 - Kompilierung wird gestartet...\n\n${errors}10:00:01 - ${count} Fehler gefunden. Es wird überwacht.\n\n`,
      )
    for (const times of [1, 2]) {
      round(MISMATCH, 1)
      await until(() => output.match(/variance-mismatch/g)?.length === times)
    }
    round('', 0)
    child.stdin.end()
    assert.deepEqual(await closed, [0, null])
  })
}

test('a long input and a long line come through', () => {
  // Work that grew with the square of the input would not end before the command is given up.
  const input = `${`${'x'.repeat(999)}\n`.repeat(100_000)}${'a(1, \x1b[1;'.repeat(5_000_000)}\n`
  assert.ok(explain(input).stdout === input)
})

test('--run explains what a command prints, and ends with its status', () => {
  folder.write({
    'errors.txt': MISMATCH,
    'fails.cjs':
      "process.stdout.write(require('fs').readFileSync('errors.txt')); console.error('aside'); process.exitCode = 2",
    'dies.cjs': 'process.exit(134)',
    'killed.cjs': "process.kill(process.pid, 'SIGKILL')",
  })
  const run = (line, ...args) => cli(folder, ['explain', '--run', line, ...args])
  assert.deepEqual(run('node fails.cjs'), { ...explain(MISMATCH), status: 2, stderr: 'aside\n' })
  assert.equal(JSON.parse(run('node fails.cjs', '-f', 'json').stdout).errors[0].diagnostic.code, 'variance-mismatch')
  assert.deepEqual([run('node -e 0').status, run('node dies.cjs').status], [0, 134])
  const failures = [run('node killed.cjs').status, run('no-such-compiler').status]
  // Windows has no convention for these two statuses.
  if (IS_WINDOWS) assert.ok(!failures.includes(0))
  else assert.deepEqual(failures, [137, 127])
  assert.match(run(' ').stderr, /--run takes a command/)
  assert.match(cli(folder, ['--run', 'tsc']).stderr, /--run goes with `explain` only/)
})

test('--run finds an installed command', () => {
  const project = projectWith({
    'node_modules/.bin/ends': '#!/bin/sh\nexit 7',
    'node_modules/.bin/ends.cmd': '@exit /b 7',
  })
  fs.chmodSync(project.path('node_modules/.bin/ends'), 0o755)
  assert.equal(cli(project, ['explain', '--run', 'ends']).status, 7)
})

test('--run passes a signal on to its command', needs('POSIX signals'), async () => {
  const project = projectWith({
    'node_modules/.bin/waits': '#!/usr/bin/env node\nconsole.log(process.pid); setInterval(() => {}, 1000)',
  })
  fs.chmodSync(project.path('node_modules/.bin/waits'), 0o755)
  const child = spawn(process.execPath, [command, 'explain', '--run', 'exec waits'], { cwd: project.root })
  const [pid] = await once(child.stdout, 'data')
  child.kill('SIGTERM')
  assert.deepEqual(await once(child, 'close'), [143, null])
  assert.throws(() => process.kill(Number(pid), 0), { code: 'ESRCH' })
})
