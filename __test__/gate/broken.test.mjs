// Breaks that are no change of variance, as `diff` and as a baseline find them. The compiler checks each witness.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import {
  assertWitnesses,
  BASELINE,
  BODY,
  diff,
  GET,
  library,
  provenBreaks,
  PUT,
  reportOf,
  typesOf,
  under,
  versions,
} from './support.mjs'

const mapped = (annotation) =>
  `export interface Form<${annotation} T> { readonly fields: { readonly [P in keyof T]-?: T[P] }; readonly names: { [P in keyof T]-?: P }[keyof T][] }`

/** The old text, the new text, and the breaks as `kind type parameter-or-member`. */
const BREAKS = [
  [mapped(''), mapped('in out'), 'argument Form T'],
  [
    'export type Context<P> = { readonly param: P }',
    'export type Context<P> = [P] extends [never] ? { readonly param?: unknown } : { readonly param: P }',
    'argument Context P',
  ],
  [
    'export interface Reply<Server extends { port: number }, Body = unknown> { server: Server; body: Body }',
    'export interface Reply<Body, Server extends { port: number } = { port: number }> { server: Server; body: Body }',
    'constraint Reply Server',
  ],
  [
    'export interface Pair<A, B> { first(): A; second(): B }',
    'export interface Pair<B, A> { first(): A; second(): B }',
    'order Pair A',
  ],
  ['export type Id<T> = { id: T }', 'export type Id<T extends string | number> = { id: T }', 'constraint Id T'],
  ['export type Row<T = string> = { row: T }', 'export type Row<T> = { row: T }', 'arity Row T'],
  ['export type Cut<T, U> = { cut: T }', 'export type Cut<T> = { cut: T }', 'arity Cut'],
  ['export type Fault<E = any> = { error: E }', 'export type Fault<E = Error> = { error: E }', 'default Fault E'],
  [
    'export interface Logger { write(level: any, line?: string | Error): void }',
    'export interface Logger { write: (level: any, line?: string | Error) => void }',
    'method Logger write',
  ],
  [
    'declare class Secret { private key }\nexport declare class Vault { open(secret: Secret): void }',
    'declare class Secret { private key }\nexport declare class Vault { open: (secret: Secret) => void }',
    'method Vault open',
  ],
  [`export declare function atom<T>(value: T): ${BODY}`, undefined, 'argument atom() T'],
  [`export declare const load: <T>(key: string) => Promise<${BODY}>`, undefined, 'argument load() T'],
  [`export declare class Db { select<T>(): ${BODY} }`, undefined, 'argument Db.select() T'],
  [
    `export declare function on<T>(listener: (event: ${BODY}) => void): void`,
    undefined,
    'argument on(#1) T',
    'argument on(#1)(#1) T',
  ],
  [`export declare function curry(): <T>(value: T) => ${BODY}`, undefined, 'argument curry()() T'],
  [
    `export interface Reads<T> { ${GET} }\nexport interface Writes<T> { ${GET}; ${PUT} }\nexport declare function make<T>(): Reads<T>`,
    `export interface Reads<T> { ${GET} }\nexport interface Writes<T> { ${GET}; ${PUT} }\nexport declare function make<T>(): Writes<T>`,
    'argument make() T',
  ],
]
const textOf = (side) => library([...BREAKS.map((texts) => texts[side] ?? texts[0]), 'export {}'].join('\n'))
const EXPECTED = BREAKS.flatMap(([, , ...breaks]) => breaks).sort()

function summarise(diagnostics) {
  const show = ({ kind, type, parameter, member }) => [kind, type, parameter ?? member ?? []].flat().join(' ')
  return diagnostics.map(({ broken, message }) => (broken ? show(broken) : message)).sort()
}

/** A checkout of the old version, with its baseline written, to which the new version has then been applied. */
function checkout(folder, more = {}) {
  const read = (side) => library(folder.read(`${side}/node_modules/lib/index.d.ts`))
  const project = folderWith({ 'tsconfig.json': { compilerOptions: { strict: true } }, ...read('old'), ...more })
  assert.equal(cli(project, ['--update-baseline']).status, 0)
  assert.deepEqual(check(project), [])
  return project.write(read('new'))
}

const check = (project, ...args) => reportOf(cli(project, ['--baseline', BASELINE, '-f', 'json', ...args])).diagnostics

test('diff finds each kind of break, with a witness', () => {
  const folder = versions(textOf(0), textOf(1))
  const { diagnostics } = reportOf(diff(folder, '-f', 'json'))
  assert.deepEqual(summarise(diagnostics), EXPECTED)
  assert.ok(diagnostics.every(({ code, severity }) => code === 'assignment-broken' && severity === 'error'))
  assertWitnesses(folder, diagnostics)
})

test('a baseline finds the same, and an update accepts them', () => {
  const folder = versions(textOf(0), textOf(1))
  const project = checkout(folder)
  const diagnostics = check(project)
  assert.deepEqual(summarise(diagnostics), EXPECTED)
  assertWitnesses(folder, diagnostics)
  cli(project, ['--update-baseline'])
  assert.deepEqual(check(project), [])
})

test('without entry points, diff finds them in each file', () => {
  const files = (side) => Object.entries({ 'a.d.ts': BREAKS[1][side], 'b/c.d.ts': BREAKS[8][side] })
  const folder = folderWith({ ...under('old', files(0)), ...under('new', files(1)) })
  const { diagnostics } = reportOf(cli(folder, ['diff', 'old', 'new', '-f', 'json']))
  assert.deepEqual(summarise(diagnostics), ['argument Context P', 'method Logger write'])
  assertWitnesses(folder, diagnostics)
})

test('a result that starts to depend on a type parameter is a break', () => {
  const text = (result) => library(`export declare function key<T>(): ${result}`)
  assert.deepEqual(provenBreaks(text('{ id: string }'), text('{ id: string; type?: T }')), ['key()'])
})

test('changes that break no assignment between instances are not reported', () => {
  const changes = [
    ['export interface Gone<T> { item: T }\nexport declare function gone<T>(): { item: T }', ''],
    ['export type Loose<T extends string> = { item: T }', 'export type Loose<T = string, U = T> = { item: T }'],
    ['export type Renamed<A, B> = { a: A; b: B }', 'export type Renamed<X, Y> = { a: X; b: Y }'],
    ['export interface Member<A, B> { a: A; b: B }', 'export interface Member<A, B> { a: A[]; b: B; c: 1 }'],
    ['export interface Retyped { on(name: string): void }', 'export interface Retyped { on(name: number): void }'],
    ['export interface Kinder { on: (name: string) => void }', 'export interface Kinder { on(name: string): void }'],
    ['export interface Empty { run(): void }', 'export interface Empty { run: () => void }'],
    ['export declare function pick<T>(): { item: T }', 'export declare function pick<T extends object>(): { item: T }'],
    ['export declare function more<T>(): { a: T }', 'export declare function more<T>(b: 1): { a: T; b(value: T): 1 }'],
  ]
  const folder = versions(...[0, 1].map((side) => library(changes.map((texts) => texts[side]).join('\n'))))
  assert.deepEqual(reportOf(diff(folder, '-f', 'json')).diagnostics, [])
  const { diagnostics, stale } = reportOf(cli(checkout(folder), ['--baseline', BASELINE, '-f', 'json']))
  assert.deepEqual([diagnostics, stale.map(({ entry }) => entry)], [[], ['Gone from lib', 'gone() from lib']])
})

test('a change of variance is reported once, and not again for what hands the type out', () => {
  const folder = versions(
    library(`export type Box<T = string> = ${BODY}
      export declare function box<T>(): Box<T>
      export declare function boxes<T>(): { all: Box<T>[] }`),
  )
  for (const diagnostics of [reportOf(diff(folder, '-f', 'json')).diagnostics, check(checkout(folder))]) {
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      ['variance-changed'],
    )
  }
})

test('the rule has the level of `variance-changed`, unless it has its own', () => {
  const folder = versions(library(BREAKS[8][0]), library(BREAKS[8][1]))
  const project = checkout(folder)
  for (const [rules, expected] of [
    [['variance-changed=off'], []],
    [['variance-changed=warn'], ['warning']],
    [['variance-changed=off', 'assignment-broken=error'], ['error']],
    [['assignment-broken=off'], []],
  ]) {
    const args = rules.flatMap((rule) => ['--rule', rule])
    for (const found of [reportOf(diff(folder, '-f', 'json', ...args)).diagnostics, check(project, ...args)]) {
      assert.deepEqual(
        found.map(({ severity }) => severity),
        expected,
        rules.join(),
      )
    }
  }
})

test('a private member of the source breaks nothing, however deep it is', () => {
  const source = (member) => ({
    'package.json': { name: 'lib', types: 'index.ts' },
    'index.ts': `class Cell<T> { declare readonly get: () => T; ${member} }
      export interface Shelf<T> { cell: Cell<T> }
      export function make<T>() { return { cell: new Cell<T>() } }`,
  })
  const built = library(`declare class Cell<T> { ${GET} }
    export interface Shelf<T> { cell: Cell<T> }
    export declare function make<T>(): { cell: Cell<T> }
    export {}`)
  const errors = (member) => {
    const folder = folderWith({
      ...under('old', Object.entries(built)),
      ...under('new', Object.entries(source(member))),
    })
    const { diagnostics } = reportOf(cli(folder, ['diff', 'old', 'new', '-f', 'json']))
    return typesOf(diagnostics.filter(({ severity }) => severity === 'error'))
  }
  assert.deepEqual(errors(`private declare ${PUT}`), [])
  assert.deepEqual(errors(`declare ${PUT}`), ['Cell', 'Shelf'])
})

test('a baseline records assignments as users compile them, and follows a renamed package', () => {
  const text = (body) => `export interface Model { id: number }\nexport interface Box<T extends Model> ${body}`
  const folder = versions(library(text(BODY)))
  const loose = { 'tsconfig.json': { compilerOptions: { strict: false } } }
  const project = checkout(folder, loose)
  assert.deepEqual(summarise(check(project)), ['argument Box T'])
  assertWitnesses(folder, check(project))
  project.write({ 'package.json': { name: 'renamed', types: 'index.d.ts' } })
  assert.match(check(project)[0].witness, /from 'renamed'[^]*import\('renamed'\)/)
})

test('the entries of unchecked files are kept, and a damaged one is named', () => {
  const project = folderWith({
    'tsconfig.json': { compilerOptions: { strict: true } },
    ...library("export * from './a'\nexport * from './b'"),
    'a.d.ts': BREAKS[8][0],
    'b.d.ts': `${BREAKS[4][0]}\nexport type Road<T extends 'here to there'> = { road: T }`,
  })
  cli(project, ['--update-baseline'])
  const recorded = project.read(BASELINE)
  assert.deepEqual(JSON.parse(recorded).assignments['a.d.ts'], {
    'Logger from lib': ["method write: (level: any, line: string) => any to Logger['write']"],
  })
  cli(project.write({ 'a.d.ts': BREAKS[8][1] }), ['--update-baseline', 'b.d.ts'])
  assert.equal(project.read(BASELINE), recorded)
  assert.deepEqual([check(project, 'b.d.ts'), summarise(check(project, 'a.d.ts'))], [[], ['method Logger write']])
  const { status, stderr } = cli(project.write({ [BASELINE]: recorded.replace('method write', 'what') }), [
    '--baseline',
    BASELINE,
  ])
  assert.equal(status, 2)
  assert.match(stderr, /`what: .*is not of the form/)
})

test('a baseline without assignments guards the variances, and gets them in an update', () => {
  const project = checkout(
    versions(
      library(`${BREAKS[8][0]}\nexport interface Box<T> ${BODY}`),
      library(`${BREAKS[8][1]}\nexport interface Box<T> ${BODY}`),
    ),
  )
  project.write({ [BASELINE]: { ...JSON.parse(project.read(BASELINE)), assignments: undefined } })
  assert.deepEqual(
    check(project).map(({ code }) => code),
    ['variance-changed'],
  )
  cli(project, ['--update-baseline'])
  const { version, assignments } = JSON.parse(project.read(BASELINE))
  assert.deepEqual([version, assignments], [2, { 'index.d.ts': { 'Box from lib': ['form: Box<unknown>'] } }])
})

test('an object with too many routes, or a type that is too costly, ends the search and not the run', () => {
  const keys = Array.from({ length: 300 }, (_, index) => `k${index}`)
  const text = `export declare const maze: { ${keys.map((key) => `${key}: Maze`).join('; ')} }
    type Maze = typeof maze
    type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
    export type Wide<T> = T extends unknown ? { [K in \`\${Digit}\${Digit}\${Digit}\${Digit}\`]: { key: K; item: T } } : never
    export {}`
  const { status, stdout } = diff(versions(library(text)))
  assert.equal(status, 0)
  assert.match(stdout, /A limit on work cut short the search for witnesses in `Wide`/)
})
