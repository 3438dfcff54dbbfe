// The cures that only `ts-variance cure` looks for, which are chains of different edits, and edits that it must not make.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { installCompiler } from '../support/compiler.mjs'
import { folderWith } from '../support/folder.mjs'
import { cli, node } from '../support/process.mjs'
import { TSC } from '../support/typescript.mjs'

const compilerOptions = {
  strict: true,
  noEmit: true,
  target: 'es2023',
  lib: ['es2023'],
  module: 'preserve',
  types: [],
  jsx: 'preserve',
}
const CELL = `export interface Cell<Value> { readonly get: () => Value; readonly set: (value: Value) => void }
export declare function cell<Value>(value: Value): Cell<Value>\n`
const IMPORT = "import { cell, type Cell } from './cell'\n"

const project = (files) => folderWith({ 'tsconfig.json': { compilerOptions }, 'cell.ts': CELL, ...files })
const compile = (folder) => node([TSC[7], '--pretty', 'false'], { cwd: folder.root }).stdout

/** Each has the files, and for some of them what must be in the cured text. */
const CURED = {
  'a class gets a type parameter, and so do the class that extends it and the function that makes one': [
    {
      'undo.ts': `${IMPORT}export class Undo {
  private saved: unknown[] = []
  constructor(protected target: Cell<unknown>) {}
  save() { this.saved.push(this.target.get()) }
  restore() { for (const it of this.saved) this.target.set(it) }
}
export class Eager extends Undo { constructor(target: Cell<unknown>) { super(target); this.save() } }\n`,
      'main.ts': `${IMPORT}import { Eager } from './undo'
function track(target: Cell<unknown>) { return new Eager(target) }
track(cell(1)).restore()\ntrack(cell('')).restore()\n`,
    },
    {
      'undo.ts': ['class Undo<Value = unknown>', 'saved: Value[]', 'class Eager<Value = unknown> extends Undo<Value>'],
      'main.ts': ['function track<Value>(target: Cell<Value>)'],
    },
  ],
  'an interface in another file gets a type parameter, which its function passes on': [
    {
      'options.ts':
        "import type { Cell } from './cell'\nexport interface Options { target: Cell<unknown>; times: number }\n",
      'main.ts': `${IMPORT}import type { Options } from './options'
function touch(options: Options) { options.target.set(options.target.get()) }
export function refresh<Row>(row: Cell<Row>, name: Cell<string>) { touch({ target: row, times: 1 }); touch({ target: name, times: 2 }) }\n`,
    },
    { 'options.ts': ['Options<Row = unknown> { target: Cell<Row>;'], 'main.ts': ['touch<Row>(options: Options<Row>)'] },
  ],
  'two parameters share the new type parameters, which keep their names and constraints': [
    {
      'main.ts': `interface Query<Data, Fault, Key extends string> { key: Key; data: Data; fail: (fault: Fault, key: Key) => Fault }
interface Rules<Data, Fault, Key extends string> { allows: (query: Query<Data, Fault, Key>) => boolean }
function isDue(query: Query<unknown, unknown, string>, rules: Rules<unknown, unknown, string>) { return rules.allows(query) }
export function check<Data, Fault, Key extends string>(query: Query<Data, Fault, Key>, rules: Rules<Data, Fault, Key>) {
  return isDue(query, rules)
}\n`,
    },
    {
      'main.ts': [
        'isDue<Data, Fault, Key extends string>(query: Query<Data, Fault, Key>, rules: Rules<Data, Fault, Key>)',
      ],
    },
  ],
  'a type argument that was left out is given the type parameter that is in scope': [
    {
      'main.ts': `interface Props<Row = unknown> { render: (row: Cell<Row>) => string }\n${IMPORT}
export function view<Row>(props: Props, row: Cell<Row>) { const { render } = props; return render(row) }\n`,
    },
    { 'main.ts': ['view<Row>(props: Props<Row>,', 'render: (row: Cell<Row>) => string'] },
  ],
  'an alias that fixes the argument is replaced where it is used': [
    {
      'any.ts':
        "import type { Cell } from './cell'\nexport type SomeCell = Cell<unknown>\nexport const clear = (it: SomeCell) => it.set(null)\n",
      'main.ts': `${IMPORT}import type { SomeCell } from './any'
const touch = (it: SomeCell) => it.set(it.get())\ntouch(cell(1))\ntouch(cell(''))\n`,
    },
    { 'any.ts': ['SomeCell = Cell<unknown>'], 'main.ts': ['<Value>(it: Cell<Value>)'] },
  ],
  'a result is declared with the type of the member that it goes to': [
    {
      'theme.d.ts': `interface Styles<Theme> { root?: (theme: Theme) => string }
export interface Theme { styles: Styles<{ name: string }> }
export interface Options { styles: Styles<{ name: string; dark: boolean }> }\nexport {}\n`,
      'main.ts': `import type { Options, Theme } from './theme'
const styles = (): Options['styles'] => ({ root: (theme) => theme.name })
export function apply(theme: Theme) { theme.styles = styles() }\n`,
    },
    { 'main.ts': ["styles = (): Theme['styles'] =>"] },
  ],
}

for (const [name, [files, expected]] of Object.entries(CURED)) {
  test(name, () => {
    const folder = project(files)
    assert.match(compile(folder), /error TS/)
    const { status, stdout } = cli(folder, ['cure', '--write'])
    assert.deepEqual([status, compile(folder)], [0, ''], stdout)
    for (const [file, parts] of Object.entries(expected)) {
      for (const part of parts) assert.ok(folder.read(file).includes(part), `${part} is not in:\n${folder.read(file)}`)
    }
  })
}

/** Each has an edit that would silence its error, and that would hide a fault or make a new error. */
const LEFT = {
  'a member of an interface is not given a type that nothing has checked': `interface Codec<T> { write: (value: T) => string; read: (text: string) => T }
interface Service { [name: string]: Codec<unknown> }
export interface Users extends Service { find: Codec<{ id: number }> }
export const call = (service: Service) => service.find.write(null)\n`,
  'an optional input is not left out, to come back where the value is passed on': `interface Hooks<T> { name: string; done?: (value: T) => void }
function run(hooks: Hooks<unknown>) { hooks.done?.(null) }
function start(hooks: Hooks<unknown>) { run(hooks) }
declare const hooks: Hooks<string>\nstart(hooks)\n`,
  'a member that a literal has is not left out': `interface Sink<T> { next: (value: T) => void; close: () => void }
declare function drain(sink: Partial<Sink<unknown>>): void
export function watch<T>(next: (value: T) => void) { const sink: Partial<Sink<T>> = { next }; drain(sink); return sink }\n`,
  'a type parameter does not come to stand for an `any`': `${IMPORT}declare const parsed: any
function load(target: Cell<unknown>) { const value: unknown = parsed; target.set(value) }\nload(cell(1))\nload(cell(''))\n`,
}

for (const [name, text] of Object.entries(LEFT)) {
  test(name, () => {
    const folder = project({ 'main.ts': text })
    assert.deepEqual([cli(folder, ['cure', '--write']).status, folder.read('main.ts')], [1, text])
  })
}

test('a cure does not write out an `any` that is in the type of a value', () => {
  const text = `${IMPORT}declare const source: Cell<{ id: any }>\nexport const held: Cell<unknown> = source\nheld.set(held.get())\n`
  const folder = project({ 'main.ts': text })
  cli(folder, ['cure', '--write'])
  assert.equal(folder.read('main.ts').split('any').length, 2)
})

test("the compiler's error at a JSX attribute is cured, also inside another element", () => {
  const folder = project({
    'main.tsx': `${IMPORT}declare global { namespace JSX { interface Element {} interface IntrinsicElements { p: {} } } }
const Field = (props: { target: Cell<unknown> }) => { props.target.set(props.target.get()); return <p /> }
export const form = <p><p /><Field target={cell(1) as Cell<number>} /></p>\n`,
  })
  installCompiler(folder, 7)
  const { status, stdout } = cli(folder, ['cure', '--write'])
  assert.match(stdout, /ended 1 of 1 error/)
  assert.deepEqual([status, compile(folder)], [0, ''])
})
