// `speedup` without `--write`: the ranking, its formats, and the choice of a compiler.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { rank, readTrace } from '../../dist/cli/speedup/trace.js'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli, node } from '../support/process.mjs'
import { heavy, LIBRARY, OPTIONS, project, signatures, snapshot, speedup, widening } from '../support/speedup.mjs'
import { VERSIONS } from '../support/typescript.mjs'

for (const version of VERSIONS) {
  test(`with TypeScript ${version}, it names the costly type and its annotation, and writes nothing`, () => {
    const options = { ...OPTIONS, noEmit: false, composite: true, emitDeclarationOnly: true, outDir: 'out' }
    const folder = project({ 'tsconfig.json': { compilerOptions: options, include: ['src'] } }, version)
    const before = snapshot(folder)
    const { compiler, types, annotations, notes } = speedup(folder)
    assert.equal(Number.parseInt(compiler), version)
    assert.deepEqual([types[0].name, types[0].file, types[0].line], ['Big', folder.path(LIBRARY), 1])
    const place = { file: folder.path(LIBRARY), line: 1 }
    assert.deepEqual(annotations, [
      { annotation: 'Big<out T>', ...place, inPlace: false, module: 'heavy', stricter: false },
    ])
    assert.deepEqual([notes, snapshot(folder)], [[], before])
  })
}

test('nested time counts once, for the outermost type that can end it', async () => {
  const event = (ph, ts, id, variances) => ({ ph, ts: ts * 1e6, name: 'getVariancesWorker', args: { id, variances } })
  const start = { line: 1 }
  const type = (id, symbolName) => ({
    id,
    symbolName,
    instantiatedType: id,
    firstDeclaration: { path: 'a.ts', start, end: start },
  })
  const asLines = (records) => `[${records.map((it) => JSON.stringify(it)).join(',\n')}]\n`
  // The second measurement of `Inner` is a restart, which leaves the first without an answer.
  const folder = folderWith({
    'types_0.json': asLines([type(1, 'Outer'), type(2, 'Inner'), type(3, 'Other')]),
    'trace.json': asLines([
      { ph: 'B', ts: 0, name: 'checkSourceFile' },
      ...[event('B', 0, 1), event('B', 1, 2), event('B', 2, 2), event('E', 4, 2, ['in (unreliable)'])],
      ...[event('E', 6, 2, []), event('E', 7, 1, ['out'])],
      { ...event('X', 8, 3), dur: 1e6 },
    ]),
  })
  const { spans } = await readTrace(folder.root, 10, [])
  const ranked = (canEnd) => rank(spans, canEnd).map(({ type, seconds }) => `${type.name} ${seconds}`)
  assert.deepEqual(
    ranked(() => true),
    ['Outer 7', 'Other 1'],
  )
  assert.deepEqual(
    ranked(({ name }) => name !== 'Outer'),
    ['Inner 5', 'Outer 2', 'Other 1'],
  )
  assert.deepEqual(spans[0].inner[0].type.parameters, [
    { variance: 'contravariant', isUnreliable: true, isUnmeasurable: false },
  ])
})

test('where variance is not the cost, it says so in one line', () => {
  for (const args of [[], ['--write']]) {
    const folder = project({ 'src/main.ts': 'export const one: number = 1\n' })
    const before = snapshot(folder)
    const { status, stdout } = cli(folder, ['speedup', ...args])
    assert.match(stdout, /^TypeScript 7\S+ spends 0% of .* so variance is not the cost\.\n$/)
    assert.deepEqual([status, snapshot(folder)], [0, before])
  }
})

test('it says why a type gets no annotation', () => {
  const reasons = [
    [heavy('export type Big<T> ='), /is an alias, which no augmentation can reach/],
    [`${heavy('interface Hidden<T>')}export type Big<T> = [Hidden<T>]\nexport {}\n`, /alias|no exported name/],
    [heavy('export interface Big<T>', "  lost: import('gone').Lost<T>\n"), /variance that we cannot confirm/],
  ]
  for (const [library, reason] of reasons) {
    const { stdout } = cli(project({ [LIBRARY]: library }), ['speedup'])
    assert.match(stdout, reason)
    assert.match(stdout, /No annotation would end that\.\n$/)
  }
})

test('text and Markdown show the ranking, with progress apart from it', () => {
  const name = 'a|b_*c'.replace(/[|*]/g, process.platform === 'win32' ? '_' : '$&')
  const folder = project({ [`src/${name}.ts`]: heavy(), 'src/main.ts': widening('Big', `'./${name}'`) })
  const text = cli(folder, ['speedup'])
  assert.match(text.stdout, /^ +\d+% +[\d.]+ m?s {2}Big {2}src\/a.b_.c\.ts:1$/m)
  assert.match(text.stdout, /would end it:\n {2}Big<out T> {2}src\/a.b_.c\.ts:1\n\n`ts-variance speedup --write`/)
  assert.match(text.stderr, /^Tracing TypeScript 7\S+…\n$/)
  const rows = cli(folder, ['speedup', '-f', 'markdown'])
    .stdout.split('\n')
    .filter((line) => line.startsWith('|'))
  assert.deepEqual(
    rows.map((row) => row.split('|').length - 2),
    [5, 5, 5, 3, 3, 3],
  )
  assert.match(rows[5], /^\| <code>Big&#60;out T&#62;<\/code> \|/)
})

test(
  'a compiler counts under any name, and one from elsewhere is used only where the project declares none',
  needs('links to folders'),
  () => {
    const aliased = project({ 'package.json': { devDependencies: { 'typescript-7': 'npm:typescript@7' } } }, null)
    assert.deepEqual(speedup(aliased.link('typescript-7')).notes, [])

    const env = { PATH: path.join(repository, 'node_modules/.bin') }
    const fromPath = cli(project({}, null), ['speedup'], { env }).stdout
    assert.match(fromPath, /^TypeScript 6[^]*has no TypeScript of its own.*`npm install --save-dev typescript`\.\n$/)
    assert.match(
      cli(project({}, null), ['speedup'], { env: { PATH: '' } }).stdout,
      /^TypeScript 7[^]*no TypeScript of its own/,
    )

    const declared = project({ 'package.json': { devDependencies: { typescript: '6' } }, 'pnpm-lock.yaml': '' }, null)
    const stderr = "ts-variance: the project's TypeScript is not installed; run `pnpm install`\n"
    assert.deepEqual(cli(declared, ['speedup'], { env }), { status: 2, stdout: '', stderr })
  },
)

test('without any compiler, it says what to install', needs('links to folders'), () => {
  const copy = folderWith({ 'package.json': { name: 'ts-variance' } }).link('fastest-levenshtein', 'jsonc-parser')
  for (const name of fs.readdirSync(repository).filter((it) => it === 'dist' || it.endsWith('.node'))) {
    fs.cpSync(path.join(repository, name), copy.path(name), { recursive: true })
  }
  const options = { cwd: project({ 'yarn.lock': '' }, null).root, env: { PATH: '' } }
  const stderr = 'ts-variance: `speedup` measures a compiler, and found none; run `yarn add --dev typescript`\n'
  assert.deepEqual(node([copy.path('dist/cli/main.js'), 'speedup'], options), { status: 2, stdout: '', stderr })
})

test('a wrong call, or a project that the compiler does not check, is an error', () => {
  const calls = [
    [project(), ['src'], /takes no paths/],
    [project(), ['-f', 'sarif'], /prints pretty, json or markdown/],
    [project(), ['-p', 'nowhere'], /cannot find a tsconfig at/],
    [folderWith(), [], /there is no tsconfig\.json/],
    [project({ 'tsconfig.json': { compilerOptions: { strict: 3 } } }), [], /TS5024/],
    [project({ 'src/broken.ts': 'const = ' }), ['--write'], /stopped before it checked any types: src\/broken\.ts/],
  ]
  for (const [folder, args, message] of calls) {
    const { status, stdout, stderr } = cli(folder, ['speedup', ...args])
    assert.match(stderr, message)
    assert.deepEqual([status, stdout], [2, ''])
  }
})

test('a tsconfig with no files of its own stands for those that it refers to', () => {
  const folder = project({
    'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }, { path: './tools' }] },
    'tsconfig.app.json': { compilerOptions: OPTIONS, include: ['src'] },
    'tools/tsconfig.json': { compilerOptions: OPTIONS },
    'tools/build.ts': 'export {}\n',
  })
  const { projects } = JSON.parse(cli(folder, ['speedup', '--write', '-f', 'json']).stdout)
  assert.deepEqual(
    projects.map(({ tsconfig, annotations, changedFiles }) => [tsconfig, signatures(annotations), changedFiles]),
    [
      [folder.path('tsconfig.app.json'), ['Big<out T>'], [folder.path('src/ts-variance.app.d.ts')]],
      [folder.path('tools/tsconfig.json'), [], []],
    ],
  )
})
