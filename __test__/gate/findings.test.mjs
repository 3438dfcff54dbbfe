import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { ESLint } from 'eslint'
import { checkVariance, createProject } from 'ts-variance'
import plugin from 'ts-variance/eslint'
import tseslint from 'typescript-eslint'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import { FAULTY } from '../support/samples.mjs'
import { BASELINE, GET, PUT } from './support.mjs'

const SETTINGS = { 'ts-variance.config.json': { baseline: BASELINE } }
const VET = 'export class Vet { treat(pet: string | number, dose: string | number) { return [pet, dose] } }\n'
const vet = (name, parameters = 'dog: string, dose: string | number') =>
  `import { Vet as Base${name} } from './vet'; export class ${name} extends Base${name} { override treat(${parameters}) { return [] } }\n`

function recorded(files) {
  const folder = folderWith({
    'tsconfig.json': { compilerOptions: { strict: true } },
    'vet.ts': VET,
    ...SETTINGS,
    ...files,
  })
  assert.equal(cli(folder, ['--update-baseline']).status, 0)
  return folder
}

/** A project, with the baseline that release 0.1.0 wrote for it. */
function released() {
  const folder = folderWith(SETTINGS)
  fs.cpSync(path.join(import.meta.dirname, 'version-1'), folder.root, { recursive: true })
  return folder
}

const reportOn = (folder, options) => checkVariance({ cwd: folder.root, baseline: BASELINE, ...options })
const found = (folder) => reportOn(folder).diagnostics.map(({ file, line }) => `${path.basename(file)}:${line}`)

async function linted(folder, files = '.', settings = {}) {
  const overrideConfig = [tseslint.configs.base, plugin.configs.recommended, { settings }]
  const results = await new ESLint({ cwd: folder.root, overrideConfigFile: true, overrideConfig }).lintFiles(files)
  return results.flatMap(({ filePath, messages }) => messages.map(({ line }) => `${path.basename(filePath)}:${line}`))
}

/** What the command reports, which must be what ESLint does, and a project that is asked about one file at a time. */
async function inAllHosts(folder) {
  const expected = found(folder)
  assert.deepEqual(await linted(folder), expected)
  const project = createProject({ cwd: folder.root, baseline: BASELINE })
  const each = project.files().roots.flatMap((file) => project.check({ only: [file] }).diagnostics)
  assert.deepEqual(each, reportOn(folder).diagnostics)
  project.close()
  return expected
}

test('a finding stays accepted when its file or its code moves, and when it is formatted or a parameter renamed', async () => {
  const shelter = (name, gap) => `interface Pet { name: string }
    interface Hound extends Pet { bark(): void }
    function adopt(pets: Pet[]) { pets.push({ name: 'Pip' }) }
    export function shelter(${name}: Hound[]) { adopt(${gap}${name}${gap && ','}${gap}) }`
  const folder = recorded({ 'a.ts': vet('DogVet') + FAULTY, 'shelter.ts': shelter('hounds', '') })
  assert.equal(reportOn(folder, { baseline: undefined }).diagnostics.length, 3)
  folder.remove('shelter.ts')
  folder.write({
    'a.ts': FAULTY.replaceAll('T', 'Item'),
    'b.ts': vet('DogVet', '\n  hound: string, // renamed\n  dose: string | number'),
    'deep/home.ts': shelter('dogs', '\n'),
  })
  assert.deepEqual(await inAllHosts(folder), [])
  assert.equal(reportOn(folder).stale, undefined)
})

test('a new finding does not hide behind an old one', async () => {
  const folder = recorded({ 'a.ts': vet('DogVet') })
  // The same message, in another class.
  assert.deepEqual(await inAllHosts(folder.write({ 'a.ts': vet('CatVet') })), ['a.ts:1'])
  // Another fault of the same method.
  assert.deepEqual(await inAllHosts(folder.write({ 'a.ts': vet('DogVet', 'dog: string | number, dose: string') })), [
    'a.ts:1',
  ])
  // A copy, while the first is still there.
  assert.deepEqual(await inAllHosts(folder.write({ 'a.ts': vet('DogVet'), '0.ts': vet('DogVet') })), ['0.ts:1'])
})

test('stale entries are named, but not those of a file or a rule that was not checked', () => {
  const folder = recorded({ 'a.ts': vet('DogVet'), 'b.ts': `export interface Box<T> { ${GET}; ${PUT} }` })
  assert.doesNotMatch(cli(folder).stdout, /stale/)
  assert.equal(reportOn(folder, { rules: { 'unsound-override': 'off' } }).stale, undefined)
  folder.write({ 'a.ts': 'export {}', 'b.ts': `export interface Box<T> { ${GET} }` })
  assert.deepEqual(reportOn(folder).stale, [
    { file: folder.path('a.ts'), entry: 'unsound-override in DogVet.treat: $1:string' },
    { file: folder.path('b.ts'), entry: 'Box' },
  ])
  const { status, stdout } = cli(folder)
  assert.equal(status, 0)
  assert.match(stdout, /2 entries of the baseline are stale.* in a\.ts.*--update-baseline/)
  assert.match(cli(folder, ['-f', 'github']).stderr, /stale/)
  assert.doesNotMatch(cli(folder, ['vet.ts']).stdout, /stale/)
})

test('a file of version 1 accepts its findings and guards its types, and stays as it is', async () => {
  const folder = released()
  const [text, source] = [folder.read(BASELINE), folder.read('src/pets.ts')]
  assert.equal(JSON.parse(text).version, 1)
  assert.equal(reportOn(folder, { baseline: undefined }).diagnostics.length, 7)
  assert.deepEqual([await inAllHosts(folder), reportOn(folder).stale], [[], undefined])
  folder.write({ 'src/pets.ts': source.replace(GET, `${GET}; ${PUT}`) })
  assert.deepEqual(
    reportOn(folder).diagnostics.map(({ change }) => change.type),
    ['Box'],
  )
  assert.equal(folder.read(BASELINE), text)
})

test('an entry of version 1 outlives other words and types in its message, and accepts no finding about other names', async () => {
  const folder = released()
  const stored = JSON.parse(folder.read(BASELINE))
  const reword = (text) =>
    `${text.replaceAll('`string`', '`Text`').replaceAll('Hound[]', 'Array<Hound>')}, as it was said`
  folder.write({ [BASELINE]: { ...stored, findings: { 'src/pets.ts': stored.findings['src/pets.ts'].map(reword) } } })
  assert.deepEqual(await inAllHosts(folder), [])
  const source = folder.read('src/pets.ts')
  folder.write({
    'src/pets.ts': `${source}export class CatVet extends Vet { override treat(cat: number) { return '' } }`,
  })
  assert.deepEqual(found(folder), ['pets.ts:21'])
  folder.write({ 'src/pets.ts': source.replace('Nowhere', 'Elsewhere').replaceAll('dog', 'cat') })
  assert.deepEqual(found(folder), ['pets.ts:7', 'pets.ts:10'])
})

test('an entry of version 1 still accepts a finding whose message has been shortened', () => {
  const fields = Array.from({ length: 6 }, (_, index) => `aRatherLongNameForField${index}: string`).join('; ')
  const [wide, narrow] = [`{ ${fields} }`, `{ ${fields} } & Tag`]
  const source = `interface Tag { tag: 1 }
    interface Form<T> { readonly reset: (values: T) => void }
    export const form: Form<${wide}> = null! as Form<${narrow}>
    export class Vet { treat(pet: ${wide}) { return pet } }
    export class TagVet extends Vet { override treat(pet: ${narrow}) { return { ...pet, id: pet.tag } } }`
  const entries = [
    `variance-mismatch: \`Form<${narrow}>\` is not assignable to \`Form<${wide}>\`: \`reset.values\` is an input, and \`${wide}\` is not assignable to \`${narrow}\`; an input may only get wider`,
    `unsound-override: \`treat\` takes only \`${narrow}\` for \`pet\`, but callers of \`Vet.treat\` may pass any \`${wide}\`; accept that, and narrow it inside`,
  ]
  const folder = released().write({ 'src/long.ts': source })
  assert.deepEqual(found(folder), ['long.ts:3', 'long.ts:5'])
  const stored = JSON.parse(folder.read(BASELINE))
  folder.write({ [BASELINE]: { ...stored, findings: { ...stored.findings, 'src/long.ts': entries } } })
  assert.deepEqual([found(folder), reportOn(folder).stale], [[], undefined])
})

test('an update migrates version 1, and keeps the entries of files that it did not check', () => {
  const folder = released().write({ 'src/other.ts': FAULTY })
  const old = JSON.parse(folder.read(BASELINE))
  cli(folder, ['--update-baseline', 'src/other.ts'])
  const partly = JSON.parse(folder.read(BASELINE))
  assert.deepEqual([partly.version, partly.messages, found(folder)], [2, old.findings, []])
  cli(folder, ['--update-baseline'])
  const whole = JSON.parse(folder.read(BASELINE))
  assert.deepEqual([whole.messages, whole.findings['src/pets.ts'].length, found(folder)], [undefined, 7, []])
})

test('a check against a baseline that is in flight outlasts `close`', async () => {
  const project = createProject({ cwd: recorded({ 'a.ts': FAULTY }).root, baseline: BASELINE })
  const pending = project.checkAsync()
  project.close()
  assert.deepEqual((await pending).diagnostics, [])
})

test('ESLint takes `project` and `compilerOptions` from the settings file, where its own settings are silent', async () => {
  const [strict, loose] = [true, false].map((strictFunctionTypes) => ({ compilerOptions: { strictFunctionTypes } }))
  const folder = folderWith({ 'a.ts': FAULTY, 'tsconfig.json': strict, 'loose.json': loose })
  assert.deepEqual(await linted(folder), ['a.ts:1'])
  for (const [stored, own] of [
    [loose, strict],
    [{ project: 'loose.json' }, { project: 'tsconfig.json' }],
  ]) {
    folder.write({ 'ts-variance.config.json': stored })
    assert.deepEqual(await linted(folder), [])
    assert.deepEqual(await linted(folder, '.', { 'ts-variance': own }), ['a.ts:1'])
  }
})

test("in ESLint, a path in `compilerOptions` starts from the settings file, or from ESLint's folder if it is ESLint's", async () => {
  const aliased = (target) => ({ compilerOptions: { paths: { '@/*': [target] } } })
  const folder = folderWith({
    'app/ts-variance.config.json': aliased('./lib/*'),
    'app/lib/sink.ts': 'export type Sink<T> = (value: T) => void',
    'app/a.ts': "import type { Sink } from '@/sink'\nexport interface Outer<out T> { sink: Sink<T> }",
  })
  assert.deepEqual(await linted(folder), ['a.ts:2'])
  assert.deepEqual(await linted(folder, '.', { 'ts-variance': aliased('./app/lib/*') }), ['a.ts:2'])
})

test('ESLint says so when the baseline cannot be read', async () => {
  const folder = folderWith({ 'a.ts': 'export {}', ...SETTINGS })
  const overrideConfig = [tseslint.configs.base, plugin.configs.recommended]
  const [{ messages }] = await new ESLint({ cwd: folder.root, overrideConfigFile: true, overrideConfig }).lintFiles('.')
  assert.match(messages[0].message, /cannot use the baseline .*no such file/)
})
