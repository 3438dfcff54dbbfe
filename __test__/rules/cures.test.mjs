// The cures that findings come with. Each that is offered is applied, compiled by TypeScript 7 and checked again.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { test } from 'node:test'
import { checkVariance, createProject } from 'ts-variance'
import ts from 'typescript'
import { folderWith, repository } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'
import { compile } from '../support/typescript.mjs'
import { CASES, LIBRARY, NAMES, PETS } from './cure-cases.mjs'

const folder = folderWith(LIBRARY)
// Some cures import the wrapper, so the project needs our declarations.
for (const name of ['package.json', 'index.d.ts', 'dist']) {
  fs.cpSync(path.join(repository, name), folder.path(`node_modules/ts-variance/${name}`), { recursive: true })
}
const filesOf = (source) => (typeof source === 'string' ? { 'main.ts': `${source}\nexport {}\n` } : source)
const inFolder = (name, files) =>
  Object.fromEntries(Object.entries(files).map(([file, text]) => [`${name}/${file}`, text]))
const check = (name) =>
  checkVariance({ cwd: folder.root, files: [name], compilerOptions: { module: 'node20' } }).diagnostics
const applied = (text, edits) =>
  edits.reduceRight((all, it) => all.slice(0, it.start) + it.text + all.slice(it.end), text)
const emitted = (text) =>
  ts.transpile(text, { target: 'esnext', module: 'preserve', removeComments: true }).replace(/\((\w+)\) =>/g, '$1 =>')
const cured = []

for (const [index, [title, [source, ...expected]]] of Object.entries(CASES).entries()) {
  test(title, () => {
    const files = filesOf(source)
    folder.write(inFolder(`case${index}`, files))
    const [found] = check(`case${index}`)
    folder.remove(`case${index}`)
    assert.match(found?.code, /^variance-mismatch|^unsound-/)
    const cures = [
      ...(found.remoteSuggestions ?? []),
      ...(found.projectSuggestions ?? []),
      ...(found.suggestions ?? []),
    ]
    const texts = cures.map(({ file = found.file, edits, changes = [{ file, edits }], changesBehaviour }, number) => {
      const edited = changes.map((it) => [path.basename(it.file), applied(files[path.basename(it.file)], it.edits)])
      cured.push(`cured${index}-${number}`)
      folder.write(inFolder(cured.at(-1), { ...files, ...Object.fromEntries(edited) }))
      assert.equal(
        edited.some(([name, text]) => emitted(text) !== emitted(files[name])),
        changesBehaviour ?? false,
      )
      return edited.map(([, text]) => text).join('\n')
    })
    assert.equal(texts.length, expected.length, cures.map(({ message }) => message).join('\n'))
    for (const [number, wanted] of expected.entries()) {
      assert.ok(
        wanted.test?.(texts[number]) ?? texts[number].includes(wanted),
        `${wanted} is not in:\n${texts[number]}`,
      )
    }
  })
}

test('every cure above compiles, with no import left unused, and gets no finding', () => {
  assert.ok(cured.length > 20)
  const errors = compile(7, folder, { noUnusedLocals: true, skipLibCheck: true })
  // A type of the file's own that is no longer named is left for the user to remove.
  assert.deepEqual(
    errors.filter(({ message }) => !/^'(?:Dog|Event)' is declared but/.test(message)),
    [],
  )
  assert.deepEqual(cured.flatMap(check), [])
})

test('where only `any` would do, a note says so and what it costs, and there is no edit', () => {
  const [source] = CASES['a body that puts a value in']
  const [{ notes, suggestions }] = checkVariance(source, { cwd: folder.root }).diagnostics
  assert.match(
    notes.at(-1),
    /^no safe cure was found; `Subject<any>` would accept .* anything could be put where it needs `string`/,
  )
  assert.equal(suggestions, undefined)
})

test('a widening is cured with `readonly`', () => {
  const cureOf = (source) => {
    const text = `${PETS}${source}`
    const [found] = checkVariance(text, { rules: { 'unsound-widening': 'error' } }).diagnostics
    return applied(text, found.suggestions[0].edits)
  }
  assert.match(cureOf('declare const dogs: Dog[]\nexport const pets: Pet[] = dogs'), /pets: readonly Pet\[\]/)
  assert.match(
    cureOf('declare const a: { pet: Dog; id: 1 }\nexport const b: { pet: Pet; id: 1 } = a'),
    /b: { readonly pet: Pet; id: 1 }/,
  )
})

test('no cure changes a name that a template uses', () => {
  const script = `<script setup lang="ts">\n${NAMES}const source: Subject<unknown> = names\n</script>\n`
  const curesWith = (template) => {
    const project = folderWith({
      ...LIBRARY,
      'tsconfig.json': {},
      'App.vue': `${script}<template>${template}</template>`,
    })
    return checkVariance({ cwd: project.root }).diagnostics[0].suggestions?.length
  }
  assert.deepEqual([curesWith('<b @click="source.next(1)" />'), curesWith('<b>text</b>')], [undefined, 3])
})

test('where the compiler options would then complain, no type is left unused and no import is dropped', () => {
  const cures = (title, compilerOptions) => {
    const text = filesOf(CASES[title][0])['main.ts']
    const [{ suggestions = [] }] = checkVariance(text, { cwd: folder.root, compilerOptions }).diagnostics
    return suggestions.map(({ edits }) => applied(text, edits))
  }
  assert.deepEqual(cures('a callback that needs less than it says', { noUnusedLocals: true }), [])
  const text =
    "import { Subject } from 'flow'\nimport { names } from './names.js'\nexport const all: Subject<unknown> = names"
  const firstLines = (compilerOptions) => {
    const project = folderWith({
      ...LIBRARY,
      'a.ts': text,
      'names.ts': `${NAMES}export { names }`,
      'tsconfig.json': { compilerOptions },
    })
    return applied(text, checkVariance({ cwd: project.root }).diagnostics[0].suggestions[0].edits).split('\n')[0]
  }
  assert.deepEqual([{}, { verbatimModuleSyntax: true, module: 'preserve' }].map(firstLines), [
    "import { type Stream } from 'flow'",
    "import { Subject, type Stream } from 'flow'",
  ])
})

test('in a warm project, the cures follow an edit to a file that only uses the changed type', () => {
  const [files] = CASES['a file that only uses the changed type has a say']
  const { root } = folderWith({ ...LIBRARY, 'tsconfig.json': {}, ...files })
  const warm = createProject({ cwd: root })
  const counts = ['export {}', files['other.ts'], files['other.ts'].replace("'a'", '1'), 'export {}'].map((text) => {
    const cold = createProject({ cwd: root })
    for (const project of [warm, cold]) project.setText('other.ts', text)
    const { diagnostics } = warm.check()
    assert.deepEqual(diagnostics, cold.check().diagnostics)
    return diagnostics[0].suggestions?.length
  })
  assert.deepEqual(counts, [3, 1, undefined, 3])
})

test('refusals by one annotation have it for their cause, and `explain` draws the edits', () => {
  const source = `${NAMES}declare const ids: Subject<number>\nfunction stop(it: Subject<unknown>) { it.close() }\nstop(names)\nstop(ids)\n`
  const project = folderWith({ ...LIBRARY, 'tsconfig.json': {}, 'a.ts': source })
  assert.match(
    cli(project).stdout,
    /\ncause: a\.ts:4:19: `Subject<unknown>` is asked for here\n1 more finding .*\n {2}a\.ts:6:6\n/,
  )
  assert.match(
    cli(project, ['explain', 'a.ts:6']).stdout,
    /\nhelp: make `stop` generic.*\n {3}4 - function stop\(.*\n {3}4 \+ function stop<T>\(/,
  )
})

test('an output that shows no cures does not search for them, and reports the same findings', () => {
  const { forOutput } = createRequire(import.meta.url)('../../dist/cli/check.js')
  const [source] = CASES['a function that only watches']
  const found = (format) => checkVariance(source, forOutput({ cwd: folder.root }, { format })).diagnostics[0]
  const { suggestions, cause, ...rest } = found('json')
  assert.deepEqual([suggestions.length, cause.line], [3, 3])
  for (const format of ['pretty', 'sarif']) assert.deepEqual(found(format), { ...rest, suggestions, cause })
  for (const format of ['github', 'markdown']) assert.deepEqual(found(format), rest)
})

test('the work on cures is bounded, and a finding that was left without says so', () => {
  const one = (i) => `function stop${i}(it: Subject<unknown>) { it.close() }\nstop${i}(names)`
  const source = NAMES + Array.from({ length: 100 }, (_, i) => one(i)).join('\n')
  const { diagnostics } = checkVariance(source, { cwd: folder.root })
  assert.deepEqual([diagnostics.length, diagnostics[0].suggestions.length], [100, 2])
  assert.match(diagnostics.at(-1).notes.at(-1), /not every cure was tried/)
})

test("in a warm project, the cures follow each edit to the receiver's file, even to its body alone", () => {
  const receiver = (body, before = '') =>
    `import type { Subject } from 'flow'\n${before}export function stop(it: Subject<unknown>): void { ${body} }`
  const { root } = folderWith({
    ...LIBRARY,
    'tsconfig.json': {},
    'main.ts': `${NAMES}import { stop } from './stop'\nstop(names)`,
    'stop.ts': '',
  })
  const warm = createProject({ cwd: root })
  const before = [
    '',
    '// a comment\n',
    '// a longer comment\n',
    'export const other = 1\n',
    'export const other = 100\n',
  ]
  const edits = [['it.close()'], ['it.next(1)'], ...before.map((text) => ['it.watch(() => {})', text])]
  const counts = edits.map((edit) => {
    const cold = createProject({ cwd: root })
    for (const project of [warm, cold]) project.setText('stop.ts', receiver(...edit))
    const { diagnostics } = warm.check()
    assert.deepEqual(diagnostics, cold.check().diagnostics)
    return diagnostics[0].remoteSuggestions?.length
  })
  assert.deepEqual(counts, [2, undefined, 3, 3, 3, 3, 3])
})
