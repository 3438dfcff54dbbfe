// Vue and Svelte components in each host, and the JavaScript that is not read.
import assert from 'node:assert/strict'
import path from 'node:path'
import { test } from 'node:test'
import esbuild from 'esbuild'
import { ESLint } from 'eslint'
import { ESLint as ESLint9 } from 'eslint-9'
import { checkVariance, createProject } from 'ts-variance'
import esbuildPlugin from 'ts-variance/esbuild'
import eslintPlugin from 'ts-variance/eslint'
import vitePlugin from 'ts-variance/vite'
import ts from 'typescript'
import { build } from 'vite'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'

const VETS = `class Vet { treat(pet: string | number) { return String(pet) } }
class DogVet extends Vet { override treat(dog: string) { return dog } }`
const SINK = 'export interface Sink<T> { readonly put: (item: T) => void }'
const FAULTY = {
  'App.vue': `<template>\n  <p title="<script>">😀</p>\n</template>\n<script setup lang="ts">\n${VETS}\n</script>`,
  'Card.svelte': `<!-- <script lang="ts">not code</script> -->\n<script lang="ts">\n${VETS}\n</script>\n<p>{1 < 2}</p>`,
}
const FOUND = ['App.vue:6 unsound-override', 'Card.svelte:4 unsound-override']

const project = (files, compilerOptions = {}) => folderWith({ 'tsconfig.json': { compilerOptions }, ...files })
const named = ({ diagnostics }) => diagnostics.map(({ file, line, code }) => `${path.basename(file)}:${line} ${code}`)
const findings = (files) => named(checkVariance({ cwd: project(files).root }))

test('scripts are checked at their places, however the files are chosen', () => {
  const folder = project({ ...FAULTY, 'main.ts': "import './App.vue'\nimport './Card.svelte'" })
  folder.write({ 'imports.json': { files: ['main.ts'] }, 'lists.json': { files: Object.keys(FAULTY) } })
  const choices = [
    {},
    { files: ['.'] },
    { files: Object.keys(FAULTY) },
    { project: 'imports.json' },
    { project: 'lists.json' },
  ]
  for (const options of choices) assert.deepEqual(named(checkVariance({ cwd: folder.root, ...options })), FOUND)
  assert.deepEqual(named(checkVariance({ filename: 'App.vue', source: FAULTY['App.vue'] })), FOUND.slice(0, 1))
})

test('a fix lands in the script', () => {
  const text = `<p>😀 é</p><script lang="ts">${SINK}</script>\r\n<style></style>`
  const folder = project({ 'A.svelte': text })
  assert.equal(cli(folder, ['--fix', '--rule', 'missing-annotation=error']).status, 0)
  assert.equal(folder.read('A.svelte'), text.replace('<T>', '<in T>'))
})

test('a baseline accepts a finding in a component wherever it moves, and guards its types', () => {
  const script = (code) => `<script lang="ts">\n${code}\n${VETS}\n</script>`
  const folder = project({ 'A.vue': script(SINK) })
  const check = () => named(checkVariance({ cwd: folder.root, baseline: 'ts-variance.baseline.json' }))
  assert.equal(cli(folder, ['--update-baseline']).status, 0)
  folder.write({ 'A.vue': `<template />\n${script(SINK)}` })
  assert.deepEqual(check(), [])
  folder.write({ 'A.vue': script(SINK.replace('void', 'T')) })
  assert.deepEqual(check(), ['A.vue:2 variance-changed'])
})

test('types are imported from a component, and follow its edits', (t) => {
  const sources = {
    './A.vue': [
      'A.vue',
      `<script lang="ts">type Own<T> = (item: T) => void // end</script>
<script setup lang="tsx">export interface Sink<T> { readonly put: Own<T> }; const a = <p /></script>`,
    ],
    '@/B.svelte': ['B.svelte', `<script module lang="ts">${SINK}</script><script>let a: number = $state(1)</script>`],
    './C.vue': ['C.vue', '<template></template><script lang="ts" src="./sink.ts"></script>'],
    './state.svelte': ['state.svelte.ts', SINK],
    'kit/D.svelte': ['node_modules/kit/D.svelte.d.ts', SINK],
  }
  const main = Object.keys(sources).map(
    (from, index) => `export type T${index}<T> = { readonly a: import('${from}').Sink<T> }`,
  )
  const files = { ...Object.fromEntries(Object.values(sources)), 'main.ts': main.join('\n') }
  const folder = project({ ...files, 'sink.ts': SINK, 'node_modules/kit/D.svelte': '' }, { paths: { '@/*': ['./*'] } })
  const opened = createProject({ cwd: folder.root })
  t.after(() => opened.close())
  const variances = () => opened.check({ only: ['main.ts'] }).declarations.map((it) => it.typeParameters[0].variance)
  assert.deepEqual(named(opened.check()), [])
  assert.deepEqual(variances(), Array(5).fill('contravariant'))
  opened.setText('A.vue', files['A.vue'].replace('(item: T) => void', '() => T'))
  assert.equal(variances()[0], 'covariant')
})

test('what a framework declares causes no warning, and hides no other', () => {
  const files = {
    'List.vue': `<script lang="ts">export default { name: 'List' }</script>
<script setup lang="ts" generic="const T extends Record<'a', (b: 1) => void>, Text = T[]">
const props = withDefaults(defineProps<{ items: T[]; more: Text; bad: Missing }>(), {})
const value = defineModel<T>(), data = await fetch('')
</script>`,
    'List.svelte': `<script lang="ts" generics="T extends { id: number }">
type Old = $$Generic<string>
export let items: T[], old: Old
$: doubled = $count * 2
let { row }: { row: T } = $props(), other: U
</script>`,
    'Plain.vue': '<script>export const a = <p /></script>',
    'Bare.svelte': '<p>no script</p>',
    'main.ts': `import List from './List.vue'
import Other from './List.svelte'
import type { Any } from './Plain.vue'
import Bare from './Bare.svelte'
import type { T } from './List.vue'
let a: InstanceType<typeof List>, b: Other<1>, c: Any, d: Bare
let e: T`,
  }
  assert.deepEqual(findings(files), ['List.svelte:5 unresolved', 'List.vue:3 unresolved', 'main.ts:7 unresolved'])
})

test('a component is a module, and comments and faults in its script count as in any file', () => {
  const script = (code) => `<template />\n<script lang="ts">\n${code}\n</script>\n\n<style></style>`
  const files = {
    'Broken.vue': script('const = 1'),
    'Deep.vue': script(`type A = ${'['.repeat(100_000)}`),
    'Local.vue': script('interface Local {}\ndeclare global { interface Shared {} }'),
    'Quiet.vue': script(`// @ts-nocheck\n${VETS}`),
    'main.ts': 'let a: Shared\nlet b: Local',
  }
  assert.deepEqual(findings(files), ['Broken.vue:3 syntax', 'Deep.vue:3 limit', 'main.ts:2 unresolved'])
})

test('ESLint checks the components that it has a parser for, and is not sent to any others', async () => {
  const folder = project({ ...FAULTY, 'a.js': '' })
  // The plugin reads only the text, so this does for the frameworks' parsers.
  const loc = { start: { line: 1, column: 0 }, end: { line: 1, column: 0 } }
  const parser = { parse: () => ({ type: 'Program', body: [], tokens: [], comments: [], range: [0, 0], loc }) }
  for (const Linter of [ESLint, ESLint9]) {
    const lint = async (...configs) => {
      const overrideConfig = [...configs, eslintPlugin.configs.recommended]
      const results = await new Linter({ cwd: folder.root, overrideConfigFile: true, overrideConfig }).lintFiles('.')
      const diagnostics = results.flatMap(({ filePath: file, messages }) =>
        messages.map(({ line, ruleId }) => ({ file, line, code: ruleId?.replace('ts-variance/', '') })),
      )
      return named({ diagnostics })
    }
    assert.deepEqual(await lint({ files: ['**/*.{vue,svelte}'], languageOptions: { parser } }), FOUND)
    assert.deepEqual(await lint(), [])
  }
})

test('a bundler checks the components of its bundle', async () => {
  const { root } = project({ ...FAULTY, 'main.js': "import './App.vue?vue&lang.ts'\nimport './Card.svelte'" })
  const isFound = ({ message }) => /App\.vue:6:/.test(message) && /Card\.svelte:4:/.test(message)
  const filter = /\.(?:vue|svelte)/
  const plugins = [vitePlugin(), { name: 'framework', load: (id) => (filter.test(id) ? 'export {}' : null) }]
  const input = path.join(root, 'main.js')
  await assert.rejects(build({ root, logLevel: 'silent', plugins, build: { rollupOptions: { input } } }), isFound)
  const framework = { name: 'framework', setup: (host) => host.onLoad({ filter }, () => ({ contents: '' })) }
  const options = { absWorkingDir: root, entryPoints: [input], bundle: true, write: false, logLevel: 'silent' }
  await assert.rejects(esbuild.build({ ...options, plugins: [framework, esbuildPlugin()] }), isFound)
})

test('the report names the JavaScript that the compiler checks', () => {
  const fault = '\nexport const a = Math.nothing'
  const names = ['src/a.js', 'src/b.mjs', 'src/c.jsx', 'src/built.js', 'src/x.min.js', 'lib/used.js', 'lib/unused.js']
  const files = {
    ...Object.fromEntries(names.map((name) => [name, fault])),
    'src/on.js': `#!/bin/node\n/* licence */\n// @ts-check${fault}`,
    'src/off.js': `// @ts-nocheck${fault}`,
    'src/late.js': `${fault}\n// @ts-check`,
    'src/built.ts': "import '../lib/used.js'\nimport 'untyped'",
    'node_modules/untyped/index.js': fault,
  }
  const counts = [{}, { allowJs: true }, { checkJs: true }].map((compilerOptions) => {
    const config = { compilerOptions: { ...compilerOptions, lib: ['es5'], types: [] }, include: ['src'] }
    const { root } = folderWith({ ...files, 'tsconfig.json': config })
    const { fileNames, options } = ts.parseJsonConfigFileContent(config, ts.sys, root)
    const faults = ts.createProgram(fileNames, options).getSemanticDiagnostics()
    const checked = faults.filter(({ code }) => code === 2339).map(({ file }) => path.normalize(file.fileName))
    assert.deepEqual(checkVariance({ cwd: root }).skipped ?? [], checked.sort())
    return checked.length
  })
  assert.deepEqual(counts, [0, 1, 6])
})

test('the summary counts the files that were not read', () => {
  const files = { 'src/a.ts': '', 'src/Plain.svelte': '<script>let a</script>', 'src/Bare.svelte': '<p />', 'b.js': '' }
  const folder = project(files, { checkJs: true })
  assert.match(cli(folder).stdout, /0 errors, 0 warnings; 2 JavaScript files not read\n$/)
  assert.match(cli(folder, ['src']).stdout, /; 1 JavaScript file not read\n$/)
  assert.match(cli(folder, ['src/a.ts']).stdout, /0 warnings\n$/)
})

const WRONG = 'interface Feed<out T> { put: (value: T) => void }\nconst a = {b:{c:`x`}}'
const findingsIn = (name, text) =>
  checkVariance({ files: [folderWith({ [name]: text }).root] }).diagnostics.map(({ line, code }) => `${line} ${code}`)

test('a script is found after markup that only looks open', () => {
  for (const [name, markup] of [
    ['a.vue', '<template><code v-pre>{{</code></template>'],
    ['a.vue', '<template><div v-pre><div></div>{{ a</div></template>'],
    ['a.vue', '<template><p>{{ never closed</p></template>'],
    ['a.svelte', "<p>{'a'.replace(/`/g, '')}</p>"],
    ['a.svelte', '{#if /[{/]`/.test(a)}{a / 2}{/if}<p title={/"{/.source}></p>'],
    ['a.svelte', "<p>{`${'`'}`}</p>"],
    ['a.svelte', '<p>{never closed</p>'],
  ]) {
    const text = `${markup}\n<script lang="ts">\n${WRONG}\n</script>\n<p>{a} }</p>`
    assert.deepEqual(findingsIn(name, text), ['3 annotation-mismatch'], markup)
  }
})

test('TypeScript is known by each of its names', () => {
  for (const attribute of [
    'lang="mts"',
    'lang="cts"',
    'lang="TS"',
    'lang="TypeScript"',
    'lang="TSX"',
    'type="text/typescript"',
  ]) {
    for (const name of ['a.vue', 'a.svelte']) {
      assert.deepEqual(
        findingsIn(name, `<script ${attribute}>\n${WRONG}\n</script>`),
        ['2 annotation-mismatch'],
        attribute,
      )
    }
  }
})

test('a script that cannot be found or read gets a word', () => {
  const script = `\n<script lang="ts">\n${WRONG}\n</script>`
  for (const name of ['a.vue', 'a.svelte']) {
    for (const markup of ['<!-- never closed', '<style>', '<template><p title="never closed></p></template>']) {
      assert.deepEqual(findingsIn(name, markup + script), ['2 syntax'], `${name}: ${markup}`)
    }
    assert.deepEqual(findingsIn(name, '\n<script lang="coffee">a = -> 1</script>'), ['2 unresolved'])
    assert.deepEqual(findingsIn(name, `<!--${script} -->\n<script>let a</script>`), [])
  }
})
