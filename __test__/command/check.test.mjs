import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import { text } from 'node:stream/consumers'
import { test } from 'node:test'
import { stripVTControlCharacters } from 'node:util'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { cli, command, start } from '../support/process.mjs'
import { CLEAN, DOUBTFUL, FAULTY, TSCONFIG } from '../support/samples.mjs'

const projectWith = (source, files) => folderWith({ 'tsconfig.json': TSCONFIG, 'src/sink.ts': source, ...files })

test('a clean project prints its table and exits with 0', () => {
  const folder = projectWith(`${CLEAN}export class Pair<Key, Value> { key?: Key; set(value: Value): void {} }`)
  assert.deepEqual(cli(folder), {
    status: 0,
    stderr: '',
    stdout: `  type  parameter  variance       sound variance
src/sink.ts
  Sink  in T       contravariant  invariant
  Pair  Key        covariant      invariant
        Value      bivariant      contravariant

2 generic types, 0 errors, 0 warnings
`,
  })
})

test('an error comes after the table, with its place and an excerpt, and exits with 1', () => {
  const { status, stdout } = cli(projectWith(FAULTY))
  assert.equal(status, 1)
  assert.match(stdout, /Sink +out T[^]*\nerror\[annotation-mismatch\]: .+\n --> src\/sink\.ts:1:\d+\n/)
  assert.equal(stdout.split(`1 | ${FAULTY}`).length, 2, 'two marks on one line share its excerpt')
  assert.match(stdout, /\n {2}\| +\^+\n {2}\| +-+ `T` is an input here\n/)
  assert.match(stdout, /1 generic type, 1 error, 0 warnings\n$/)
})

test('the marker stands under its word, after tabs and wide characters', () => {
  const { stdout } = cli(projectWith('\ttype 名前<T> = [T, "😀", Nowhere]\n'))
  assert.ok(stdout.includes(`1 |     type 名前<T> = [T, "😀", Nowhere]\n  | ${' '.repeat(29)}^^^^^^^\n`), stdout)
})

test('a very long line is cut around the finding', () => {
  const filler = '1 | '.repeat(2000)
  const { stdout } = cli(projectWith(`export type A<T> = T | ${filler}Nowhere | ${filler}2`))
  assert.match(stdout, /^1 \| ….{100}Nowhere.{100}…$/m)
})

test('it takes the nearest tsconfig, a named one, or paths', () => {
  const folder = projectWith(FAULTY, { 'other/tsconfig.json': {}, 'other/fine.ts': CLEAN })
  assert.equal(cli(folder, [], { cwd: folder.path('src') }).status, 1)
  assert.equal(cli(folder, [], { cwd: folder.path('other') }).status, 0)
  assert.equal(cli(folder, ['--project', 'other']).status, 0)
  assert.equal(cli(folder, ['other/*.ts']).status, 0)
  assert.equal(cli(folder, ['other', 'src/sink.ts']).status, 1)
})

test('--format json prints the report of the API', () => {
  const folder = projectWith(FAULTY)
  assert.deepEqual(JSON.parse(cli(folder, ['--format', 'json']).stdout), checkVariance({ cwd: folder.root }))
})

test('warnings pass until --max-warnings or --rule says otherwise', () => {
  const folder = projectWith(DOUBTFUL)
  assert.equal(cli(folder).status, 0)
  assert.equal(cli(folder, ['--max-warnings', '1']).status, 0)
  const { status, stderr } = cli(folder, ['--max-warnings', '0'])
  assert.deepEqual({ status, stderr }, { status: 1, stderr: '1 warning, and --max-warnings allows 0\n' })
  assert.equal(cli(folder, ['--rule', 'unresolved=error']).status, 1)
  assert.equal(cli(folder, ['--rule', 'unresolved=off', '--max-warnings', '0']).status, 0)
})

test('--quiet prints errors only', () => {
  assert.deepEqual(cli(projectWith(DOUBTFUL), ['--quiet']), { status: 0, stdout: '', stderr: '' })
  const { stdout } = cli(projectWith(DOUBTFUL, { 'src/bad.ts': FAULTY }), ['-q'])
  assert.match(stdout, /^error\[annotation-mismatch\]/)
  assert.doesNotMatch(stdout, /warning|sound variance/)
})

test('colour is for terminals, and follows NO_COLOR and FORCE_COLOR', () => {
  const folder = projectWith(FAULTY, { 'terminal.cjs': 'process.stdout.isTTY = true' })
  const print = (env) => cli(folder, [], { env: { TERM: 'xterm', ...env } }).stdout
  const terminal = { NODE_OPTIONS: '--require ./terminal.cjs' }
  const [piped, coloured] = [print({}), print(terminal)]
  assert.ok(coloured.includes('\x1b[31merror[annotation-mismatch]'))
  assert.equal(stripVTControlCharacters(coloured), piped)
  assert.equal(print({ FORCE_COLOR: '1' }), coloured)
  assert.equal(print({ ...terminal, NO_COLOR: '1' }), piped)
  assert.equal(print({ ...terminal, TERM: 'dumb' }), piped)
})

test('a progress line shows on a terminal once work passes a second, and is then cleared', async (t) => {
  const { withProgress } = createRequire(import.meta.url)('../../dist/cli/terminal.js')
  t.mock.timers.enable({ apis: ['setInterval'] })
  async function written(isTTY, milliseconds) {
    const texts = []
    let finish
    const work = new Promise((resolve) => (finish = resolve))
    const done = withProgress('Checking', work, { isTTY, write: (text) => texts.push(text) })
    t.mock.timers.tick(milliseconds)
    finish()
    await done
    return texts
  }
  process.env.TERM = 'xterm'
  assert.deepEqual(await written(true, 999), [])
  assert.deepEqual(await written(true, 1000), ['\r\x1b[KChecking… 1 s', '\r\x1b[K'])
  assert.deepEqual(await written(false, 5000), [])
})

test('the settings file is found from below, and flags override it', () => {
  const settings = { files: ['lib'], rules: { 'annotation-mismatch': 'warn' } }
  const folder = projectWith(CLEAN, { 'ts-variance.config.json': settings, 'lib/bad.ts': FAULTY, 'none.json': {} })
  assert.match(cli(folder, [], { cwd: folder.path('src') }).stdout, /lib.bad\.ts[^]*0 errors, 1 warning/)
  assert.equal(cli(folder, ['--rule', 'annotation-mismatch=error']).status, 1)
  for (const args of [['src'], ['--project', '.'], ['--config', 'none.json']]) {
    assert.match(cli(folder, args).stdout, /0 errors, 0 warnings/)
  }
})

test('paths in the compiler options of the settings file start from its folder', () => {
  const settings = { compilerOptions: { paths: { '@/*': ['./lib/*'] } } }
  const files = { 'ts-variance.config.json': settings, 'lib/a.ts': 'export type A = 1' }
  const folder = projectWith("export type { A } from '@/a'", files)
  for (const cwd of ['.', 'src'])
    assert.match(cli(folder, [], { cwd: folder.path(cwd) }).stdout, /0 errors, 0 warnings/)
})

test('--help and --version', () => {
  const folder = folderWith()
  assert.match(cli(folder, ['--help']).stdout, /^Usage:[^]*--update-baseline/)
  const { version } = createRequire(import.meta.url)('ts-variance/package.json')
  assert.deepEqual(cli(folder, ['--version']), { status: 0, stdout: `${version}\n`, stderr: '' })
})

test('a wrong call exits with 2 and one line that names the cause', () => {
  const folder = folderWith({ 'a.ts': CLEAN, 'typo.json': { rule: {} }, 'broken.json': '{', 'odd.json': { files: 1 } })
  for (const [args, message] of [
    [[], /no tsconfig\.json/],
    [['absent.ts'], /absent\.ts/],
    [['--watch', 'absent.ts'], /absent\.ts/],
    [['--project', 'absent'], /absent/],
    [['--projet', '.'], /`--projet`; did you mean `--project`/],
    [['--project'], /--project/],
    [['--format', 'jsno'], /did you mean `json`/],
    [['--rule', 'unresolved'], /CODE=LEVEL/],
    [['--rule', 'unresolve=off'], /did you mean `unresolved`/],
    [['--rule', 'unresolved=warning'], /did you mean `warn`/],
    [['--max-warnings', 'few'], /whole number/],
    [['--from', 'rxjs'], /`explain` only/],
    [['--config', 'absent.json'], /absent\.json: no such file/],
    [['--config', 'broken.json'], /cannot read the settings file/],
    [['--config', 'typo.json'], /did you mean `rules`/],
    [['--config', 'odd.json'], /`files` in .* must be a list/],
    [['explain'], /needs the name/],
    [['explain', 'Sink', '--fix'], /does not take --fix/],
    [['diff', 'a.ts'], /two operands/],
    [['diff', 'a.ts', 'absent'], /`absent` is not a folder/],
  ]) {
    const { status, stdout, stderr } = cli(folder, args)
    assert.deepEqual({ status, stdout }, { status: 2, stdout: '' }, args.join(' '))
    assert.match(stderr, /^ts-variance: .+\n$/)
    assert.match(stderr, message)
  }
})

test('a reader that leaves early is no crash, and one that stays gets everything', async () => {
  const many = Array.from({ length: 5000 }, (_, n) => `export type T${n}<T> = T`).join('\n')
  const folder = projectWith(`${many}\n${FAULTY}`)
  assert.equal(JSON.parse(cli(folder, ['-f', 'json']).stdout).declarations.length, 5001)
  const child = spawn(process.execPath, [command, '-f', 'json'], { cwd: folder.root })
  child.stdout.once('data', () => child.stdout.destroy())
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')])
  assert.deepEqual({ status, stderr }, { status: 1, stderr: '' })
})

test('--watch follows files, imports, the tsconfig and the settings', async (t) => {
  const folder = projectWith("import type { Part } from '../lib/part'\nexport interface Whole<out T> { p: Part<T> }", {
    'lib/part.ts': 'export type Part<T> = () => T',
  })
  const { expect } = start(t, folder, [command, '--watch'])
  await expect(/0 errors, 0 warnings/)
  folder.write({ 'lib/part.ts': 'export type Part<T> = (value: T) => void' })
  await expect(/1 error, 0 warnings/)
  folder.write({ 'src/new/deep/bad.ts': FAULTY })
  await expect(/2 errors, 0 warnings/)
  folder.write({ 'ts-variance.config.json': { rules: { 'annotation-mismatch': 'warn' } } })
  await expect(/0 errors, 2 warnings/)
  fs.renameSync(folder.path('src/new'), folder.path('src/renamed'))
  await expect(/src\/renamed\/deep\/bad\.ts/)
  folder.remove('src/renamed')
  await expect(/0 errors, 1 warning\n/)
  folder.write({ 'tsconfig.json': '{ "include": [' })
  await expect(/ts-variance: .*tsconfig\.json/)
  folder.write({ 'tsconfig.json': { include: ['lib'] } })
  await expect(/type, 0 errors, 0 warnings/)
})

test('--watch sees an import appear in a folder that held none', async (t) => {
  const folder = projectWith("export type { Sink } from '../lib/deep/part'", { 'lib/deep/README': '' })
  const { expect } = start(t, folder, [command, '--watch'])
  await expect(/1 warning/)
  // The first check is followed by a second, which would see the file without any event. Once an edit has been
  // reported, that second check has started, and once another has, it is over.
  for (const warnings of [2, 1]) {
    const imports = ["export type { Sink } from '../lib/deep/part'", "export type { Lost } from './lost'"]
    folder.write({ 'src/sink.ts': imports.slice(0, warnings).join('\n') })
    await expect(new RegExp(`${warnings} warning`))
  }
  folder.write({ 'lib/deep/part.ts': CLEAN })
  await expect(/0 warnings/)
})

test('--watch goes on when a referenced folder becomes a file, and sees it come back', async (t) => {
  const library = { 'packages/lib/tsconfig.json': {}, 'packages/lib/src/sink.ts': FAULTY }
  const folder = folderWith({ 'tsconfig.json': { files: [], references: [{ path: 'packages/lib' }] }, ...library })
  const { expect } = start(t, folder, [command, '--watch'])
  await expect(/1 error/)
  folder.remove('packages/lib')
  folder.write({ 'packages/lib': '{' })
  await expect(/ts-variance: .*\nWatching/)
  folder.remove('packages/lib')
  folder.write({ ...library, 'packages/lib/src/sink.ts': CLEAN })
  await expect(/0 errors/)
})

test('past 30 types a summary takes the place of the table, which --table brings back', () => {
  const boxes = (count) => Array.from({ length: count }, (_, i) => `export type Box${i}<T> = T[]`).join('\n')
  assert.match(cli(projectWith(boxes(30))).stdout, /Box29/)
  const folder = projectWith(`${boxes(30)}\n${CLEAN}`)
  assert.equal(
    cli(folder).stdout,
    '31 type parameters: 30 covariant, 1 contravariant\n31 looser than is sound, 0 approximate; `--table` lists them all\n\n' +
      '31 generic types, 0 errors, 0 warnings\n',
  )
  assert.match(cli(folder, ['--table']).stdout, /Box29/)
})
