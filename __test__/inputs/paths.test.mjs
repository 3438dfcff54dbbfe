// However a path is spelled, and on whichever platform, a project gives the same report and the same baseline.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import path from 'node:path'
import { test } from 'node:test'
import { pathToFileURL } from 'node:url'
import { ESLint } from 'eslint'
import { checkVariance, createProject } from 'ts-variance'
import plugin from 'ts-variance/eslint'
import tseslint from 'typescript-eslint'
import { Editor } from '../support/editor.mjs'
import { Folder, folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli } from '../support/process.mjs'
import { CLEAN, FAULTY, TSCONFIG } from '../support/samples.mjs'

const BASELINE = 'ts-variance.baseline.json'
const PART = 'src/Part/sink é.ts'
/** `Part/`, `Part0.ts` and `PartA.ts` sort in another order if the separator is a backslash. */
const FILES = {
  'tsconfig.json': TSCONFIG,
  [PART]: `${CLEAN}export class Secret<T> {
  private value!: T
}
export const narrow = (secret: Secret<unknown>): Secret<
  string
> =>
  secret
`,
  'src/Part0.ts':
    "import type { Sink } from './Part/sink é'\nexport interface Zero<out T> {\n  readonly sink: Sink<T>\n}\n",
  'src/PartA.ts': FAULTY,
}

/** A project in a folder with this name. */
const projectIn = (name, files = FILES) => new Folder(folderWith().path(name)).write(files)

/** What the command prints about a project, and the baseline that it writes. */
function outcome(folder, args = []) {
  const printed = ['pretty', 'markdown', 'github'].map((format) => cli(folder, [...args, '-f', format]).stdout)
  cli(folder, [...args, '--update-baseline'])
  return { printed, baseline: folder.read(BASELINE) }
}

const plain = outcome(projectIn('plain'))

test('what is printed and stored has forward slashes, one order and one kind of line end', () => {
  assert.deepEqual(plain.printed[0].match(/(?<=--> ).*(?=:\d+:\d+)/g), [PART, 'src/Part0.ts', 'src/PartA.ts'])
  assert.doesNotMatch(plain.printed[0] + plain.printed[2], /[\\\r]/)
  assert.equal(plain.baseline, fs.readFileSync(path.join(import.meta.dirname, 'paths.baseline.json'), 'utf8'))
  const folder = projectIn('plain')
  assert.deepEqual(
    [...new Set(checkVariance({ cwd: folder.root }).declarations.map(({ file }) => file))],
    [PART, 'src/Part0.ts', 'src/PartA.ts'].map((name) => folder.path(name)),
  )
})

for (const name of ['My Project (copy)', 'Zoë 日本語 😀', '[id] #1 100% & {a,b}']) {
  test(`in a folder named ${name}`, () => assert.deepEqual(outcome(projectIn(name)), plain))
}

test('a checkout with CRLF', () => {
  const withCrlf = ([name, text]) => [name, typeof text === 'string' ? text.replaceAll('\n', '\r\n') : text]
  assert.deepEqual(outcome(projectIn('crlf', Object.fromEntries(Object.entries(FILES).map(withCrlf)))), plain)
})

test('backslashes in a tsconfig and in an import', () => {
  const files = {
    ...FILES,
    'config/base.json': { ...TSCONFIG, include: ['..\\src\\**\\*'] },
    'tsconfig.json': { extends: '.\\config\\base.json' },
    'src/Part0.ts': FILES['src/Part0.ts'].replace('./Part/', '.\\\\Part\\\\'),
  }
  assert.deepEqual(outcome(projectIn('backslashes', files)), plain)
})

/** Other ways to write an absolute path, and what a system needs for them to lead to the same file. */
const SPELLINGS = {
  'a drive letter in lower case': [(file) => file[0].toLowerCase() + file.slice(1), 'drive letters'],
  'forward slashes after a drive letter': [(file) => file.replaceAll('\\', '/'), 'drive letters'],
  'another letter case': [
    (file) => file.replace(/[^.]+/, (stem) => stem.toUpperCase()),
    'a file system that ignores case',
  ],
}

for (const [name, [spell, facility]] of Object.entries(SPELLINGS)) {
  test(`${name}: the command`, needs(facility), () => {
    const folder = projectIn('project')
    const respelled = new Folder(spell(folder.root))
    for (const args of [[], [spell(folder.path('src'))], ['-p', spell(folder.path('tsconfig.json'))]]) {
      assert.deepEqual(outcome(respelled, args), plain)
      assert.equal(cli(respelled, [...args, '--baseline', spell(folder.path(BASELINE))]).status, 0)
      folder.remove(BASELINE)
    }
    const explained = cli(folder, ['explain', `${spell(folder.path('src/PartA.ts'))}:1`])
    assert.deepEqual(explained, cli(folder, ['explain', 'src/PartA.ts:1']))
  })

  test(`${name}: the API`, needs(facility), (t) => {
    const folder = projectIn('project')
    const expected = checkVariance({ cwd: folder.root })
    const project = createProject({ cwd: spell(folder.root) })
    t.after(() => project.close())
    assert.deepEqual(project.check(), expected)
    project.setText(spell(folder.path(PART)), 'export interface Sink<T> { readonly value: T }')
    assert.deepEqual(project.check({ only: [spell(folder.path('src/Part0.ts'))] }).diagnostics, [])
  })

  test(`${name}: ESLint, with a baseline`, needs(facility), async () => {
    const folder = projectIn('project').write({ 'ts-variance.config.json': { baseline: BASELINE } })
    cli(folder, ['--update-baseline'])
    const overrideConfig = [tseslint.configs.base, plugin.configs.recommended]
    const eslint = new ESLint({ cwd: spell(folder.root), overrideConfigFile: true, overrideConfig })
    const text = FAULTY + FAULTY.replace('Sink', 'Fresh')
    const [{ messages }] = await eslint.lintText(text, { filePath: spell(folder.path('src/PartA.ts')) })
    assert.deepEqual(
      messages.map(({ line }) => line),
      [2],
    )
  })
}

test('an editor may write `file:///c%3A/`', needs('drive letters'), async (t) => {
  const folder = projectIn('My Project')
  const editor = await Editor.start(folder.root)
  t.after(() => editor.stop())
  const withEscapedColon = (_, drive) => `///${drive.toLowerCase()}%3A`
  editor.uri = (name) => pathToFileURL(folder.path(name)).href.replace(/\/\/\/(\w):/, withEscapedColon)
  await editor.open('src/Part0.ts', FILES['src/Part0.ts'])
  await editor.diagnostics('src/Part0.ts', ['annotation-mismatch'])
  await editor.open(PART, 'export interface Sink<T> { readonly value: T }')
  await editor.diagnostics('src/Part0.ts', [])
})

test('imports that spell one file in two cases lead to one module', needs('a file system that ignores case'), () => {
  const folder = projectIn('project', {
    'tsconfig.json': { ...TSCONFIG, include: ['SRC'], files: ['src/USER.ts'] },
    [PART]: FILES[PART],
    'src/user.ts': `import type { Secret } from './Part/sink é'
      import type { Secret as Again } from './part/SINK É'
      export const same = (secret: Secret<string>): Again<string> => secret`,
  })
  const { declarations, diagnostics } = checkVariance({ cwd: folder.root })
  assert.deepEqual(
    diagnostics.map(({ file }) => file),
    [folder.path(PART)],
  )
  assert.deepEqual(
    declarations.map(({ file, name }) => [file, name]),
    ['Sink', 'Secret'].map((name) => [folder.path(PART), name]),
  )
})

test('two files whose names differ only in case stay apart', needs('a file system that tells case apart'), () => {
  const folder = folderWith({ 'tsconfig.json': {}, 'sink.ts': CLEAN, 'Sink.ts': FAULTY })
  const { declarations, diagnostics } = checkVariance({ cwd: folder.root })
  assert.equal(declarations.length, 2)
  assert.deepEqual(
    diagnostics.map(({ file }) => file),
    [folder.path('Sink.ts')],
  )
})

test('--fix leaves a locked file whole, and names it', needs('files that can be locked'), (t) => {
  const bare = CLEAN.replace('in T', 'T')
  const folder = folderWith({ 'src/locked.ts': bare })
  // Windows does not replace a file that another program has open.
  const handle = fs.openSync(folder.path('src/locked.ts'))
  t.after(() => fs.closeSync(handle))
  const { status, stderr } = cli(folder, ['src', '--fix', '--rule', 'missing-annotation=warn'])
  assert.equal(status, 2)
  assert.match(stderr, /cannot write .*locked\.ts/)
  assert.deepEqual([folder.read('src/locked.ts'), fs.readdirSync(folder.path('src'))], [bare, ['locked.ts']])
})
