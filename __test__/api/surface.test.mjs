import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { test } from 'node:test'
import * as api from 'ts-variance'
import { usage } from '../support/errors.mjs'
import { folderWith, repository } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { node } from '../support/process.mjs'
import { CLEAN, FAULTY, TSCONFIG } from '../support/samples.mjs'
import { compile, VERSIONS } from '../support/typescript.mjs'

const { checkAssignable, checkVariance, checkVarianceAsync, contravariantWrapper, createProject } = api
const require = createRequire(import.meta.url)

test('import and require give the same functions', () => {
  const names = ['checkAssignable', 'checkVariance', 'checkVarianceAsync', 'contravariantWrapper', 'createProject']
  assert.deepEqual(Object.keys(require('ts-variance')).sort(), names)
  for (const name of names) assert.equal(api[name], require('ts-variance')[name])
})

test('each plugin is a default export, however it is loaded', async () => {
  for (const host of ['eslint', 'vite', 'rollup', 'rolldown', 'esbuild', 'webpack', 'rspack']) {
    const { default: plugin } = await import(`ts-variance/${host}`)
    assert.equal(typeof plugin, host === 'eslint' ? 'object' : 'function')
    assert.equal(require(`ts-variance/${host}`), plugin)
    assert.equal(require(`ts-variance/${host}`).default, plugin)
  }
  assert.equal((await import('ts-variance/eslint')).configs, require('ts-variance/eslint').configs)
})

test('a plain check loads the entry, one script and the addon', () => {
  const script = `require('ts-variance').checkVariance('type A<T> = T')
    console.log(Object.keys(require.cache).map(require('node:path').extname).join())`
  assert.equal(node(['-e', script], { cwd: repository }).stdout, '.js,.js,.node\n')
})

test('a report is plain data, with absolute paths and positions that start at 1', () => {
  const { root } = folderWith()
  assert.deepEqual(checkVariance(CLEAN, { cwd: root, filename: 'sink.ts' }), {
    declarations: [
      {
        ...{ file: path.join(root, 'sink.ts'), line: 1, column: 18, endLine: 1, endColumn: 22 },
        ...{ name: 'Sink', kind: 'interface', exported: true },
        typeParameters: [
          {
            name: 'T',
            variance: 'contravariant',
            soundVariance: 'invariant',
            annotation: 'in',
            approximate: false,
          },
        ],
      },
    ],
    diagnostics: [],
  })
})

test('text, files, folders, globs and a tsconfig give one report, now or later', async () => {
  const { root: cwd } = folderWith({ 'tsconfig.json': TSCONFIG, 'src/sink.ts': FAULTY })
  const expected = checkVariance(FAULTY, { cwd, filename: 'src/sink.ts' })
  assert.deepEqual(
    expected.diagnostics.map(({ code, severity }) => [code, severity]),
    [['annotation-mismatch', 'error']],
  )
  const inputs = [{}, { project: '.' }, { files: ['src'] }, { files: ['src/sink.ts'] }, { files: ['**/*.ts'] }]
  for (const input of [...inputs, { source: FAULTY, filename: 'src/sink.ts' }]) {
    assert.deepEqual(checkVariance({ cwd, ...input }), expected)
    assert.deepEqual(await checkVarianceAsync({ cwd, ...input }), expected)
  }
})

test('rule levels change the severity, or drop the finding', () => {
  const severities = (level) =>
    checkVariance(FAULTY, { rules: { 'annotation-mismatch': level } }).diagnostics.map(({ severity }) => severity)
  assert.deepEqual(['error', 'warn', 'off'].map(severities), [['error'], ['warning'], []])
})

test('a wrong call throws an error that names the cause', async () => {
  const { root: cwd } = folderWith()
  const circular = {}
  circular.self = circular
  const calls = [
    [[], /options must be an object/],
    [[null], /options must be an object/],
    [[['a.ts']], /options must be an object/],
    [[Buffer.from('type A<T> = T')], /options must be an object/],
    [['', 'a.ts'], /options must be an object/],
    [[{ flies: [] }], /`flies`; did you mean `files`/],
    [[{ files: 'a.ts' }], /`files` must be/],
    [[{ source: 1 }], /`source` must be/],
    [[{ baseline: true }], /`baseline` must be/],
    [['', { compilerOptions: circular }], /options must be plain data/],
    [[{ cwd, files: ['absent.ts'] }], /absent\.ts/],
    [[{ cwd, files: ['*.ts'] }], /\*\.ts/],
    [[{ cwd }], /no tsconfig\.json/],
  ]
  for (const [args, message] of calls) {
    assert.throws(() => checkVariance(...args), usage(message))
    await assert.rejects(checkVarianceAsync(...args), usage(message))
  }
  assert.throws(() => checkAssignable({ from: 'string' }), usage(/`from` and `to`/))
  assert.throws(() => contravariantWrapper(undefined), usage(/a function, or/))
  assert.throws(() => createProject({ explian: true }), usage(/did you mean `explain`/))
})

test('the declarations have no `any`', () => {
  const ts = require('typescript')
  const subpaths = fs.readdirSync(path.join(repository, 'dist')).filter((name) => /\.d\.m?ts$/.test(name))
  for (const name of ['index.d.ts', ...subpaths.map((name) => `dist/${name}`)]) {
    const file = ts.createSourceFile(name, fs.readFileSync(path.join(repository, name), 'utf8'), ts.ScriptTarget.Latest)
    const hasAny = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, hasAny)
    assert.ok(!hasAny(file), name)
  }
})

for (const version of VERSIONS) {
  test(`the types are exact and fit the hosts, under TypeScript ${version}`, needs('links to folders'), () => {
    const source = fs.readFileSync(path.join(import.meta.dirname, 'surface-types.ts'), 'utf8')
    const folder = folderWith({ 'use.mts': source, 'use.cts': source })
    folder.link('ts-variance', 'esbuild', 'eslint', 'rolldown', 'rollup', '@rspack/core', 'vite', 'webpack')
    assert.deepEqual(compile(version, folder, { skipLibCheck: true, exactOptionalPropertyTypes: true }), [])
  })
}
