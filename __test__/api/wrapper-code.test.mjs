// The native form of `contravariantWrapper`: the code that it writes is compiled under `strict`, then run.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { contravariantWrapper } from 'ts-variance'
import { usage } from '../support/errors.mjs'
import { folderWith } from '../support/folder.mjs'
import { compile, execute, VERSIONS } from '../support/typescript.mjs'

const source = `
export interface Animal { name: string }
export interface Dog extends Animal { breed: string }
export interface Cat extends Animal { lives: number }
export type Handler<T> = (event: T) => string
export interface Shelter { admit(animal: Animal): string }
export declare function walk(dog: Dog): string
`

const analyse = (from, to) => contravariantWrapper({ source, from, to })
const relationsOf = ({ parameters }) => parameters.map(({ relation }) => relation)

/** `received` is what `fn` gets for the arguments 'a', 'b' and so on, where narrower number n appends n. */
const WRAPPABLE = [
  { from: '(a: Animal) => string', to: '(a: Animal) => string', relations: ['same'], received: ['a'] },
  { from: '(a: Animal) => Dog', to: '(d: Dog) => Animal', relations: ['wider'], received: ['a'] },
  { from: '(d: Dog) => string', to: '(a: Animal) => string', relations: ['narrower'], received: ['a0'] },
  { from: '(d: Dog) => string', to: '(c: Cat) => string', relations: ['unrelated'], received: ['a0'] },
  { from: 'Handler<Dog>', to: 'Handler<Animal>', relations: ['narrower'], received: ['a0'] },
  { from: 'typeof walk', to: "Shelter['admit']", relations: ['narrower'], received: ['a0'] },
  {
    from: '(first: Dog, count: number, any: Animal, last: Cat) => void',
    to: '(first: Animal, count: number, any: Dog, last: Animal) => void',
    relations: ['narrower', 'same', 'wider', 'narrower'],
    received: ['a0', 'b', 'c', 'd1'],
  },
  { from: '(d: Dog) => void // dogs', to: '(a: Animal) => void // all', received: ['a0'] },
  { from: '(n: number) => void', to: '(n?: number) => void', relations: ['narrower'], received: ['a0'] },
  { from: '(d?: Dog) => void', to: '(a?: Animal) => void', relations: ['narrower'], received: ['a0'] },
  { from: '(fn: Dog, wrap: Dog) => void', to: '(fn: Animal, wrap: Dog) => void', received: ['a0', 'b'] },
  { from: '({ breed }: Dog) => void', to: '({ name }: Animal) => void', received: ['a0'] },
  { from: '(...all: Animal[]) => void', to: '(...all: Dog[]) => void', received: ['a', 'b', 'c'] },
  { from: '(...all: Dog[]) => void', to: '(one: Animal, two: Dog) => void', received: ['a0', 'b'] },
  { from: '(...all: [Dog, number]) => void', to: '(...all: [Animal, number]) => void', received: ['a0', 'b'] },
  { from: '(this: Animal, d: Dog) => void', to: '(this: Dog, a: Animal) => void', received: ['a0'] },
  { from: '<T>(value: T) => T', to: '(d: Dog) => Dog', received: ['a'] },
  { from: '<T>(value: T, d: Dog) => T', to: '<T>(value: T, a: Animal) => T', received: ['a', 'b0'] },
  { from: '(d: Dog) => Promise<Dog>', to: '(a: Animal) => Promise<Animal>', received: ['a0'] },
  { from: '(visit: (a: Dog) => void) => void', to: '(visit: (a: Animal) => void) => void', received: ['a'] },
]

for (const { from, to, relations, received } of WRAPPABLE) {
  test(`wraps ${from} as ${to}`, () => {
    const analysis = analyse(from, to)
    if (relations) assert.deepEqual(relationsOf(analysis), relations)
    const narrowers = received.filter((value) => value.length > 1).map((_, n) => (value) => value + n)
    assert.equal(analysis.sound, narrowers.length === 0)
    const { wrap } = execute(analysis.code)
    assert.equal(wrap.length, 1 + narrowers.length)
    const wrapped = wrap((...args) => args, ...narrowers)
    assert.deepEqual(wrapped(...received.map((value) => value[0])), received)
  })
}

for (const version of VERSIONS) {
  test(`TypeScript ${version} compiles each wrapper, and finds that it takes a \`from\` and gives a \`to\``, () => {
    const files = WRAPPABLE.map(({ from, to }, index) => {
      const { code } = analyse(from, to)
      assert.doesNotMatch(code, /\bas\s|:\s*any\b|@ts-/)
      const proof = `declare const given: ${from}
        export const taken: Parameters<typeof wrap>[0] = given
        declare const result: ReturnType<typeof wrap>
        export const wanted: ${to}
          = result`
      return [`case${index}.ts`, `${source}\n${code}\n${proof}`]
    })
    assert.deepEqual(compile(version, folderWith(Object.fromEntries(files))), [])
  })
}

/** Sources that use the names that a wrapper would like to, each with a `from` and the name that the wrapper gets. */
const CLASHES = [
  ['declare function fn(x: number): void', 'typeof fn', 'wrap'],
  [
    'declare function fn(x: number): void\ndeclare const fn_: number',
    '(x: typeof fn_) => ReturnType<typeof fn>',
    'wrap',
  ],
  ['declare const narrow0: { run(x: number): void }', 'typeof narrow0.run', 'wrap'],
  ['declare function input(x: { id: number }): void', 'typeof input', 'wrap'],
  ['declare function arg0(x: number): void', 'typeof arg0', 'wrap'],
  ['declare const Object: 1\ndeclare function wrapper(x: number): void', 'typeof wrapper', 'wrap'],
  ['export function wrap(x: number) {}', 'typeof wrap', 'wrap_'],
  ["import { walk as wrap } from './other'", 'typeof wrap', 'wrap_'],
  ['function own(x: number) {}\nexport { own as wrap }', 'typeof own', 'wrap_'],
  ['export type Parameters = { id: number }[]', '(x: Parameters[]) => void', 'wrap'],
  ['interface Id { id: 1 }\n// wrap fn\ndeclare function over(x: Id): void', 'typeof over', 'wrap'],
]

for (const version of VERSIONS) {
  test(`TypeScript ${version} compiles a wrapper whatever names its source uses`, () => {
    const folder = folderWith({ 'other.ts': source })
    CLASHES.forEach(([source, from, name], index) => {
      const { code } = contravariantWrapper({ cwd: folder.root, source, from, to: '(x: unknown) => void' })
      assert.ok(code.startsWith(`export function ${name}(`), code)
      folder.write({ [`case${index}.ts`]: `${source}\n${code}\n${name}(null! as ${from}, () => null!)` })
    })
    assert.deepEqual(compile(version, folder), [])
  })
}

test('a function that takes a type that is not known is not called sound', () => {
  const query = { source: "import type { Id } from 'absent'", from: '(id: Id) => void', to: '(id: number) => void' }
  const { sound, approximate } = contravariantWrapper(query)
  assert.deepEqual({ sound, approximate }, { sound: false, approximate: true })
})

test('the written wrapper keeps `this`, and lets the error of a narrower through', () => {
  const { wrap } = execute(analyse('(this: Animal, d: Dog) => string', '(this: Animal, a: Animal) => string').code)
  const toDog = (animal) => (animal.breed ? animal : assert.fail(new TypeError('not a dog')))
  const wrapped = wrap(function (dog) {
    return `${this.name} meets a ${dog.breed}`
  }, toDog)
  assert.equal(wrapped.call({ name: 'Pip' }, { breed: 'pug' }), 'Pip meets a pug')
  assert.throws(() => wrapped.call({ name: 'Pip' }, { lives: 9 }), /not a dog/)
})

test('the written wrapper has the `length` of its function', () => {
  const { wrap } = execute(
    analyse('(d: Dog, done?: () => void) => void', '(a: Animal, done?: () => void) => void').code,
  )
  const functions = [() => {}, (dog, done = () => dog) => done(), (dog, done) => done(dog)]
  assert.deepEqual(
    functions.map((fn) => wrap(fn, Object).length),
    [0, 1, 2],
  )
})

test('a method slot accepts a narrower function, which is not sound', () => {
  const { assignable, sound, holes, reason } = analyse('typeof walk', "Shelter['admit']")
  assert.deepEqual({ assignable, sound, holes }, { assignable: true, sound: false, holes: ['method'] })
  assert.notDeepEqual(reason, [])
})

test('no code is written where narrowing the inputs cannot help', () => {
  for (const [from, to] of [
    ['(a: Animal) => Animal', '(a: Animal) => Dog'],
    ['(a: Animal, extra: number) => void', '(a: Animal) => void'],
  ]) {
    const { assignable, code } = analyse(from, to)
    assert.deepEqual({ assignable, code }, { assignable: false, code: undefined }, from)
  }
})

test('a type that is no function is a wrong call, and is named', () => {
  assert.throws(() => analyse('Dog', '() => void'), usage(/`from`.*function/))
  assert.throws(() => analyse('() => void', 'string'), usage(/`to`.*function/))
})
