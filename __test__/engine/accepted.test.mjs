// Generated programs that the compiler accepts must get no claim that it refuses them.
//
// Each generated function ends by putting its variables into invariant cells, and giving each cell the type that the
// compiler finds for it. Any type of ours that differs from the compiler's then shows as a `variance-mismatch`.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { body, HIDDEN, HIDDEN_TYPES, PRELUDE } from './body-generator.mjs'

const ts = createRequire(import.meta.url)('typescript')
const COUNT = Number(process.env.BODIES ?? 300)
const CELL = `
export interface Cell<in out T> { swap: (value: T) => T }
export declare function cell<T>(values: T[]): { cell: Cell<T> }
`
const OPTIONS = {
  strict: {},
  stricter: { noUncheckedIndexedAccess: true, exactOptionalPropertyTypes: true },
  'without strictNullChecks': { strictNullChecks: false },
}

/** Replaces the `return` of a generated function with a line for each variable. */
const withCells = (text) =>
  text.replace(/^return \[(.*)\] as const$/m, (_, names) =>
    names.replace(/(\w+),?/g, 'cell([$1]).cell satisfies Cell<any>;\n'),
  )

function compiled(source, compilerOptions) {
  const file = folderWith({ 'a.ts': source }).path('a.ts')
  const { options } = ts.convertCompilerOptionsFromJson({ ...compilerOptions, allowUnreachableCode: false }, '.')
  const program = ts.createProgram([file], options)
  const tree = program.getSourceFile(file)
  const errors = program.getSemanticDiagnostics(tree)
  const compiles = (node) => !errors.some(({ start }) => node.pos <= start && start < node.end)
  return { checker: program.getTypeChecker(), statements: tree.statements.filter(compiles) }
}

/** The text of a statement, with the compiler's own type for each cell in it. */
function withTypes(checker, statement) {
  const cells = (statement.body?.statements ?? []).map((it) => it.expression).filter((it) => it?.type?.typeArguments)
  const flags = ts.TypeFormatFlags.NoTruncation
  const types = cells.map((it) => checker.typeToString(checker.getTypeAtLocation(it.expression), it, flags))
  return statement.getText().replace(/(?<=satisfies )Cell<any>/g, () => types.shift())
}

for (const [index, [name, options]] of Object.entries(OPTIONS).entries()) {
  test(`generated programs that compile get no error: ${name}`, () => {
    const compilerOptions = { strict: true, target: 'es2023', lib: ['es2023'], types: [], ...options }
    const bodies = Array.from({ length: COUNT }, (_, at) => withCells(body(10_000 + 3 * at + index, HIDDEN_TYPES)))
    const first = compiled(PRELUDE + HIDDEN + CELL + bodies.join(''), compilerOptions)
    const typed = first.statements.map((it) => withTypes(first.checker, it)).join('\n')
    const accepted = compiled(typed, compilerOptions).statements.map((it) => it.getText())
    const claims = (source) =>
      checkVariance(source, { compilerOptions }).diagnostics.filter(({ code }) => code === 'variance-mismatch')

    const source = accepted.join('\n')
    const lines = source.split('\n')
    const start = (line) => lines.findLastIndex((text, at) => at < line && text.startsWith('export'))
    const wrong = claims(source).map(({ line, message }) => `${lines.slice(start(line), line).join('\n')}\n${message}`)
    assert.equal(wrong.length, 0, wrong.join('\n\n'))

    // Silence would pass too. So with a type that is too wide for each cell, most must be refused.
    const cells = source.match(/satisfies Cell<(?!unknown>|any>)/g).length
    const refused = claims(source.replace(/satisfies Cell<.*/g, 'satisfies Cell<unknown>;')).length
    assert.ok(cells > COUNT && refused > 0.75 * cells, `only ${refused} of ${cells} wrong types are refused`)
  })
}
