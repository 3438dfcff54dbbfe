import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkAssignable } from 'ts-variance'
import { usage } from '../support/errors.mjs'
import { folderWith } from '../support/folder.mjs'
import { compile, VERSIONS } from '../support/typescript.mjs'

const source = `
export interface Animal { name: string }
export interface Dog extends Animal { breed: string }
export interface Listener<T> { notify(event: T): void }
export interface Handler<T> { readonly notify: (event: T) => void }
export interface Cell<T> { value: T }
export interface Frozen<T> { readonly value: T }
export interface Label<T> { readonly kind: T extends Dog ? 'dog' : 'other' }
export interface App<T> { readonly parts: { readonly on: Handler<T> } }
`

const ask = (from, to, options) => checkAssignable({ source, from, to, ...options })

/** `from`, `to`, and `sound`, `refused` or the holes. Last, where it differs, the same without `strictFunctionTypes`. */
const CASES = [
  ['Dog', 'Animal', 'sound'],
  ['Animal', 'Dog', 'refused'],
  ['Handler<Animal>', 'Handler<Dog>', 'sound'],
  ['Handler<Dog>', 'Handler<Animal>', 'refused', 'method'],
  ['(dog: Dog) => void', '(animal: Animal) => void', 'refused', 'method'],
  ['(dog: Dog) => void', '(count: number) => void', 'refused'],
  ['Listener<Animal>', 'Listener<Dog>', 'sound'],
  ['Listener<Dog>', 'Listener<Animal>', 'method'],
  ['{ run(times: number): void }', '{ run(times?: number): void }', 'method'],
  ['Cell<Dog>', 'Cell<Animal>', 'write'],
  ['Cell<Dog>', 'Frozen<Animal>', 'sound'],
  ['Dog[]', 'Animal[]', 'write'],
  ['[Dog]', '[Animal]', 'write'],
  ['Dog[]', 'readonly Animal[]', 'sound'],
  ['Record<string, Dog>', 'Record<string, Animal>', 'write'],
  ['Map<string, Dog>', 'Map<string, Animal>', 'write'],
  ['Set<Dog>', 'ReadonlySet<Animal>', 'sound'],
  ['Promise<Dog>', 'Promise<Animal>', 'sound'],
  ['Dog[]', 'Iterable<Animal>', 'sound'],
  ['Map<string, Dog>', 'ReadonlyMap<string, Animal>', 'sound'],
  ['Generator<Dog, void, undefined>', 'Iterable<Animal, void, undefined>', 'sound'],
  ['Cell<Dog>[]', 'Iterable<Cell<Animal>>', 'write'],
  ['Set<Listener<Dog>>', 'ReadonlySet<Listener<Animal>>', 'method'],
  ['Promise<Dog[]>', 'PromiseLike<Animal[]>', 'write'],
  ['Set<any>', 'Iterable<Dog>', 'any'],
  ['any', 'Dog', 'any'],
  ['Dog', 'any', 'sound'],
  ['any', 'unknown', 'sound'],
  ['any', 'never', 'refused'],
  ['Frozen<any>', 'Frozen<Dog>', 'any'],
  ['Handler<Dog>', 'Handler<any>', 'any', 'method,any'],
  ['Label<Dog>', 'Label<Animal>', 'conditional'],
  ['Label<Animal>', 'Label<Dog>', 'conditional'],
  ['Cell<Dog> & Listener<Dog>', 'Cell<Animal> & Listener<Animal>', 'method,write'],
]

for (const strictFunctionTypes of [true, false]) {
  const cases = CASES.map(([from, to, strict, loose = strict]) => [from, to, strictFunctionTypes ? strict : loose])

  test(`verdicts and holes, with strictFunctionTypes: ${strictFunctionTypes}`, () => {
    for (const [from, to, expected] of cases) {
      const { reason, ...verdict } = ask(from, to, { compilerOptions: { strictFunctionTypes } })
      const [assignable, sound] = [expected !== 'refused', expected === 'sound']
      const holes = assignable && !sound ? expected.split(',') : []
      assert.deepEqual(verdict, { assignable, sound, approximate: false, holes }, `${from} to ${to}`)
      assert.equal(reason.length === 0, sound, `${from} to ${to}`)
    }
  })

  for (const version of VERSIONS) {
    test(`TypeScript ${version} refuses the same, with strictFunctionTypes: ${strictFunctionTypes}`, () => {
      const lines = cases.map(([from, to], n) => `declare const from${n}: ${from}; const to${n}: ${to} = from${n}`)
      const errors = compile(version, folderWith({ 'a.ts': lines.join('\n') + source }), { strictFunctionTypes })
      assert.deepEqual(
        errors.map(({ line }) => cases[line - 1]),
        cases.filter(([, , expected]) => expected === 'refused'),
      )
    })
  }
}

test('`reason` is the path to the deciding member, then one sentence', () => {
  for (const [from, to, path, sentence] of [
    ['string', 'number', [], /`string` is not assignable to `number`/],
    ['App<Dog>', 'App<Animal>', ['parts', 'on', 'notify', 'event', 'breed'], /`breed` is missing/],
    ['Listener<string>', 'Listener<string | null>', ['notify', 'event'], /`null` is not assignable to `string`/],
    ['Cell<1>', 'Cell<number>', ['value'], /`number` is not assignable to `1`/],
    ['Frozen<any>', 'Frozen<Dog>', ['value'], /`any` is taken for `Dog`/],
    ['Frozen<any>', 'Frozen<never>', ['value'], /`any` is not assignable to `never`/],
    ['Label<Dog>', 'Label<Animal>', ['kind'], /"dog".*"other"/],
    // Of a union, it follows the member that the value was meant for.
    ['{ ok: true; pet: Animal }', '{ ok: false } | { ok: true; pet: Dog }', ['pet', 'breed'], /`breed` is missing/],
    ['{ pet: Dog }', '{ error: 1 } | { pet: Animal }', ['pet', 'breed'], /`breed` is missing/],
    [
      'Frozen<Listener<Dog> | null>',
      'Frozen<null> | Frozen<Listener<Animal>>',
      ['value', 'notify', 'event', 'breed'],
      /missing/,
    ],
    ['{ tag: 1 | 2; pet: Dog }', '{ tag: 1 } | { tag: 2; pet: Animal }', ['pet', 'breed'], /`breed` is missing/],
  ]) {
    const { reason } = ask(from, to)
    assert.deepEqual(reason.slice(0, -1), path)
    assert.match(reason.at(-1), sentence)
  }
})

test('the types are read in the scope of a file, with its imports and its tsconfig', () => {
  const folder = folderWith({
    'tsconfig.json': { compilerOptions: { strict: true, strictFunctionTypes: false } },
    'types.ts': source,
    'main.ts': "import type { Dog as Hound, Handler } from './types'\ntype Own = { name: string }",
  })
  const query = { cwd: folder.root, filename: 'main.ts', from: 'Handler<Hound>', to: 'Handler<Own>' }
  assert.deepEqual(checkAssignable(query).holes, ['method'])
  assert.equal(checkAssignable({ ...query, compilerOptions: { strictFunctionTypes: true } }).assignable, false)
  const unsaved = folder.read('main.ts').replace('string }', 'string; breed: string }')
  assert.equal(checkAssignable({ ...query, source: unsaved }).sound, true)
  assert.equal(checkAssignable({ cwd: folder.root, from: "import('./types').Dog", to: '{ age: 1 }' }).assignable, false)
})

test('an answer that rests on an unresolved import is approximate, and is not called sound', () => {
  const query = { source: "import type { Gone } from './absent'\ntype Box = { item: Gone }", from: 'Box' }
  for (const types of [{ to: '{ item: string }' }, { from: 'Gone', to: 'number' }, { from: 'number', to: 'Gone' }]) {
    const { reason, ...verdict } = checkAssignable({ ...query, ...types })
    assert.deepEqual(verdict, { assignable: true, sound: false, approximate: true, holes: [] })
    assert.match(reason.at(-1), /not known/)
  }
})

test('a `from` or `to` that is not a type is a wrong call, and is named', () => {
  for (const text of ['', 'Dog |', '{ name: string', 'Dog); const x = (1', '1 + 1']) {
    assert.throws(() => ask(text, 'Dog'), usage(/^`from` /), text)
    assert.throws(() => ask('Dog', text), usage(/^`to` /), text)
  }
  assert.throws(() => ask('Cell<Dgo>', 'Dog'), usage(/in `from`, `Dgo` is not a type in scope/))
  assert.throws(() => ask('Dog', 'Cell'), usage(/in `to`, `Cell` has the wrong number of type arguments/))
  assert.throws(() => ask(1, 'Dog'), usage(/`from` and `to` must be/))
  assert.throws(() => ask('Dog', 'Dog', { sorce: '' }), usage(/did you mean `source`/))
  assert.throws(() => checkAssignable({ filename: 'absent.ts', from: '1', to: '1' }), usage(/absent\.ts/))
})
