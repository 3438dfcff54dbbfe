// `ts-variance cure`, with the real compiler, with stand-ins that misbehave, and with none.
import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { test } from 'node:test'
import { installCompiler } from '../support/compiler.mjs'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli, command, node } from '../support/process.mjs'
import { TSC } from '../support/typescript.mjs'
import { until } from '../support/wait.mjs'

const OPTIONS = { strict: true, noEmit: true, target: 'es2023', lib: ['es2023'], module: 'preserve', types: [] }
const tsconfig = (options, rest) => ({ compilerOptions: { ...OPTIONS, ...options }, ...rest })

const PANELS = {
  'tsconfig.json': tsconfig(),
  'cell.ts': `export interface Source<T> { readonly get: () => T }
export interface Cell<T> extends Source<T> { readonly set: (value: T) => void }
export declare function cell<T>(value: T): Cell<T>\n`,
  'show.ts': "import type { Cell } from './cell'\nexport const show = (it: Cell<unknown>) => String(it.get())\n",
  'panel.ts': `import type { Cell } from './cell'\nimport { show } from './show'
export class Panel { constructor(private it: Cell<unknown>) {} text() { return show(this.it) } }\n`,
  'main.ts':
    "import { cell } from './cell'\nimport { Panel } from './panel'\nconst [a, b] = [cell(1), cell('')]\nexport const panels = [new Panel(a), new Panel(b)]\n",
}
/** An error that has no cure, since the body puts a value in. */
const RESET = `import { cell, type Cell } from './cell'\nconst count = cell(1)
function reset(it: Cell<number | null>) { it.set(null) }\nreset(count)\n`
const STORES = {
  'tsconfig.json': tsconfig({ strictFunctionTypes: false }),
  'store.ts': `export interface Entity { id: number }
export class Store<T extends Entity> { ids: number[] = []; add = (item: T): number => this.ids.push(item.id) }
export declare const stores: Store<Entity>[]\n`,
  ...Object.fromEntries(
    ['note', 'team', 'user'].map((name) => [
      `${name}.ts`,
      `import { Store, stores } from './store'\nconst store = new Store<{ id: number; ${name}: string }>()\nstores.push(store)\n`,
    ]),
  ),
}

const sources = (folder) =>
  fs.readdirSync(folder.root).flatMap((name) => (name.endsWith('.ts') ? [[name, folder.read(name)]] : []))
const compile = (folder, ...args) => node([TSC[7], '--pretty', 'false', ...args], { cwd: folder.root }).stdout
const report = (folder, ...args) => JSON.parse(cli(folder, ['cure', '-f', 'json', ...args]).stdout)

function withCompiler(files) {
  const folder = folderWith(files)
  installCompiler(folder, 7)
  return folder
}

/** A project whose compiler is the real one, until `show.ts` has been edited. Then `script` runs in its place. */
const withStandIn = (script, files) =>
  folderWith({
    ...PANELS,
    ...files,
    'node_modules/typescript/package.json': { name: 'typescript', version: '7.0.0', bin: { tsc: 'tsc.cjs' } },
    'node_modules/typescript/tsc.cjs': `const fs = require('node:fs')
      if (fs.readFileSync('show.ts', 'utf8').includes('Cell<unknown>)')) import(${JSON.stringify(`file://${TSC[7]}`)})
      else { ${script} }`,
  })

test('it lists each cause with its errors and the edit, most errors first, and writes nothing', () => {
  const folder = folderWith({ ...PANELS, ...STORES, 'tsconfig.json': tsconfig() })
  const before = sources(folder)
  const { status, stdout } = cli(folder, ['cure'])
  assert.equal(status, 1)
  assert.match(
    stdout,
    /^3 errors from `Store\.add` at store\.ts:2:\d+\n {2}at note\.ts:3:13, team\.ts:3:13, user\.ts:3:13\n/,
  )
  assert.match(
    stdout,
    /cure for 3 errors: [^]*\+ .*add = \(item: Entity\)[^]*2 errors from `Cell\.set`[^]*panel\.ts\n[^]*show\.ts\n/,
  )
  assert.match(
    stdout,
    /\n5 variance errors from 2 causes\.\n2 cures would end 5: run `ts-variance cure --write`\.\nNo compiler/,
  )
  assert.deepEqual(sources(folder), before)
})

test('--write mends every file that the value passes through, and a second run has nothing to do', () => {
  const folder = folderWith(PANELS)
  const { status, stdout, stderr } = cli(folder, ['cure', '--write'])
  assert.equal(stderr, 'Round 1, 2 errors: applied 1 cure to 2 files.\n')
  assert.match(stdout, /1 cure in 2 files ended 2 of 2 errors\. No compiler is installed to confirm that/)
  assert.deepEqual([status, compile(folder)], [0, ''])
  assert.match(folder.read('show.ts'), /^import type { Source } from '.\/cell'\n.*\(it: Source<unknown>\)/)
  assert.deepEqual(report(folder, '--write'), { causes: [], errorsAtFirst: 0, applied: [] })
})

test('--strict looks ahead, and the compiler confirms the result with the option on and off', () => {
  const folder = withCompiler({ ...STORES, 'other.ts': 'export const wrong: string = 1\n' })
  assert.deepEqual(report(folder).causes, [])
  const { status, stdout } = cli(folder, ['cure', '--strict', '--write'])
  assert.match(stdout, /ended 3 of 3 errors\. TypeScript 7\.\S+ confirms[^]*also reports 1 error that we do not trace/)
  assert.equal(status, 0)
  assert.match(compile(folder, '--strictFunctionTypes'), /^other\.ts.*\n$/)
  assert.deepEqual(JSON.parse(folder.read('tsconfig.json')), STORES['tsconfig.json'])
})

test('it says why an error is left', () => {
  const folder = folderWith({
    ...PANELS,
    'reset.ts': RESET,
    'list.ts':
      'declare const all: (string | null)[]\nconst size = (it: string) => it.length\nexport const sizes = all.map(size)\n',
  })
  const { status, stdout } = cli(folder, ['cure', '--write'])
  assert.equal(status, 1)
  assert.match(
    stdout,
    /no cure for 1 error: the best edit \(make `reset` generic.*\) would break the code at reset\.ts:3:\d+\n/,
  )
  assert.match(stdout, /no cure for 1 error: the only edit changes the emitted JavaScript \(filter the list first/)
  assert.equal(folder.read('reset.ts'), RESET)
  assert.doesNotMatch(folder.read('list.ts'), /filter/)
})

test('an export is not changed blind where the project has JavaScript that the compiler checks', () => {
  const folder = folderWith({ ...PANELS, 'tsconfig.json': tsconfig({ checkJs: true }), 'use.js': 'export {}' })
  assert.deepEqual(
    report(folder).causes.flatMap(({ errors }) => errors.map(({ reason }) => reason?.kind)),
    ['doubt', 'doubt'],
  )
})

test('a file keeps its encoding and its line ends', () => {
  const saved = (text) => Buffer.from(`\ufeff// é😀\r\n${text.replaceAll('\n', '\r\n')}`, 'utf16le')
  const folder = folderWith({ ...PANELS, 'show.ts': saved(PANELS['show.ts']) })
  assert.equal(cli(folder, ['cure', '--write']).status, 0)
  assert.deepEqual(folder.read('show.ts', null), saved(PANELS['show.ts'].replaceAll('Cell', 'Source')))
})

test('a cure is tried in the other projects that see it, whatever their options', () => {
  const other = "import { options } from '../lib/options'\noptions.it.set(null)\n"
  const folder = folderWith({
    'tsconfig.json': { files: [], references: [{ path: 'lib' }, { path: 'app' }] },
    'lib/tsconfig.json': tsconfig(),
    'lib/cell.ts': PANELS['cell.ts'],
    'lib/options.ts':
      "import { cell, type Cell } from './cell'\nconst a = cell(1)\nexport const options: { it: Cell<unknown> } = { it: a }\n",
    'app/tsconfig.json': tsconfig({ noUncheckedIndexedAccess: true, paths: { './cell': ['../lib/cell'] } }),
    'app/main.ts': other,
  })
  const [{ errors, cures }] = report(folder).causes
  assert.deepEqual(
    [cures, errors[0].reason.kind, errors[0].reason.place.file],
    [[], 'breaks', folder.path('app/main.ts')],
  )
  folder.write({ 'app/main.ts': other.replace('set(null)', 'get()') })
  assert.equal(report(folder).causes[0].cures.length, 1)
})

test('a cure that the compiler objects to is taken back, and the others stay', () => {
  const script = "console.log('show.ts(1,1): error TS2304: Cannot find name.'); process.exitCode = 2"
  const folder = withStandIn(script, { ...STORES, 'tsconfig.json': tsconfig() })
  const { status, stdout, stderr } = cli(folder, ['cure', '--write'])
  assert.match(stderr, /^Round 1, 5 errors: took back 2 cures, since the compiler then reports TS2304 at show\.ts:1\./)
  assert.match(stdout, /no cure for 2 errors: the compiler did not confirm[^]*ended 3 of 5 errors/)
  assert.deepEqual(
    [status, folder.read('show.ts'), folder.read('panel.ts')],
    [1, PANELS['show.ts'], PANELS['panel.ts']],
  )
})

test('if the compiler crashes, every file is as it was', () => {
  const folder = withStandIn("throw new Error('out of memory')")
  const before = sources(folder)
  const { status, stderr } = cli(folder, ['cure', '--write'])
  assert.match(stderr, /TypeScript 7\.0\.0 did not finish: .*out of memory/)
  assert.deepEqual([status, sources(folder)], [2, before])
})

test('if it is interrupted, every file is as it was', needs('POSIX signals'), async () => {
  const folder = withStandIn("fs.writeFileSync('started', ''); setTimeout(() => {}, 60_000)")
  const before = sources(folder)
  const child = spawn(process.execPath, [command, 'cure', '--write'], { cwd: folder.root })
  await until(() => folder.exists('started'))
  assert.notDeepEqual(sources(folder), before)
  child.kill('SIGINT')
  assert.deepEqual([await once(child, 'close'), sources(folder)], [[null, 'SIGINT'], before])
})

test('a compiler that stops at a syntax error can confirm nothing, and does not hide the errors', () => {
  const folder = withCompiler({ ...PANELS, 'broken.ts': 'export const = 1\n' })
  const listed = cli(folder, ['cure'])
  assert.match(listed.stderr, /the compiler stops before it checks types.*broken\.ts/)
  assert.match(listed.stdout, /2 variance errors/)
  assert.deepEqual([cli(folder, ['cure', '--write']).status, folder.read('show.ts')], [2, PANELS['show.ts']])
})

test('a folder named `cure` is still a path, unless a flag says otherwise', () => {
  const folder = folderWith({ ...PANELS, 'cure/box.ts': 'export interface Box<T> { item: T }\n' })
  assert.match(cli(folder, ['cure']).stdout, /1 generic type, 0 errors/)
  assert.match(cli(folder, ['cure', '--strict']).stdout, /^2 errors from `Cell\.set`/)
  assert.match(cli(folder, ['cure', '--write', 'main.ts']).stderr, /`cure` takes no paths/)
  assert.match(cli(folder, ['--write']).stderr, /--write goes with `cure` and `speedup` only/)
})
