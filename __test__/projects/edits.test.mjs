// A project checks again only the files that an edit can affect. Whatever the edit, it answers as a cold run does.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { seeded } from '../support/random.mjs'
import { tsconfig } from './support.mjs'

const [READS, WRITES] = ['() => T', '(value: T) => void']
const USER = 'export interface User<out T> { readonly port: Port<T> }'

/** Checks `files`, then with `before` replaced by `after` in `edited`, then as at first. */
function assertNoticed(files, edited, before, after, compilerOptions) {
  const folder = folderWith({ 'tsconfig.json': tsconfig(compilerOptions), ...files })
  const options = { cwd: folder.root, explain: true }
  const project = createProject(options)
  const ofUser = (report) => Object.values(report).map((list) => list.filter((it) => /user\.tsx?$/.test(it.file)))
  const first = project.check()
  folder.write({ [edited]: files[edited].replace(before, after) })
  const second = checkVariance(options)
  assert.notDeepEqual(ofUser(second), ofUser(first), 'the edit makes no difference')
  assert.deepEqual(project.check(), second)
  folder.write({ [edited]: files[edited] })
  assert.deepEqual(project.check(), first)
  project.close()
}

for (const [way, [middle, user]] of Object.entries({
  'a re-export': ["export { Part as Port } from './part'", "import { Port } from './middle'"],
  'a star': ["export * from './part'", "import { Part as Port } from './middle'"],
  'a list of exports': [
    "import { Part as A } from './part'\nexport { A as B }",
    "import { B as Port } from './middle'",
  ],
  'a default': ["import { Part } from './part'\nexport default Part", "import Port from './middle'"],
  'a namespace': ["export * as all from './part'", "import { all } from './middle'\nimport Port = all.Part"],
  'a whole module': ["export * from './part'", "import * as all from './middle'\ntype Port<T> = all.Part<T>"],
  'an import type': ["export type A<T> = import('./part').Part<T>", "import { A as Port } from './middle'"],
  'local aliases': [
    "import { Part } from './part'\nexport type C<T> = B<T>\ntype B<T> = A<T>\ntype A<T> = Part<T>",
    "import { C as Port } from './middle'",
  ],
  'an escape': [
    "import { Part } from './part'\nexport type A<T> = \\u0050art<T>",
    "import { A as Port } from './middle'",
  ],
  'a global': ["import { Part } from './part'\ndeclare global { type Port<T> = Part<T> }", ''],
  'an augmentation': [
    "export {}\ndeclare module './part' { interface Box<T> { readonly part: Part<T> } }",
    "import { Box as Port } from './part'",
  ],
})) {
  test(`an edit is noticed through ${way}`, () => {
    const part = `export interface Box<T> {}\nexport type Part<T> = ${READS}`
    assertNoticed({ 'part.ts': part, 'middle.ts': middle, 'user.ts': `${user}\n${USER}` }, 'part.ts', READS, WRITES)
  })
}

test('a new name that shadows a global or a star is noticed', () => {
  const user = `import { Port } from './middle'\n${USER}`
  const shadow = `export type Port<T> = ${WRITES}`
  const files = {
    'part.ts': `export type Port<T> = ${READS}`,
    'middle.ts': "export * from './part';//",
    'user.ts': user,
  }
  assertNoticed(files, 'middle.ts', '//', shadow)
  const middle = 'export type Port<T> = Promise<T>;//'
  assertNoticed({ 'middle.ts': middle, 'user.ts': user }, 'middle.ts', '//', `type Promise<T> = ${WRITES}`)
})

test('a place in an edited file moves with its text', () => {
  const files = { 'part.ts': `export type Port<T> = ${WRITES}`, 'user.ts': `import { Port } from './part'\n${USER}` }
  assertNoticed(files, 'part.ts', 'export', '\n\nexport')
})

test('a change in the body of a function is noticed where it is called', () => {
  const files = {
    'part.ts': 'export function fill(list: (number | string)[]): void { /**/ }',
    'user.ts': "import { fill } from './part'\nconst numbers: number[] = []\nfill(numbers)",
  }
  assertNoticed(files, 'part.ts', '/**/', "list.push('')")
})

const CELL = 'export declare function cell<T>(value: T): { readonly get: () => T; readonly set: (value: T) => void }'
const CELL_USER = "import { cell, first } from './part'\nlet same = cell(0 as number)\nsame = first"

test("an edit is noticed in any statement that decides an exported value's type", () => {
  for (const statement of [
    'for (var i = 0; i < 2; i++) all.push(0)',
    'for (var i of [1]) { all[i] = (0) }',
    'if (Math.random()) { var seen = all.unshift(0) }',
    'const length = all.push(0)',
    'const [length] = [all.push(0)]',
    'export default all.push(0)',
  ]) {
    const part = `${CELL}\nconst all = []\nall.push(1)\n${statement}\nexport const first = cell(all[0])`
    assertNoticed({ 'part.ts': part, 'user.ts': CELL_USER }, 'part.ts', '(0)', "('x')")
  }
})

test('random edits of statements that fill, assign and narrow give the report of a cold run', () => {
  const head = `${CELL}
    declare function isNumber(it: unknown): asserts it is number
    declare const either: number | string
    const all = []
    let last
    function holder() {}`
  for (let seed = 1; seed <= 15; seed++) {
    const { below, pick } = seeded(seed)
    let names = 0
    const statement = () => {
      const [name, value] = [`n${names++}`, pick(['1', '2', "'x'"])]
      const effect = pick([`all.push(${value})`, `last = ${value}`, `holder.it = ${value}`, 'isNumber(either)', value])
      return pick([
        `for (var ${name} = 0; ; ) { ${effect}; break }`,
        `{ var ${name}; ${effect} }`,
        `const ${name} = (${effect}, 0)`,
        `const { ${name} } = { ${name}: (${effect}, 0) }`,
        `const ${name} = (() => { ${effect} })()`,
        `class ${name} { static { ${effect} } }`,
        `if (typeof either !== '${pick(['number', 'string'])}') { var ${name}; throw 0 }`,
      ])
    }
    const lines = Array.from({ length: 3 }, statement)
    const exported = `export const first = cell(${['all[0]', 'last', 'either'][seed % 3]})`
    const folder = folderWith({ 'tsconfig.json': tsconfig(), 'user.ts': CELL_USER })
    const project = createProject({ cwd: folder.root })
    for (let edit = 0; edit < 15; edit++) {
      folder.write({ 'part.ts': [head, ...lines, exported].join('\n') })
      assert.deepEqual(project.check(), checkVariance({ cwd: folder.root }), `seed ${seed}, edit ${edit}`)
      lines.splice(below(3), 1, statement())
    }
    project.close()
  }
})

test('an edit to the list of packages of a pnpm workspace is noticed', () => {
  const packages = {
    'a/tsconfig.json': {},
    'a/a.ts': 'type A<T> = T',
    'b/tsconfig.json': {},
    'b/b.ts': 'type B<T> = T',
  }
  const folder = folderWith({
    ...packages,
    'tsconfig.json': { files: ['c.ts'] },
    'c.ts': '',
    'pnpm-workspace.yaml': 'packages: [a]',
  })
  const project = createProject({ cwd: folder.root })
  const names = () => project.check().declarations.map(({ name }) => name)
  assert.deepEqual(names(), ['A'])
  folder.write({ 'pnpm-workspace.yaml': 'packages: [b]' })
  assert.deepEqual(names(), ['B'])
  project.close()
})

test('random edits of files that import each other give the report of a cold run', () => {
  const [FILES, NAMES] = [5, ['A', 'B', 'C', 'D', 'E', 'F']]
  for (let seed = 1; seed <= 25; seed++) {
    const { below, pick } = seeded(seed)
    const statement = () => {
      const [name, other, from] = [pick(NAMES), pick(NAMES), `'./${below(FILES)}'`]
      const exported = pick(['export ', 'export ', ''])
      const type = pick([READS, WRITES, `${other}<T>`, `${other}<T>[]`, `import(${from}).${other}<T>`, `N.${other}<T>`])
      return pick([
        ...Array(3).fill(`${exported}interface ${name}<${pick(['', 'out'])} T> { m${below(99)}: ${type} }`),
        `${exported}type ${name}<T> = { m: ${type} }`,
        `import { ${other} as ${name} } from ${from}`,
        `import ${name} from ${from}`,
        `import * as N from ${from}`,
        `export { ${other} as ${pick([name, 'default'])} } from ${from}`,
        `export { ${other} as ${pick([name, 'default'])} }`,
        `export * from ${from}`,
        below(4) ? '// a comment' : `declare global { interface ${name}<T> { g${below(99)}: ${type} } }`,
      ])
    }
    const lines = Array.from({ length: FILES }, () => Array.from({ length: 7 }, statement))
    const folder = folderWith({ 'tsconfig.json': tsconfig() })
    const save = (file) => folder.write({ [`${file}.ts`]: `export {}\n${lines[file].join('\n')}` })
    lines.forEach((_, file) => save(file))
    const project = createProject({ cwd: folder.root })
    for (let edit = 0; edit < 20; edit++) {
      if (below(3) === 0) project.check({ only: [`${below(FILES)}.ts`] })
      else assert.deepEqual(project.check(), checkVariance({ cwd: folder.root }), `seed ${seed}, edit ${edit}`)
      const file = below(FILES)
      lines[file].splice(below(7), below(2), ...(below(4) ? [statement()] : []))
      save(file)
    }
    project.close()
  }
})

test('a change is noticed in an installed folder that is too long to list, and in a busy node_modules', () => {
  const icons = Array.from({ length: 2100 }, (_, index) => [
    `node_modules/icons/i${index}.d.ts`,
    'export type A<T> = T',
  ])
  const absent = Array.from({ length: 40 }, (_, index) => `import { A as A${index} } from 'absent${index}'\n`)
  const source = `${absent.join('')}import { A } from 'icons/i7'\nimport { A as B } from 'icons/late'`
  const folder = folderWith({ ...Object.fromEntries(icons), 'tsconfig.json': tsconfig(), 'a.ts': source })
  const [project, all] = [{}, { files: ['node_modules/icons'] }].map((it) => createProject({ cwd: folder.root, ...it }))
  const counts = () => [project.check().diagnostics.length, all.check().declarations.length]
  assert.deepEqual(counts(), [41, 2100])
  folder.write({ 'node_modules/icons/late.d.ts': 'export type A<T> = T' })
  assert.deepEqual(counts(), [40, 2101])
  folder.write({ 'node_modules/absent39/index.d.ts': 'export type A<T> = T' })
  assert.deepEqual(counts(), [39, 2101])
  for (const open of [project, all]) open.close()
})
