// Evidence rests on code that the reported file does not import. A project must notice an edit there, and large or
// tangled code must end in an answer.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import { tsconfig } from '../projects/support.mjs'
import { folderWith } from '../support/folder.mjs'
import { seeded } from '../support/random.mjs'

const BASE = `export class Base { use(_: string | null) {} }`
const HEIR = `import { Base } from './base'\nexport class Heir extends Base { override use(text: string) { text.trim() } }`
const evidenceOf = ({ diagnostics }) => diagnostics.map(({ evidence }) => evidence)

for (const [way, middle, imported] of [
  ['its name', "export { Heir } from './heir'", '{ Heir }'],
  ['another name', "export { Heir as Other } from './heir'", '{ Other as Heir }'],
  ['a star', "export * from './heir'", '{ Heir }'],
  ['a default', "export { Heir as default } from './heir'", 'Heir'],
]) {
  test(`a new file that uses a class by ${way} makes the override reached, until it is removed`, () => {
    const folder = folderWith({ 'tsconfig.json': tsconfig(), 'base.ts': BASE, 'heir.ts': HEIR, 'middle.ts': middle })
    const project = createProject({ cwd: folder.root })
    assert.deepEqual(evidenceOf(project.check()), ['possible'])
    const user = `import { Base } from './base'\nimport ${imported} from './middle'\n;(new Heir() as Base).use(null)`
    folder.write({ 'user.ts': user })
    assert.deepEqual(evidenceOf(project.check()), ['reached'])
    assert.deepEqual(evidenceOf(checkVariance({ files: [folder.path('heir.ts')] })), ['reached'])
    folder.remove('user.ts')
    assert.deepEqual(evidenceOf(project.check()), ['possible'])
    project.close()
  })
}

test('a value is still followed through a private field after files have been added before its own', () => {
  const folder = folderWith({
    'tsconfig.json': tsconfig(),
    'shelf.ts': `export class Shelf {
      #items: (string | null)[] = []
      keep(items: (string | null)[]) { this.#items = items }
      pad() { this.#items.push(null) }
    }`,
  })
  const project = createProject({ cwd: folder.root })
  const user = `import { Shelf } from './shelf'
    const [names, shelf] = [['a'], new Shelf()]
    shelf.keep(names)
    shelf.pad()
    names.forEach((it) => it.trim())`
  folder.write({ 'user.ts': user })
  assert.deepEqual(evidenceOf(project.check()), ['reached'])
  folder.write({ 'a.ts': 'export {}', 'user.ts': `import './a'\n${user}` })
  assert.deepEqual(evidenceOf(project.check()), ['reached'])
  assert.deepEqual(project.check(), checkVariance({ cwd: folder.root }))
  project.close()
})

test('after random edits in any file, a project answers as a cold run does', () => {
  const list = 'type List = (string | null)[]'
  const versions = {
    'store.ts': ['all.push(it)', 'all.push([...it])', 'void it'].map(
      (body) => `${list}\nexport const all: List[] = []\nexport class Keeper { keep(it: List) { ${body} } }`,
    ),
    'owner.ts': ['keeper.keep(names)', '\nkeeper.keep(names)', 'all.push(names)'].map(
      (body) => `import { all, Keeper } from './store'
        export const names = ['a']
        export function give(keeper: Keeper) { ${body} }`,
    ),
    'reader.ts': ['all[0].push(null)', "all[0].push('b')", '\nall.forEach((it) => it.push(null))', ''].map(
      (body) => `import { all } from './store'\nexport function read() { ${body} }`,
    ),
    'heir.ts': ['', 'override keep(it: List) { it.push(null) }', 'override keep() {}'].map(
      (body) => `import { Keeper } from './store'\n${list}\nexport class Heir extends Keeper { ${body} }`,
    ),
    'main.ts': ['give(new Heir())', 'void give', '\n\ngive(new Heir())'].map(
      (body) => `import { give } from './owner'\nimport { Heir } from './heir'\n${body}`,
    ),
  }
  const first = Object.entries(versions).map(([file, texts]) => [file, texts[0]])
  const folder = folderWith({ 'tsconfig.json': tsconfig(), ...Object.fromEntries(first) })
  const options = { cwd: folder.root, rules: { 'unsound-widening': 'warn' } }
  const [project, seen, { pick }] = [createProject(options), new Set(), seeded(1)]
  for (let edit = 0; edit < 120; edit++) {
    const file = pick(Object.keys(versions))
    folder.write({ [file]: pick(versions[file]) })
    project.setText(folder.path(file), folder.read(file))
    const cold = checkVariance(options)
    assert.deepEqual(project.check(), cold, `after edit ${edit}, of ${file}`)
    seen.add(evidenceOf(cold).join())
  }
  project.close()
  assert.ok(seen.has('reached') && seen.has('possible'), [...seen].join(' '))
})

const HEAD = "type List = (string | null)[]\nexport const names = ['a']\n"
const times = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n')

test('a write is found behind thousands of reads, branches or calls', () => {
  const reads = `const list: List = names\n${times(5000, () => 'if (list.at(0)) void list')}\nlist.push(null)`
  const calls = `${times(300, (at) => `function f${at}(list: List) { f${at + 1}(list) }`)}
    function f300(list: List) { list.push(null) }
    f0(names)`
  for (const body of [reads, calls]) assert.deepEqual(evidenceOf(checkVariance(HEAD + body)), ['reached'])
})

test('functions that each call the next one twice are each looked at once', () => {
  const calls = times(60, (at) => `function f${at}(list: List): List { return f${at + 1}(f${at + 1}(list)) }`)
  const source = `${HEAD}${calls}\nfunction f60(list: List) { return list }\nf0(names).push(null)`
  assert.deepEqual(evidenceOf(checkVariance(source)), ['reached'])
})

test('a search that cannot end within its limit says so', () => {
  const next = (at) => `f${at + 1}(list, item)`
  const calls = times(60, (at) => `function f${at}(list: List, item: string | null) { ${next(at)}; ${next(at)} }`)
  const source = `${HEAD}${calls}\nfunction f60(list: List, item: string | null) { list.push(item) }\nf0(names, 'b')`
  assert.deepEqual(
    checkVariance(source).diagnostics.map(({ code, severity }) => `${code} ${severity}`),
    ['limit warning'],
  )
})

test('a value whose holder goes further than we follow it is counted', () => {
  const calls = times(3000, (at) => `function f${at}(box: { list: List }) { void box }`)
  const all = `function all(box: { list: List }) {\n${times(3000, (at) => `f${at}(box)`)}\n}`
  const source = `${HEAD}${calls}\n${all}\nall({ list: names })`
  assert.deepEqual(checkVariance(source), { declarations: [], diagnostics: [], partlyFollowed: 1 })
  const [{ evidence, notes }] = checkVariance(source, { rules: { 'unsound-widening': 'warn' } }).diagnostics
  assert.deepEqual([evidence, notes], ['possible', ['the search for a path has stopped at its limit on work']])
})
