import assert from 'node:assert/strict'
import path from 'node:path'
import { test } from 'node:test'
import ts from 'typescript'
import { checkVariance } from 'ts-variance'
import { usage } from '../support/errors.mjs'
import { folderWith } from '../support/folder.mjs'

const BOX = 'export interface Box<T> { value: T }'
const SINK = 'export interface Sink<T> { put: (value: T) => void }'

const filesOf = (options) => checkVariance(options).declarations.map(({ file }) => file)
const varianceOf = (options) => checkVariance(options).declarations[0].typeParameters[0].variance

const tree = folderWith(
  Object.fromEntries(
    `a.ts a.d.ts b.tsx c.mts c.d.mts d.d.cts .hidden.ts src/e.ts src/e.test.ts src/deep/f.ts src/.cache/g.ts
     src/[id].ts dist/h.d.ts node_modules/p/i.d.ts src/node_modules/j.ts with.dot/k.ts`
      .split(/\s+/)
      .map((name) => [name, BOX]),
  ),
)

for (const config of [
  {},
  { include: ['src'] },
  { include: ['*'] },
  { include: ['./src/**/*.ts'], exclude: ['**/*.test.ts'] },
  { include: ['src/?.ts', '*/*/*'] },
  { include: ['src/.cache/*', '.*.ts', 'node_modules/p'] },
  { include: ['src/[id].ts', 'a.d.ts'] },
  { include: ['src\\deep'] },
  { exclude: ['src/deep', '*.tsx'] },
  { files: ['a.d.ts', 'src/e.ts'], include: ['src/deep'], exclude: ['src/e.ts'] },
  { compilerOptions: { outDir: 'dist' } },
]) {
  test(`the compiler's files are taken for ${JSON.stringify(config)}`, () => {
    tree.write({ 'tsconfig.json': config })
    const { fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, tree.root)
    assert.deepEqual(filesOf({ project: tree.root }).sort(), fileNames.map((file) => path.resolve(file)).sort())
  })
}

test('no option of the compiler is taken for a misspelling', () => {
  const compilerOptions = Object.fromEntries(ts.optionDeclarations.map(({ name }) => [name, null]))
  assert.equal(varianceOf({ source: SINK, compilerOptions }), 'contravariant')
})

test('a file that is named twice, or by a file and a glob, is reported once', () => {
  assert.deepEqual(filesOf({ cwd: tree.root, files: ['b.tsx', './src/../b.tsx', '*.tsx'] }), [tree.path('b.tsx')])
})

test('the nearest tsconfig governs files and named text, but not text without a name', () => {
  const folder = folderWith({ 'tsconfig.json': { compilerOptions: { strict: false } }, 'src/a.ts': SINK })
  const cwd = folder.path('src')
  assert.equal(varianceOf({ cwd }), 'bivariant')
  assert.equal(varianceOf({ cwd, files: ['a.ts'] }), 'bivariant')
  assert.equal(varianceOf({ cwd, source: SINK, filename: 'new.ts' }), 'bivariant')
  assert.equal(varianceOf({ cwd, source: SINK }), 'contravariant')
  assert.equal(varianceOf({ cwd, compilerOptions: { strictFunctionTypes: true } }), 'contravariant')
})

test("where `strict` is not set, the project's own TypeScript decides", () => {
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': SINK })
  const under = (version) =>
    varianceOf({ cwd: folder.write({ 'node_modules/typescript/package.json': { version } }).root })
  assert.deepEqual(['5.9.3', '6.0.3'].map(under), ['bivariant', 'contravariant'])
})

test('text stands in for its file, also for the files that import it', () => {
  const folder = folderWith({
    'a.ts': "import { Inner } from './b'\nexport interface Outer<T> { inner: Inner<T> }",
    'b.ts': BOX.replace('Box', 'Inner'),
  })
  const options = { cwd: folder.root, files: ['a.ts'] }
  assert.equal(varianceOf(options), 'covariant')
  assert.equal(varianceOf({ ...options, filename: 'b.ts', source: SINK.replace('Sink', 'Inner') }), 'contravariant')
})

test('`lib` decides which global names there are', () => {
  const source = 'export interface Events<T> { last: CustomEvent<T> }'
  const codes = (lib) => checkVariance(source, { compilerOptions: { lib } }).diagnostics.map(({ code }) => code)
  assert.deepEqual([['es2022'], ['es2022', 'dom']].map(codes), [['unresolved'], []])
})

test('the extension decides whether `<T>` starts an element', () => {
  const codes = (filename) => checkVariance('const a = <p>text</p>', { filename }).diagnostics.map(({ code }) => code)
  assert.deepEqual(codes('a.tsx'), [])
  assert.equal(codes('a.ts')[0], 'syntax')
})

for (const [options, message] of [
  [{ flies: ['a.ts'] }, /unknown option `flies`; did you mean `files`\?/],
  [{ files: ['a.ts'], compilerOptions: { strictFunctionType: true } }, /did you mean `strictFunctionTypes`\?/],
  [{ files: ['gone.ts'] }, /cannot find the file .*gone\.ts/],
  [{ files: ['gone/**'] }, /no TypeScript file matches `gone\/\*\*`/],
  [{ files: [] }, /`files` names no file/],
  [{ files: ['a\0.ts'] }, /cannot find the file/],
  [{ project: 'src' }, /cannot find a tsconfig at/],
]) {
  test(`${JSON.stringify(options)} is a wrong call`, () => {
    assert.throws(() => checkVariance({ cwd: tree.root, ...options }), usage(message))
  })
}
