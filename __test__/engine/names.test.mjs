// What each name means is held against TypeScript 6 itself.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import ts from 'typescript'
import { checkAssignable, checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { CASES } from './names-cases.mjs'

const compilerOptions = { strict: true, module: 'preserve', target: 'esnext', lib: ['es5'], types: [] }

function filesOf(text) {
  const parts = ['main.ts', ...text.split(/^\s*\[([\w./]+\.ts)\]$/m)]
  return Object.fromEntries(parts.flatMap((part, index) => (index % 2 ? [] : [[part, parts[index + 1]]])))
}

/** Each alias of main.ts that starts with `_`: its line, and its type as the compiler prints it. */
function askCompiler(folder) {
  const { fileNames, options } = ts.parseJsonConfigFileContent({ compilerOptions }, ts.sys, folder.root)
  const program = ts.createProgram(fileNames, options)
  const [checker, main] = [program.getTypeChecker(), program.getSourceFile(folder.path('main.ts'))]
  const flags = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias
  const print = (type) => (type.isLiteral() ? JSON.stringify(type.value) : checker.typeToString(type, undefined, flags))
  return main.statements
    .filter((statement) => ts.isTypeAliasDeclaration(statement) && statement.name.text.startsWith('_'))
    .map(({ name }) => {
      const type = checker.getTypeAtLocation(name)
      const { line } = main.getLineAndCharacterOfPosition(name.end)
      const members = type.flags & ts.TypeFlags.Any ? undefined : (type.isUnion() ? type.types : [type]).map(print)
      return { name: name.text, line: line + 1, members }
    })
}

for (const [title, text] of Object.entries(CASES)) {
  test(title, () => {
    const folder = folderWith({ ...filesOf(text), 'tsconfig.json': { compilerOptions } })
    const aliases = askCompiler(folder)
    const scope = { project: folder.root, filename: folder.path('main.ts') }
    const wrong = aliases.flatMap(({ name, members = [] }) => {
      if (members.length === 0) return []
      const pairs = [[name, members.join(' | ')], ...members.map((member) => [member, name])]
      return pairs.flatMap(([from, to]) => {
        const { assignable, approximate, holes } = checkAssignable({ ...scope, from, to })
        return assignable && !approximate && holes.length === 0 ? [] : [`${from} should be a ${to}`]
      })
    })
    assert.deepEqual(wrong, [])
    assert.deepEqual(
      checkVariance({ project: folder.root }).diagnostics.map(({ code, line }) => `${code} ${line}`),
      aliases.filter(({ members }) => !members).map(({ line }) => `unresolved ${line}`),
    )
  })
}

test('a name that is valid but not followed gives an approximate answer, and no diagnostic', () => {
  const folder = folderWith({ 'b.d.ts': "declare const b: { p: 'p' }; export = b" })
  const source = "import { p } from './b'; enum E { a }; import M = E.a; export type Both = [typeof p, M]"
  const options = { cwd: folder.root, source }
  assert.deepEqual(checkVariance(options).diagnostics, [])
  for (const from of ['typeof p', 'M']) assert.ok(checkAssignable({ ...options, from, to: '1' }).approximate, from)
})

test('a missing name in a condition or a key hides neither the types beside it nor that the verdict is approximate', () => {
  const source = `
    export type Against<C, T> = C extends Gone ? T : never
    export type Beside<C, T> = C extends true ? (value: T) => void : Gone<T>
    export type Computed<C, T> = C extends Gone | string ? T : never
    export type Checked<C, T> = Gone extends C ? T : never
    export type Keyed<C, T> = { readonly [gone]: T }
    export type Unwrapped<C, T> = T extends Gone<infer Inner> ? Inner : T`
  const verdicts = checkVariance(source).declarations.map(({ typeParameters }) => typeParameters[1])
  assert.deepEqual(
    verdicts.map(({ variance }) => variance),
    ['covariant', 'contravariant', 'independent', 'covariant', 'covariant', 'invariant'],
  )
  assert.ok(verdicts.every(({ approximate }) => approximate))
})

test('a module with many bodies or many `export *` gives the first of each name', () => {
  const numbers = Array.from({ length: 100 }, (_, index) => 99 - index)
  const each = (line) => numbers.map(line).join('\n')
  const folder = folderWith({
    ...Object.fromEntries(numbers.map((n) => [`${n}.ts`, `export type A${n} = ${n}; export type Same = ${n}`])),
    'all.ts': `${each((n) => `export * from './${n}'`)}\nexport * from './last'`,
    'last.ts': 'export interface Last { own: 1 }',
  })
  const source = `import * as all from './all'; declare module './all' { interface Last { added: 1 } }
    ${each((n) => `namespace n { export type A${n} = all.A${n}; export interface Keys { ${n}: 1 } }`)}
    type Found = [${numbers.map((n) => `n.A${n}`)}, all.Same, keyof n.Keys, keyof all.Last]
    type Lost = all.Gone | n.Gone`
  const options = { cwd: folder.root, source }
  const wanted = `[${numbers}, 99, ${numbers.join('|')}, 'own' | 'added']`
  for (const query of [
    { from: 'Found', to: wanted },
    { from: wanted, to: 'Found' },
  ]) {
    const { assignable, approximate } = checkAssignable({ ...options, ...query })
    assert.deepEqual([assignable, approximate], [true, false])
  }
  assert.deepEqual(
    checkVariance(options).diagnostics.map(({ code, line }) => `${code} ${line}`),
    ['unresolved 103', 'unresolved 103'],
  )
})

test('an augmentation of a missing module declares none, and merges only within its file', () => {
  const folder = folderWith({
    'a.ts': `export {}
      declare module 'gone' { interface Box<T> { readonly get: () => T } }
      declare module 'gone' { interface Shelf<T> { readonly box: Box<T> } }`,
    'b.ts': "export {}; declare module 'gone' { interface Box<T> { readonly put: (value: T) => void } }",
    'c.ts': "export type { Box } from 'gone'",
  })
  const { declarations, diagnostics } = checkVariance({ cwd: folder.root, files: ['.'] })
  assert.deepEqual(
    declarations.map(({ name, typeParameters }) => `${name.split('.').pop()} ${typeParameters[0].variance}`),
    ['Box covariant', 'Shelf covariant', 'Box contravariant'],
  )
  assert.deepEqual(
    diagnostics.filter(({ file }) => file === folder.path('c.ts')).map(({ message }) => message),
    ['cannot find the module `gone`, so its types count as `any`'],
  )
})

test('what an installed file with a syntax error declares is approximate, and gives no diagnostic', () => {
  const folder = folderWith({
    'node_modules/a/index.d.ts': "/// <reference path='b.d.ts' />\ndeclare namespace N { type Whole = 1 }",
    'node_modules/a/b.d.ts': "interface G {} declare namespace N { type T = 1 } declare module 'x' { type I = ) }",
  })
  const source = "/// <reference types='a' />\nimport { I } from 'x'\nexport type All = [G, N.T, I]\ntype Bad = Absent"
  const options = { cwd: folder.root, source }
  assert.deepEqual(
    checkVariance(options).diagnostics.map(({ line }) => line),
    [4],
  )
  for (const from of ['G', 'N.T', 'I']) assert.ok(checkAssignable({ ...options, from, to: '1' }).approximate, from)
})
