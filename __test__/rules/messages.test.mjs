// Messages stay short whatever the types are, and still say what is wrong.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'

const WIDE = `{ ${Array.from({ length: 40 }, (_, index) => `aLongFieldName${index}: { value: string }`).join('; ')} }`
const NARROW = `${WIDE} & { extra: 1 }`
const only = (source) => {
  const { diagnostics } = checkVariance(source, { rules: { 'unsound-widening': 'warn' } })
  assert.equal(diagnostics.length, 1)
  return diagnostics[0]
}

for (const [code, source, named] of [
  [
    'variance-mismatch',
    `interface Form<T> { readonly reset: (values: T) => void }\nconst form: Form<${WIDE}> = null! as Form<${NARROW}>`,
    '`reset.values` is an input',
  ],
  ['variance-mismatch', `const take: (row: ${WIDE}) => void = (row: ${NARROW}) => {}`, 'for `row`'],
  [
    'unsound-override',
    `class A { take(row: ${WIDE}) {} }\nclass B extends A { take(row: ${NARROW}) { row.extra.toFixed() } }`,
    '`A.take`',
  ],
  [
    'unsound-assignment',
    `function pad(list: (${WIDE} | null)[]) { list.push(null) }\ndeclare const rows: ${WIDE}[]\npad(rows)`,
    '`pad` puts `null` in `rows`',
  ],
  ['unsound-widening', `declare const rows: (${NARROW})[]\nexport const all: ${WIDE}[] = rows`, '`[number]`'],
]) {
  test(`${code} on long types names ${named}`, () => {
    const { code: found, message, notes = [] } = only(source)
    assert.equal(found, code)
    assert.ok(message.length <= 240 && message.includes(named), message)
    assert.doesNotMatch(notes.join('\n'), /^in full/m)
  })
}

test('a note says how two shortened types differ', () => {
  const { notes } = only(`const take: (row: ${WIDE}) => void = null! as (row: ${NARROW}) => void`)
  assert.deepEqual(notes, ['the last two types differ in that `extra` is missing'])
})

test('a long path keeps its two ends', () => {
  const nested = (type) => `{ first: ${'{ readonly anotherLevel: '.repeat(12)}(last: ${type}) => void${' }'.repeat(13)}`
  const { message } = only(`type Deep<T> = ${nested('T')}\nconst deep: Deep<unknown> = null! as Deep<string>`)
  assert.match(message, /`first\.anotherLevel\.\.\.anotherLevel\.last` is an input/)
})

test('long names are cut in the middle, and a note has them whole', () => {
  const name = `Start${'𝒜'.repeat(200)}End`
  const { message, notes } = only(`let value: ${name}`)
  assert.ok(message.length <= 240 && message.isWellFormed())
  assert.match(message, /^`Start𝒜+\.\.\.𝒜+End` is not a type in scope/u)
  assert.ok(notes[0].includes(name))
})

const shown = (type, declarations = '') =>
  only(`${declarations}\nconst take: (it: unknown) => void = (it: ${type}) => {}`).message.split('`')[1]

test('one `...` stands for all the members that are left out', () => {
  const box = (inner) => `Box<Box<Box<Box<${inner}>>>>`
  const types = 'interface Box<T> { item: T } interface A { a: 1 } interface B { b: 1 }'
  assert.equal(shown(box('A & B'), types), box('...'))
  assert.equal(shown(box('A | B | 1'), types), box('1 | ...'))
  assert.equal(shown('Box<Box<Box<(string & A) | 1>>>', types), 'Box<Box<Box<1 | (string & ...)>>>')
})

test('a union member that no value can have is not shown', () => {
  assert.equal(shown("({ kind: 'a' } | { kind: 'b' }) & { kind: 'a' }"), '{ kind: "a" } & { kind: "a" }')
  assert.equal(shown("('a' | 'b' | (() => void)) & ('a' | 'b')"), '"a" | "b"')
  assert.equal(shown("'a' | (string & {})"), '"a" | string & {}')
})

test('the finding points at the member that decides, however it is reached', () => {
  const many = Array.from({ length: 30 }, (_, index) => `field${index} = ${index}`).join('; ')
  const { diagnostics } = checkVariance(`class Store<T extends Entity> { ${many}
    add = (item: T) => {} }
    declare class Entity { store: Store<Entity> }
    declare class Note extends Entity { store: Store<Note>; text: string }
    export const holder: { readonly entity: Entity } = null! as { readonly entity: Note }`)
  assert.deepEqual(
    diagnostics.map(({ line, related, notes }) => [line, related[0].line, notes.at(-1)]),
    [4, 4, 5].map((line) => [line, 2, 'that is because `add.item` is an input']),
  )
})
