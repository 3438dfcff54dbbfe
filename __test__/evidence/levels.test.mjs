// Small programs, each with the evidence that it must get. A comment marks the line of each finding, with
// `unsound-widening` on. The compiler accepts them all, and they are run: one that is `reached` throws, and one without
// `reached` or `possible` does not.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { compile, execute } from '../support/typescript.mjs'

/** A list of names that is used at the end of each program, and a function that breaks it. */
const withNames = (body) => `export const names = ['Ada']
  type List = (string | null)[]
  const pad = (list: List) => { list.push(null) }
  ${body}
  names.map((name) => name.length)`

const withUser = (body) => `export const user = { name: 'Ada' }
  type Loose = { name: string | null }
  ${body}
  user.name.trim()`

/** An override with this body, and then code that uses it as `check`. */
const withOverride = (body, mark, use = 'check.test({ id: 1 })') => `type Row = { id: number }
  type Noted = Row & { note: string }
  class Check { test(_row: Row | undefined): unknown { return true } }
  class Strict extends Check { override test(row: Noted): unknown { ${body} } } // ${mark}
  const check: Check = new Strict()
  ${use}`

const PROGRAMS = {
  'a write in the other branch': withNames(`let list: List = []
    if (names.length) list = names // none
    else pad(list)`),
  'a write after the branch has returned': withNames(`function f() {
      let list: List = []
      if (names.length) { list = names; return } // none
      pad(list)
    }
    f()`),
  'a write after a break out of a labelled block': withNames(`let list: List = []
    found: { if (names.length) { list = names; break found } // none
      pad(list) }`),
  'a write on the next turn of a loop': withNames(`let list: List = []
    for (const _ of [1, 2]) { pad(list); list = names } // reached`),
  'a parameter that is replaced by a copy before a closure uses it': withNames(`function f(list: List) {
      list = [...list]
      ;[1].forEach(() => pad(list))
    }
    f(names)`),
  'a field that is replaced by a copy': withNames(`class Bag {
      constructor(private list: List) { this.list = [...list] }
      fill() { pad(this.list) }
    }
    new Bag(names).fill()`),
  'a spread that a later property overrides': withNames(`
    function f(options: { list: List }) { pad({ ...options, list: [] as List }.list) }
    f({ list: names })`),
  'a function that gives back each argument to its own caller': withNames(`const same = <T,>(it: T) => it
    function f(list: List) { void same(list).length; pad(same<List>([])) }
    f(names)`),
  'a callback that only another call passes':
    withNames(`const using = (list: List, use: (list: List) => void) => use(list)
    using(names, (list) => void list.length)
    using([], pad)`),
  'a second call of one function, with another callback':
    withNames(`const using = (list: List, use: (list: List) => void) => use(list)
    function f(list: List) { using(list, () => {}); using(list, pad) }
    f(names) // reached`),
  'another property of the same object': withNames(`function f(pair: { left: List; right: List }) { pad(pair.right) }
    f({ left: names, right: [] })`),
  'another key of the same map':
    withNames(`function f(list: List) { pad(new Map<string, List>().set('a', list).set('b', []).get('b')!) }
    f(names)`),
  'another instance of the same class':
    withNames(`class Bag { constructor(private list: List) {} fill() { pad(this.list) } }
    new Bag(names) // possible
    new Bag([]).fill()`),
  'another emitter of the same class': withNames(`class Emitter {
      listeners: ((list: List) => void)[] = []
      on(listener: (list: List) => void) { this.listeners.push(listener) }
      emit(list: List) { for (const listener of this.listeners) listener(list) }
    }
    const quiet = new Emitter(), loud = new Emitter()
    quiet.on(() => {})
    loud.on(pad)
    quiet.emit(names)`),
  'a method that a subclass has made harmless': withNames(`class Base { use(list: List) { pad(list) } }
    class Careful extends Base { override use() {} }
    const base: Base = new Careful()
    base.use(names)`),
  'a method that may be overridden, of an object from elsewhere':
    withNames(`class Base { use(list: List) { pad(list) } }
    export class Careful extends Base { override use() {} }
    export function f(base: Base) { base.use(names) } // possible`),
  'a narrowed field that only the constructor of another class sets wrongly': `class Node { scope: string | null = ''
      constructor() { this.enter() }
      enter() { this.scope = null } }
    class Block extends Node { declare scope: string; override enter() { this.scope = '' } }
    class Leaf extends Node {}
    const nodes = [Block, Leaf].map((Kind): Readonly<Node> => new Kind())
    nodes.forEach((node) => node.enter())`,
  'a value that is put back': withNames(`const move = (list: List, item: string | null) => list.push(item)
    function rotate(list: List) { move(list, list.shift()!) }
    rotate(names)`),
  'a value that fits where it comes from': withNames(`const add = (list: List, item: string | null) => list.push(item)
    function f(list: List, options: { item: string | null }) { add(list, options.item) }
    f(names, { item: 'Bo' })
    f([], { item: null })`),
  'a value that does not fit where it comes from':
    withNames(`const add = (list: List, item: string | null) => list.push(item)
    function f(list: List, options: { item: string | null }) { add(list, options.item) }
    f(names, { item: null }) // reached`),
  'a value that has been tested': withNames(`function f(list: List, item: string | null) { if (item) list.push(item) }
    f(names, null)`),
  'a default that is not needed': withNames(`function f(list: List, item: string | null = null) { list.push(item) }
    f(names, 'Bo') // possible`),
  'a default that is needed': withNames(`function f(list: List, item: string | null = null) { list.push(item) }
    f(names) // reached`),
  'a list that is chosen with its item': withNames(`function f(item: string | null) {
      const list: List = item === null ? [] : names // possible
      list.push(item)
    }
    f(null)
    f('Bo')`),
  'a function that we cannot see into': withNames(`const hidden = new Function('list', '') as (list: List) => void
    hidden(names) // possible`),
  'a write through any': withNames(`const list: List = names // possible
    ;(list as any).push('Bo')`),
  'a computed key that is known': withUser(`const loose: Loose = user // reached
    const key = 'name'
    loose[key] = null`),
  'a computed key that is not known': withUser(`function clear(it: Loose, key: keyof Loose) { it[key] = null }
    clear(user, 'name') // possible`),
  'a write through a constraint': withUser(`function clear<T extends Loose>(it: T) { it.name = null }
    clear(user) // reached`),
  'a default for a property that is never missing': withUser(`const loose: Loose = user // none
    loose.name ??= null`),
  'a copy that a later one replaces': withUser(`const loose: Loose = user // possible
    Object.assign(loose, { name: null }, { name: 'Bo' })`),
  'a default callback that is not needed':
    withUser(`const set = (it: Loose, make = (): string | null => null) => { it.name = make() }
    set(user, () => 'Bo') // possible`),
  'a frozen object, two calls away': `const limits = Object.freeze({ most: 1 })
    const raise = (it: { most: number }) => { it.most++ }
    const adjust = (it: { most: number }) => raise(it)
    adjust(limits) // reached`,
  'a read-only object that is not frozen': `const limits: { readonly most: number } = { most: 1 }
    const raise = (it: { most: number }) => { it.most++ }
    raise(limits) // possible`,
  'a member that the cases of a union share': `type Cell = { kind: 'a'; value: string } | { kind: 'b'; value: number }
    const reset = (cell: Cell) => { cell.value = 0 }
    const resetIfNumber = (cell: Cell) => { if (cell.kind === 'b') cell.value = 0 }
    const cell = { kind: 'a' as const, value: '' }
    resetIfNumber(cell)
    reset(cell) // reached
    cell.value.trim()`,
  'a narrowed field that an inherited method resets': `class Box { item: string | null = null; empty() { this.item = null } }
    class Full extends Box { override item = 'a' } // reached
    class Unused extends Box { override item = 'a' }
    const full = new Full()
    full.empty()
    full.item.trim()
    new Unused().item.trim()`,
  'a class that is widened, and then its instance': `abstract class Job<T> { abstract run(input: T): void }
    class Trim extends Job<string> { run(input: string) { input.trim() } }
    const jobs: (new () => Job<string | null>)[] = [Trim] // reached
    jobs.forEach((Each) => new Each().run(null))`,

  'an override that ignores its parameter': withOverride('return false', 'none'),
  'an override that reads what the base promises, if it is there': withOverride('return row?.id.toFixed()', 'none'),
  'an override that tests first': withOverride(
    "return row && 'note' in row && typeof row.note === 'string' && row.note.trim()",
    'none',
  ),
  'an override that has a default': withOverride("return (row?.note ?? '').trim()", 'none'),
  'an override that hands its argument to the base': withOverride('return super.test(row)', 'none'),
  'an override that always throws': withOverride('throw new RangeError(row.note)', 'none', ''),
  'an override that reads too much': withOverride('return row.note.trim()', 'reached'),
  'an override whose optional chain ends too soon': withOverride('return row?.note.trim()', 'reached'),
  'an override whose helper reads too much': withOverride(
    'const size = (it: Noted) => it.note.length; return size(row)',
    'reached',
  ),
  'an override that reads through arguments': withOverride('return arguments[0].note.trim()', 'possible'),
  'an override that casts its argument': withOverride('return (row as unknown as Noted).note.trim()', 'reached'),
  'an override that takes its argument apart, and tests the wrong thing': withOverride(
    "const { note } = row; return note !== '' && note.trim()",
    'possible',
  ),
  'a part of the argument that is kept in a variable and compared': `class Base { fill(_: { count: number | number[] }) {} }
    class Heir extends Base { override fill({ count }: { count: number }) { if (count > 1) count.toFixed() } } // possible`,
  'an override that gives its argument to the library': withOverride('return Object.keys(row)', 'possible'),
  'an override that uses its argument as a key': `const table = { a: { size: 1 } }
    class Base { find(_: 'a' | 'b') { return 0 } }
    class Heir extends Base { override find(key: 'a') { return table[key].size } } // possible`,
  'an override whose test lets a new case through': `type Old = { kind: 'a' } | { kind: 'b'; text: string }
    class Base { show(_: Old | { kind: 'c' }) {} }
    class Heir extends Base { override show(it: Old) { if (it.kind !== 'a') it.text.trim() } } // reached
    const base: Base = new Heir()
    base.show({ kind: 'c' })`,
  'an override that is picked by a test of the argument': withOverride(
    'return row.note.trim()',
    'possible',
    'const row = { id: 1 }; [check].find(() => row.id > 1)?.test(row)',
  ),
  'an override that hands its argument to a method which may be as narrow': `interface Store { save(key: unknown): void }
    export class Front implements Store {
      constructor(private back: Store) {}
      save(key: string) { this.back.save(key) } // possible
    }`,
  'a symbol in a template': `class Base { name(key: string | symbol) { return String(key) } }
    class Heir extends Base { override name(key: string) { return \`\${key}\` } } // possible`,
  'an override that is given enough': withOverride(
    'return row.note.trim()',
    'possible',
    "const row = { id: 1, note: '' }; check.test(row)",
  ),
  'an override that is asked first': withOverride(
    'return row.note.trim()',
    'possible',
    'const suits = (_: Row) => false, row = { id: 1 }; if (suits(row)) check.test(row)',
  ),
  'an override whose own override reads too much': withOverride(
    'return false',
    'possible',
    'class Stricter extends Strict { override test(row: Noted) { return row.note.trim() } }',
  ),
}

const marksOf = (source) =>
  source.split('\n').flatMap((text, at) => {
    const mark = text.match(/\/\/ (reached|possible|none)$/)?.[1]
    return mark ? [`${at + 1} ${mark}`] : []
  })

test('the compiler accepts every program', () => {
  const files = Object.values(PROGRAMS).map((source, at) => [`${at}.ts`, `${source}\nexport {}`])
  assert.deepEqual(compile(7, folderWith(Object.fromEntries(files))), [])
})

test('without strictNullChecks, a property that may be missing is still relied on', () => {
  const source = withOverride('return row.note.trim()', 'reached')
  const { diagnostics } = checkVariance(source, { compilerOptions: { strictNullChecks: false } })
  assert.deepEqual(
    diagnostics.map(({ evidence }) => evidence),
    ['reached'],
  )
})

for (const [name, text] of Object.entries(PROGRAMS)) {
  test(name, () => {
    const [source, marks] = [`${text}\nexport {}`, marksOf(text)]
    const { diagnostics } = checkVariance(source, { rules: { 'unsound-widening': 'warn' } })
    // An override is reported where it is written, and again as a widening wherever an instance goes into the base
    // type.
    const own = diagnostics.filter(({ code }) => code !== 'unsound-widening' || !/override (test|show)/.test(source))
    assert.deepEqual(
      own.map(({ line, evidence }) => `${line} ${evidence}`),
      marks,
    )
    for (const { evidence, path } of own) assert.equal(path !== undefined, evidence === 'reached')
    if (marks.some((it) => it.endsWith('reached'))) assert.throws(() => execute(source), TypeError)
    else if (!marks.some((it) => it.endsWith('possible'))) execute(source)
  })
}
