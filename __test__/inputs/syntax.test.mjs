// What parses, and what is reported of a file that does not.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import ts from 'typescript'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { FORMS } from './syntax-forms.mjs'

for (const [filename, forms] of Object.entries(FORMS)) {
  test(`what the compiler parses as ${filename} gets no \`syntax\` or \`unresolved\``, () => {
    const folder = folderWith({ 'b.ts': 'export type A = 1; export default 1' })
    const faults = forms.flatMap((source) => {
      const { parseDiagnostics } = ts.createSourceFile(filename, source, ts.ScriptTarget.Latest)
      if (parseDiagnostics.length > 0) return [`${source}: the compiler refuses it`]
      const { diagnostics } = checkVariance(source, { cwd: folder.root, filename })
      return diagnostics.filter(({ code }) => /syntax|unresolved/.test(code)).map((it) => `${source}: ${it.message}`)
    })
    assert.deepEqual(faults, [])
  })
}

test('a modifier that the parser stumbles on costs no verdict and moves no place', () => {
  const source = 'export @sealed abstract class A<T> { static declare s: 1; readonly declare a: T }; type B<T> = T'
  const { declarations, diagnostics } = checkVariance(source)
  const found = declarations.map((it) => [it.column, it.exported, it.typeParameters[0].soundVariance])
  assert.deepEqual(found, [
    [31, true, 'covariant'],
    [89, false, 'covariant'],
  ])
  assert.deepEqual(diagnostics, [])
  assert.equal(checkVariance(source.replace('s: 1', 's: ')).diagnostics[0].column, 56)
})

test('such a modifier is also passed over in what is exported, as is the `?` of a rest parameter', () => {
  const { declarations, diagnostics } = checkVariance(`
    export abstract class A<T> { static declare s: 1; abstract put(...values?: T[]): void }
    export namespace N { export interface B<T> { readonly put: (...values?: T[]) => void } }`)
  assert.deepEqual(
    [declarations.map((it) => it.typeParameters[0].variance), diagnostics],
    [['bivariant', 'contravariant'], []],
  )
})

test('a fault inside an exported declaration is reported where it is', () => {
  for (const [start, end] of [
    ['export interface A {', '}'],
    ['export type A = {', '}'],
    ['export abstract class A {', '}'],
    ['export namespace N { export interface A {', '} }'],
  ]) {
    const { diagnostics } = checkVariance(`${start}\n  a: 1\n  b: ;\n${end}`)
    assert.deepEqual(
      diagnostics.map(({ code, line, column }) => `${code} ${line}:${column}`),
      ['syntax 3:6'],
      start,
    )
  }
})

for (const [kind, text] of Object.entries({
  standard: 'export @sealed class Box<T> { @logged() accessor value!: T }',
  experimental: '@Component({}) export class Box<T> { constructor(@Inject(KEY) @Optional() public value: T) {} }',
})) {
  test(`${kind} decorators`, () => {
    const { declarations, diagnostics } = checkVariance(text)
    assert.deepEqual([declarations[0].typeParameters[0].variance, diagnostics], ['covariant', []])
  })
}

test('a file that is half typed gives a syntax diagnostic, and none in the files that import it', () => {
  const whole = "export interface Sink<T> { put: (value: T, how: 'now') => void }\nexport class Box<T> { value?: T }"
  const user = "import { Sink, Box } from './half'\nexport interface User<in T> { sink: Sink<T>; box: Box<1> }"
  const folder = folderWith({ 'a.ts': user, 'b.ts': `export * from './half'`, 'c.ts': user.replace('./half', './b') })
  for (const end of ['Sink<', 'put: (', "'no", 'void', 'Box<T> {', 'value?:']) {
    const source = whole.slice(0, whole.indexOf(end) + end.length)
    const { declarations, diagnostics } = checkVariance({ cwd: folder.root, files: ['.'], filename: 'half.ts', source })
    const found = diagnostics.map(({ code, file }) => [code, file])
    assert.deepEqual(found, [['syntax', folder.path('half.ts')]], source)
    assert.equal(declarations.filter(({ name }) => name === 'User').length, 2)
  }
})

test('a half-typed file of globals causes no diagnostic for what it may declare', () => {
  const folder = folderWith({
    'globals.d.ts': "interface Sink<T> {}\ndeclare namespace Intl { type Own = 1 }\ndeclare module 'b' { type B = ",
    'a.ts': "import { B } from 'b'\nexport type User<T> = [Sink<T>, B, Intl.Own]\nexport type Typo = Snik",
  })
  const { declarations, diagnostics } = checkVariance({ files: [folder.root] })
  assert.deepEqual(
    diagnostics.map(({ code, line }) => `${code} ${line}`),
    ['unresolved 3', 'syntax 3'],
  )
  assert.equal(declarations[0].typeParameters[0].approximate, true)
})

test('a fault that the parser recovers from gives one diagnostic, and the declarations stay', () => {
  for (const fault of ['const a = 1 2 3', 'let a = 1 let b = 2', 'let a = * 2', 'class A { a = 1 b = 2 }']) {
    const { declarations, diagnostics } = checkVariance(`${fault};\ntype Same<T> = T`)
    assert.deepEqual([diagnostics.map(({ code }) => code), declarations.length], [['syntax'], 1], fault)
  }
})

test('a name that the parser takes for a keyword, and a private name in a type, keep their meaning', () => {
  const { declarations, diagnostics } = checkVariance(
    `export declare class Hooks<T> { static?(): T }
    export type Hook<T> = Hooks<T>['static']
    export class Feed<T> { #put = (value: T) => {}; put!: typeof this.#put }
    export type Put<T> = Feed<T>['put']
    const make = <T>(value: T) => class { #value = value; copy?: typeof this.#value }`,
  )
  const found = declarations.map(({ typeParameters: [it] }) => (it.approximate ? 'approximate' : it.variance))
  assert.deepEqual([found, diagnostics], [['covariant', 'covariant', 'contravariant', 'contravariant'], []])
})

test('a module that is declared for import attributes gives no other import its types', () => {
  const folder = folderWith({
    'text.d.ts': `declare module '*' with { type: 'text' } { const text: string; export default text }
      interface Sink<T> { readonly put: (value: T) => void }`,
    'b.ts': 'export default (value: number) => {}',
    'a.ts': `import text from './b.ts' with { type: 'text' }
      import missing from 'missing'; import source code from './b.ts'
      export interface Wrong<out T> { readonly sink: Sink<T> }
      export interface Right<out T> { readonly port: typeof text extends string ? T : Sink<T> }
      export interface Source<out T> { readonly port: typeof code extends Function ? Sink<T> : T }`,
  })
  const { diagnostics } = checkVariance({ files: [folder.root] })
  assert.deepEqual(
    diagnostics.map(({ code, line }) => `${code} ${line}`),
    ['unresolved 2', 'annotation-mismatch 3'],
  )
})

test('`syntax` is an error only where the compiler is sure to refuse the text', () => {
  const severities = (version, texts) => {
    const files = Object.fromEntries(texts.map((text, index) => [`${index}.ts`, text]))
    const folder = folderWith({ ...files, 'tsconfig.json': {}, 'node_modules/typescript/package.json': { version } })
    return checkVariance({ cwd: folder.root }).diagnostics.map(({ code, severity }) => `${code} ${severity}`)
  }
  const broken = ['interface A {', 'type A = ;', 'const = 1', 'f(1 2)', 'let a = "b', 'let a = [1)']
  const unheardOf = ['export sealed class A {}', 'let a = b |> c']
  const doubtful = ['type A = readonly abstract 1', '// @ts-expect-error\nf() = 1']
  for (const [texts, known, later] of [
    [broken, 'error', 'error'],
    [unheardOf, 'error', 'warning'],
    [doubtful, 'warning', 'warning'],
  ]) {
    assert.deepEqual(
      severities('7.1.0', texts),
      texts.map(() => `syntax ${known}`),
    )
    assert.deepEqual(
      severities('8.0.0', texts),
      texts.map(() => `syntax ${later}`),
    )
  }
})

test('a file that may be valid and is not read gives no type to others, and none that it adds to is certain', () => {
  const folder = folderWith({
    'kinds.ts': 'export interface Kinds { a: 1 }',
    'more.ts': `declare module './kinds' { interface Kinds { b: 1 } }
      export const one = 1 as const readonly string`,
    'a.ts': `import type { Kinds } from './kinds'
      import { one } from './more'
      export interface A<out T> { readonly port: Kinds extends { b: 1 } ? T : (value: T) => void }
      export interface B<out T> { readonly port: typeof one extends 1 ? (value: T) => void : T }`,
  })
  const { diagnostics } = checkVariance({ files: [folder.root] })
  assert.deepEqual(
    diagnostics.map(({ file, severity }) => [file, severity]),
    [[folder.path('more.ts'), 'warning']],
  )
})
