// JSX under both runtimes. The lines are marked as in cases.test.mjs.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { compile, VERSIONS } from '../support/typescript.mjs'

const NAMESPACE = `export namespace JSX {
  export interface Element { readonly type: unknown }
  export interface ElementAttributesProperty { props: {} }
  export interface ElementChildrenAttribute { children: {} }
  export interface IntrinsicAttributes { key?: string }
  export type LibraryManagedAttributes<C, P> = C extends { defaultProps: infer D } ? Omit<P, keyof D> & Partial<P> : P
  export interface IntrinsicElements { button: { onPress?: (event: { x: number }) => void } }
}`
const RUNTIMES = {
  classic: { options: { jsx: 'react', jsxFactory: 'h' }, start: "import { h } from './h'" },
  automatic: { options: { jsx: 'react-jsx', jsxImportSource: 'view' }, start: '' },
}
const ELEMENTS = `
interface Animal { name: string }
interface Dog extends Animal { bark(): void }
type Element = { type: unknown }
declare const walk: (dog: Dog) => void, greet: (animal: Animal) => void, animals: Animal[], dogs: Dog[]
interface Props { onPick?: (animal: Animal) => void; onDrop?: (animal: Animal) => void; onOpen?(animal: Animal): void }
declare function Picker(props: Props): Element
declare class Panel { static defaultProps: { size: 1 }; props: Props & { size: number }; constructor(props: {}); constructor(props: {}, context: 1) }
declare function List<T>(props: { items: T[]; onPick: (item: T) => void; children?: (item: T) => unknown }): Element
declare function Link(props: { to: string } & Props): Element
declare function Link(props: Props): Element
declare const Either: typeof Picker | (new (props: Props) => { props: Props })
const narrow = { onPick: walk }
export const all = [
  <button onPress={(event: { x: number; y: number }) => event} />, // mismatch
  <button onPress={(event) => event.x} />,
  <Picker key="a" onPick={greet} />,
  <Picker
    onPick={walk} // mismatch
  />,
  <Picker onOpen={walk} />, // harm
  <Picker // mismatch
    {...narrow}
  />,
  <Picker {...narrow} onPick={greet} />,
  <Picker onPick={walk} {...(narrow as any)} />,
  <Panel
    onPick={walk} // mismatch
  />,
  <Panel // mismatch
    onPick={walk}
    onDrop={walk}
  />,
  <List items={dogs} onPick={walk} />,
  <List items={animals} onPick={walk} />, // mismatch
  <List<Animal> items={dogs} onPick={walk} />, // mismatch
  <List items={dogs} onPick={(dog) => [dog].forEach(walk)} />,
  <List<Animal> items={dogs} onPick={greet}>
    {(dog: Dog) => dog}{/* mismatch */}
  </List>,
  <Link to="a" onPick={greet} />,
  <Link to="a" onPick={walk} />, // mismatch
  <Either onPick={walk} />, // mismatch
]`
const marked = (mark) => ELEMENTS.split('\n').flatMap((text, index) => (text.includes(` ${mark}`) ? [index + 1] : []))

for (const [runtime, { options, start }] of Object.entries(RUNTIMES)) {
  const compilerOptions = { strict: true, module: 'preserve', ...options }
  const folder = folderWith({
    'tsconfig.json': { compilerOptions },
    'h.ts': `export declare function h(...parts: unknown[]): h.JSX.Element\nexport declare namespace h { ${NAMESPACE} }`,
    'node_modules/view/jsx-runtime.d.ts': NAMESPACE,
    'app.tsx': start + ELEMENTS,
  })

  test(`the ${runtime} runtime: faults are found where the compiler has them`, () => {
    const { diagnostics } = checkVariance({ project: folder.path('tsconfig.json') })
    const linesOf = (code) => [...new Set(diagnostics.filter((it) => it.code === code).map((it) => it.line))]
    assert.deepEqual(
      [linesOf('variance-mismatch'), linesOf('unsound-assignment')],
      [marked('mismatch'), marked('harm')],
    )
  })

  test(`the ${runtime} runtime: the compiler refuses just the lines that are marked so`, () => {
    const lines = compile(VERSIONS[0], folder, compilerOptions).map(({ line }) => line)
    assert.deepEqual([...new Set(lines)], marked('mismatch'))
  })
}
