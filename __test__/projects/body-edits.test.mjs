// An edit inside a function is checked beyond its file only if other files can tell. The report is that of a cold run.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { seeded } from '../support/random.mjs'
import { tsconfig } from './support.mjs'

const GLOBALS = `
  declare namespace JSX { interface Element { readonly tag: string }; interface IntrinsicElements { b: {} } }
  declare function cell<T>(value: T): { readonly get: () => T; readonly set: (value: T) => void }
  declare const anything: { readonly get: () => unknown; readonly set: (value: unknown) => void }
  declare const maybe: boolean`

/** A project in which `user.ts` gets `part` from `part.tsx`, by way of `middle.ts`. */
function open(user, middle = "export * from './part'") {
  const folder = folderWith({
    'tsconfig.json': tsconfig({ jsx: 'preserve' }),
    'globals.d.ts': GLOBALS,
    'middle.ts': middle,
    'user.ts': `import { part } from './middle'\n${user}`,
  })
  const options = { cwd: folder.root, rules: { 'unsound-widening': 'warn' } }
  const project = createProject(options)
  const findingsWith = (text) => {
    folder.write({ 'part.tsx': text })
    const report = project.check()
    assert.deepEqual(report, checkVariance(options), text)
    return report.diagnostics.filter((it) => it.file.endsWith('user.ts')).map((it) => it.message)
  }
  return { project, findingsWith }
}

/** The message of its finding names the type of `value`. */
const showing = (value) => `const held = cell(${value})\nexport const shown: typeof anything = held`

for (const [what, [user, part, before, after]] of Object.entries({
  'an inferred result': [showing('part()'), 'export function part() { return # }', '1', "''"],
  'a first result': [showing('part()'), 'export function part() { # }', '', 'return 1'],
  'an arrow function that comes to throw': [showing('part()'), 'export const part = () => { # }', '', 'throw 0'],
  'a component that comes to give null': [
    showing('part()'),
    'export const part = () => #',
    '<b />',
    'maybe ? <b /> : null',
  ],
  'a component that comes to give nothing': [
    showing('part()'),
    'export function part() { # return <b /> }',
    '',
    'if (maybe) return;',
  ],
  'a component that may run off its end': [
    showing('part()'),
    'export function part() { # return <b /> }',
    '',
    'if (maybe)',
  ],
  'a field that the constructor sets': [
    showing('new part().it'),
    'export class part { it; constructor() { this.it = # } }',
    '1',
    "''",
  ],
  'a variable that a nested function assigns to': [
    showing('part(1)()'),
    "export function part(it: number | string) { function reset(): void { # }; if (typeof it === 'string') throw 0; return () => it }",
    '',
    "it = ''",
  ],
  'a write to a parameter': [
    "const one: { kind: 'a' } = { kind: 'a' }\npart(one)\nexport const kind = one.kind",
    "export function part(it: { kind: 'a' } | { kind: 'b' }): void { # }",
    '',
    "it.kind = 'b'",
  ],
  'a method that comes to give what its object holds': [
    'export const wide: unknown[] = new part().list()',
    'export class part { own = [1]; list(): number[] { return # } }',
    '[1]',
    'this.own',
  ],
})) {
  test(`an edit inside a function is noticed for ${what}`, () => {
    const { project, findingsWith } = open(user)
    const [first, second] = [before, after, before].map((text) => findingsWith(part.replace('#', text)))
    assert.notDeepEqual(first, second, 'the edit makes no difference')
    project.close()
  })
}

test('a cure is sought again after an edit to the body that it rests on', () => {
  const { project, findingsWith } = open('const held = cell(1)\npart(held)')
  for (const use of ['it.get()', "it.set('')", 'it.get()']) {
    assert.equal(findingsWith(`export function part(it: typeof anything): void { ${use} }`).length, 1)
  }
  project.close()
})

test('random edits of bodies give the report of a cold run', () => {
  for (let seed = 1; seed <= 12; seed++) {
    const { pick } = seeded(seed)
    const result = pick(['', '', ': unknown'])
    const form = pick(['export function part()# { % }', 'export const part = ()# => { % }'])
    const through = pick(['return inner()', 'inner(); return 1'])
    const middle = `import { part as inner } from './part'\nexport function part()${result} { ${through} }`
    const { project, findingsWith } = open(showing('part()'), middle)
    for (let edit = 0; edit < 12; edit++) {
      const exit = () => pick(['return <b />', 'return null', 'return 1', 'return', 'throw 0', 'void 0'])
      findingsWith(form.replace('#', '').replace('%', `if (maybe) ${exit()}; ${exit()}`))
    }
    project.close()
  }
})
