// A file's report depends on the declarations that it reaches, and on nothing else. TS_VARIANCE_SEEDS=200 makes a long run.
import assert from 'node:assert/strict'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { seeded } from '../support/random.mjs'
import { compilerOptions } from './compiler.mjs'
import { generate } from './generator.mjs'

const SEEDS = Array.from({ length: Number(process.env.TS_VARIANCE_SEEDS ?? 8) }, (_, seed) => seed)
const OPTIONAL = ['bivariant-method', 'missing-annotation', 'order-dependent', 'strict-annotation', 'unsound-widening']
const OPTIONS = { explain: true, rules: Object.fromEntries(OPTIONAL.map((code) => [code, 'warn'])) }
const LETTERS = [...'abcdefgh'].map((letter) => `'${letter}'`)

const lines = (count, line, between = '\n') => Array.from({ length: count }, (_, index) => line(index)).join(between)

/** Types that take more steps than a verdict has. */
const costly = (count) =>
  `type Orders<U, K = U> = [U] extends [never] ? [] : K extends K ? [K, ...Orders<Exclude<U, K>>] : never\n` +
  lines(count, (i) => `export interface Sorted${i}<T> { order: [T, Orders<${lines(9, (j) => `'${i}${j}'`, '|')}>] }`)

/** A type that takes most of the steps that a verdict has. */
const TRANSLATE = `
  interface Messages { ${lines(200, (i) => `a${i}: { ${lines(20, (j) => `b${j}: { ${lines(5, (k) => `c${k}: string`, ';')} }`, ';')} }`)} }
  type Paths<O> = { [K in keyof O & string]: O[K] extends object ? \`\${K}.\${Paths<O[K]>}\` : K }[keyof O & string]
  export interface Translate<T> { t: (key: Paths<Messages>, value: T) => void }`

/** The text, after an import of each generated type that it names and does not declare. */
function withImports(text, own) {
  const names = [...new Set(text.match(/\bD\d+\b/g))].filter((name) => name !== own)
  return `${names.map((name) => `import { ${name} } from './${name}'\n`).join('')}${text}\n`
}

/** Assignments between instances of the generated types, whose messages show unions and mapped types. */
function assignments({ below, pick }) {
  const union = () => lines(2 + below(2), () => pick(LETTERS), ' | ')
  return lines(4, (index) => {
    const [type, narrow] = [`D${below(12)}`, union()]
    const instances = [narrow, `${narrow} | ${union()}`].map((keys) => `${type}<${keys}, { [K in ${keys}]?: K }>`)
    const [from, to] = below(2) ? instances : instances.reverse()
    return `declare const from${index}: ${from}\nexport const to${index}: ${to} = from${index}`
  })
}

function reportOn(file, { declarations, diagnostics }) {
  return [...declarations, ...diagnostics].filter((item) => path.basename(item.file) === file)
}

const projectOf = (files) => folderWith({ 'tsconfig.json': { compilerOptions }, ...files })
const check = (folder, input = { project: '.' }) => checkVariance({ cwd: folder.root, ...OPTIONS, ...input })

test('a file has the same report alone, in its project, beside other files and in a warm project', () => {
  const codes = new Set()
  for (const seed of SEEDS) {
    const random = seeded(seed)
    const types = generate(seed, { cyclic: true }).map((text, index) => [
      `D${index}.ts`,
      withImports(text, `D${index}`),
    ])
    const files = { ...Object.fromEntries(types), 'uses.ts': withImports(assignments(random)) }
    const folder = projectOf(files)
    const reports = { 'in its project': check(folder) }
    const alone = Object.keys(files).map((file) => [file, reportOn(file, check(folder, { files: [file] }))])

    // These come first, and ask about the same types and literals in another order.
    const neighbour = () =>
      withImports(
        `export interface First<T> { ${lines(4, (i) => `m${i}: D${random.below(12)}<T, ${random.pick(LETTERS)}>`)} }\n${assignments(random)}`,
      )
    folder.write({ 'A.ts': neighbour(), 'B.ts': seed % 4 === 0 ? costly(2) : 'export {}' })
    const project = createProject({ cwd: folder.root, project: '.', ...OPTIONS })
    reports['beside other files'] = project.check()
    project.setText(folder.path('A.ts'), neighbour())
    project.setText(folder.path('uses.ts'), `${files['uses.ts']}\n`)
    reports['in a warm project'] = project.check()
    project.close()

    for (const [file, expected] of alone) {
      for (const [where, report] of Object.entries(reports)) {
        assert.deepEqual(reportOn(file, report), expected, `seed ${seed}: ${file} ${where}`)
      }
      for (const { code } of expected) codes.add(code)
    }
  }
  for (const code of ['variance-mismatch', 'unsound-widening', 'order-dependent']) assert.ok(codes.has(code), code)
})

const parameterOf = (name, report) => report.declarations.find((it) => it.name === name).typeParameters[0]
const limitsIn = (report) =>
  report.diagnostics
    .filter(({ code }) => code === 'limit')
    .map((it) => `${path.basename(it.file)} ${it.severity}: ${it.message}`)

test('a file that uses up its work costs no other file a verdict, and says what it left', () => {
  const report = check(projectOf({ 'a.ts': costly(12), 'z.ts': TRANSLATE }), {
    project: '.',
    explain: false,
    rules: {},
  })
  const { variance, approximate } = parameterOf('Translate', report)
  assert.deepEqual([variance, approximate], ['contravariant', false])
  assert.deepEqual(limitsIn(report), [
    'a.ts warning: the variance of `Sorted0`, `Sorted1`, `Sorted2`, `Sorted3` and 8 more is not fully measured, since the work that one file may take is used up',
  ])
})

test('what one verdict had no steps left for is worked out again for the next', () => {
  const shared = "export interface Shared { readonly keys: Uppercase<'a' | 'b'>[] | Exclude<'c' | 'd', 'd'> }"
  const user =
    "import { Shared } from './shared'\nexport interface User<T> { readonly put: (value: T | Shared['keys']) => void }"
  const first = `import { Shared } from './shared'\n${costly(0)}
    export interface First<T> { order: [T, Orders<${lines(9, (j) => `'${j}'`, '|')}>, Shared['keys']] }`
  const report = check(projectOf({ 'a.ts': first, 'shared.ts': shared, 'user.ts': user }))
  assert.match(parameterOf('First', report).approximateReason, /limit/)
  const { variance, approximate } = parameterOf('User', report)
  assert.deepEqual([variance, approximate], ['contravariant', false])
})

test('a file whose types inherit too much costs no other file its findings', () => {
  const base = `export class Base<T> { ${lines(2000, (i) => `m${i}!: T`)} }\n`
  const report = checkVariance({
    cwd: projectOf({
      'a.ts': base + lines(1200, (i) => `export class C${i}<T> extends Base<T> { p!: T }`),
      'z.ts': 'interface Sink<T> { put: (x: T) => void }\nexport interface Named<out T> extends Sink<T> { id: string }',
    }).root,
  })
  assert.deepEqual(
    reportOn('z.ts', report).flatMap(({ code }) => code ?? []),
    ['annotation-mismatch'],
  )
  assert.match(
    limitsIn(report).join('\n'),
    /^a\.ts warning: the variance of `C\d+`.* the types inherit too many members$/,
  )
})

test('an annotation that a limit leaves unchecked is named', () => {
  const source = `${costly(1).replace('<T>', '<in T>')}\nexport interface Fine<out T> { readonly value: T }`
  assert.deepEqual(limitsIn(checkVariance(source, { filename: 'a.ts' })), [
    'a.ts warning: the annotations of `Sorted0` are not fully checked, since a limit on depth or work was reached',
  ])
})

test('a doubt in one comparison does not pass to the comparisons that were a part of it', () => {
  const types = `
    export interface Wide { next: Wide; put(value: unknown): void }
    export interface Narrow { next: Narrow; put(value: string): void }`
  const imports = "import { Narrow, Wide } from './types'\n"
  const folder = projectOf({
    'a.ts': `${imports}import { Gone } from 'gone'
      interface Other { readonly part: Narrow; readonly rest: () => Gone }
      interface Whole { readonly part: Wide; readonly rest: () => string }
      declare const other: Other
      declare const chooses: Other extends Whole ? 1 : 2
      export interface Asks<T> { readonly value: T | typeof chooses }`,
    'types.ts': types,
    'z.ts': `${imports}declare const narrow: Narrow\nexport const wide: Wide = narrow`,
  })
  const alone = reportOn('z.ts', check(folder, { files: ['z.ts'] }))
  assert.deepEqual(
    alone.map(({ code }) => code),
    ['unsound-widening'],
  )
  assert.deepEqual(reportOn('z.ts', check(folder)), alone)
})

test('a long chain of spreads ends in a `limit`, and does not take the square of its length', () => {
  const chain = Array.from({ length: 4000 }, (_, i) => `const o${i + 1} = { ...o${i}, a${i}: 1 }\n`).join('')
  const { diagnostics } = checkVariance(`const o0 = {}\n${chain}export const last: { a0: number } = o4000`)
  assert.deepEqual(
    diagnostics.map(({ code, message }) => [code, /too many members/.test(message)]),
    [['limit', true]],
  )
})
