// The types of expressions. The files in typing/ mark each with `known([…])` or `unsure([…])`.
//
// A mark gives an invariant cell of the expression's type. A cell of the type that the compiler finds must get no
// error. A cell of `unknown` must get one if the type is `known`, and none if it is `unsure`.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { compile } from '../support/typescript.mjs'

const ts = createRequire(import.meta.url)('typescript')
const directory = path.join(import.meta.dirname, 'typing')
const read = (name) => fs.readFileSync(path.join(directory, name), 'utf8')
const OPTIONS = { strict: true, target: 'es2023', lib: ['es2023'], module: 'preserve', types: [] }

/** The marks in a source that compiles, in order, each with the compiler's type of its expression. */
function marksIn(source, compilerOptions) {
  const file = folderWith({ 'a.ts': source, 'support.ts': read('support.ts') }).path('a.ts')
  const program = ts.createProgram([file], ts.convertCompilerOptionsFromJson(compilerOptions, '.').options)
  const [checker, tree, marks] = [program.getTypeChecker(), program.getSourceFile(file), []]
  const errors = program.getSemanticDiagnostics(tree).map((it) => ts.flattenDiagnosticMessageText(it.messageText, '\n'))
  assert.deepEqual(errors, [])
  const visit = (node) => {
    if (ts.isCallExpression(node) && ['known', 'unsure'].includes(node.expression.text)) {
      const [element] = checker.getTypeArguments(
        checker.getTypeOfSymbol(checker.getTypeAtLocation(node).getProperty('cell')),
      )
      const type = checker.typeToString(element, node, ts.TypeFormatFlags.NoTruncation)
      const line = tree.getLineAndCharacterOfPosition(node.end).line + 1
      marks.push({ mark: node.expression.text, end: node.end, line, type })
    }
    ts.forEachChild(node, visit)
  }
  visit(tree)
  return marks
}

/** What ts-variance reports when each mark's cell must be one of the type that `typeFor` gives. */
function errorsWith(source, marks, typeFor, compilerOptions, files) {
  const cell = (mark) => `.cell satisfies import('./support').Cell<${typeFor(mark)}>`
  const text = marks.reduceRight((all, it) => all.slice(0, it.end) + cell(it) + all.slice(it.end), source)
  const all = { 'a.ts': text, 'support.ts': read('support.ts'), 'tsconfig.json': { compilerOptions }, ...files }
  const { diagnostics } = checkVariance({ project: folderWith(all).path('tsconfig.json') })
  return diagnostics.filter(({ severity }) => severity === 'error')
}

function assertTypes(source, options) {
  const compilerOptions = { ...OPTIONS, ...options }
  const marks = marksIn(source, compilerOptions)
  const wrong = errorsWith(source, marks, (it) => it.type, compilerOptions)
  assert.deepEqual(
    wrong.map(({ line, message }) => `${line}: ${message}`),
    [],
  )
  assert.deepEqual(
    errorsWith(source, marks, () => 'unknown', compilerOptions).map(({ line }) => line),
    marks.filter(({ mark }) => mark === 'known').map(({ line }) => line),
  )
}

for (const name of fs.readdirSync(directory).filter((it) => it !== 'support.ts')) {
  test(`the types in ${name}`, () => assertTypes(read(name)))
}

const IMPORT = "import { known, memo, keep, Dog } from './support'\n"

test('the types under the stricter options', () => {
  const source = `${IMPORT}enum Level { Low }
export function f(level: Level, page: { title?: string }, table: Record<string, Dog>, [first]: Set<Dog>) {
  known([Level[level]])
  known([Level[1 as number]])
  known([first])
  if ('title' in page) known([page.title])
  if (page.hasOwnProperty('title')) known([page.title])
  if ('rex' in table) known([table.rex])
  known([table.rex])
}`
  assertTypes(source, { noUncheckedIndexedAccess: true, exactOptionalPropertyTypes: true })
})

test('without strictNullChecks, null is inferred as any', () => {
  const source = `${IMPORT}declare function state<S>(first: S): [S, 1]\nknown([state(null)])`
  assertTypes(source, { strictNullChecks: false })
})

test('an overload in `declare global` is tried before one in a script, whatever the order of their files', () => {
  const source = `${IMPORT}known([later()])`
  const files = {
    'block.d.ts': "export {}\ndeclare global { function later(): 'block' }",
    'script.d.ts': "declare function later(): 'script'",
  }
  const isRefused = (type) => errorsWith(source, [{ end: source.length }], () => type, OPTIONS, files).length > 0
  assert.deepEqual([isRefused("'block'"), isRefused('string')], [false, true])
  const folder = folderWith({ ...files, 'a.ts': "const it: 'block' = later()", 'tsconfig.json': {} })
  assert.deepEqual(compile(7, folder, {}), [])
})

test('of globals that cannot merge, the first stands, and none if the order of loading decides', () => {
  const source = `${IMPORT}declare const port: Port\nknown([null! as keyof Port])`
  const first = 'interface Port { first: 1 }\ndeclare var Port: 1'
  const second = 'interface Port { second: 1 }\nconst Port: 2'
  const inBlock = { 'z.d.ts': first, 'b.d.ts': `export {}\ndeclare global { ${second} }` }
  const inScripts = { 'z.d.ts': first, 'b.d.ts': second.replace('const', 'declare const') }
  const isRefused = (type, files) => errorsWith(source, [{ end: source.length }], () => type, OPTIONS, files).length > 0
  assert.deepEqual([isRefused("'first'", inBlock), isRefused('string', inBlock)], [false, true])
  assert.equal(isRefused('string', inScripts), false)
  const folder = folderWith({ ...inBlock, 'a.ts': "const it: 'first' = null! as keyof Port" })
  assert.deepEqual(compile(7, folder, { skipLibCheck: true }), [])
})

/** Code whose marked type changed with a release: the last release with the old type, and the two types. */
const CHANGES = [
  ['5.2', 'string | 1', 'string', "(a: string | 1) => { switch (true) { case typeof a === 'string': known([a]) } }"],
  ['5.3', 'string | 1', 'string', "(a: string | 1) => { let b = a; b = 'a'; return () => known([b]) }"],
  ['5.4', '(1 | null)[]', '1[]', '(a: (1 | null)[]) => known([a.filter((it) => it !== null)])'],
  ['5.4', 'Dog | 0', 'Dog', '(a: (Dog | 0)[], at: number) => { if (a[at]) known([a[at]]) }'],
  [
    '5.5',
    'Dog[] | 0',
    'any[]',
    '(f: <T>(a: T, b: (a: T) => void) => T, a: any[]) => known([f(a, (_: Dog[] | 0) => {})])',
  ],
]

for (const [last, before, after, code] of CHANGES) {
  test(`${code} changed after TypeScript ${last}`, () => {
    const source = `${IMPORT}export const f = ${code}`
    const marks = marksIn(source, OPTIONS)
    const isRefused = (version, type) => {
      const files = { 'node_modules/typescript/package.json': { name: 'typescript', version } }
      return errorsWith(source, marks, () => type, OPTIONS, files).length > 0
    }
    const next = last.replace(/\d+$/, (minor) => `${Number(minor) + 1}.2`)
    assert.deepEqual([isRefused(`${last}.2`, before), isRefused(`${last}.2`, after)], [false, true])
    assert.deepEqual([isRefused(next, before), isRefused(next, after)], [true, false])
  })
}
