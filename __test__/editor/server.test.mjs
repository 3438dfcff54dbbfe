import assert from 'node:assert/strict'
import fs from 'node:fs'
import { test } from 'node:test'
import { CancellationTokenSource, LSPErrorCodes } from 'vscode-languageserver-protocol'
import { Editor } from '../support/editor.mjs'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { cli } from '../support/process.mjs'
import { until } from '../support/wait.mjs'

const TSCONFIG = { compilerOptions: { strict: true, types: [] } }
const SINK = 'export interface Sink<T> { readonly put: (item: T) => void }\n'
const SOURCE = 'export interface Sink<T> { readonly get: () => T }\n'
const VET = 'export class Vet { treat(pet: string | number) { return String(pet) } }\n'
const DOG_VET = 'export class DogVet extends Vet { override treat(dog: string) { return dog } }\n'

/** A server in a new project, with `opened` open as they are on disk. */
async function edit(t, files, opened = ['a.ts'], options = {}) {
  const folder = folderWith({ 'tsconfig.json': TSCONFIG, ...files })
  const editor = await Editor.start(folder.root, options)
  t.after(() => (editor.server.kill(), editor.exited))
  for (const name of opened) await editor.open(name, folder.read(name))
  return { folder, editor }
}

const diskChanged = (editor) => editor.connection.sendNotification('workspace/didChangeWatchedFiles', { changes: [] })

test('hover gives both variances, and links to the members that decide them', async (t) => {
  const text = 'export interface Cell<T, out U> {\n  get(): T\n  set(value: T): void\n  readonly label: U\n}\n'
  const { editor } = await edit(t, { 'a.ts': text })
  const uri = editor.uri('a.ts')
  const title = '```typescript\ninterface Cell<T, U>\n```'
  const aboutT = `\`T\` is **covariant**; its sound variance is **invariant**
- output in [\`get › return\`](${uri}#L2,10)
- input in [\`set › value\`](${uri}#L3,7), but the compiler compares method parameters both ways`
  const aboutU = `\`U\` is **covariant**, by its annotation \`out\`; its sound variance is the same
- output in [\`label\`](${uri}#L4,3)`
  assert.equal(await editor.hover('a.ts', 'Ce|ll'), [title, aboutT, aboutU].join('\n\n'))
  for (const place of ['<|T', 'value: |T']) assert.equal(await editor.hover('a.ts', place), `${title}\n\n${aboutT}`)
  assert.equal(await editor.hover('a.ts', 'label: U|'), `${title}\n\n${aboutU}`)
  assert.equal(await editor.stop(), 0)
})

test('hover finds a type at every kind of use, and nothing elsewhere', async (t) => {
  const { editor } = await edit(t, {
    'node_modules/pipes/index.d.ts': `${SINK}export class Box<V> { readonly item: V; static of(): void }`,
    'a.ts': `import { type Sink as Drain, Box } from 'pipes'
import * as pipes from 'pipes'
export type { Sink } from 'pipes'
/* 😀\u2028 */ let a: Drain<Promise<string>>, b: pipes.Sink<1>, c: import('pipes').Sink<Box<2>>
interface Wide extends Drain<3> {}
class Crate extends Box<4> {}
new pipes.Box(); Box.of()
function shadow<Box>(item: Box) { class Local<L> { take = (item: L) => {} } return new Local() }
const plain = { Box: 1 }; plain.Box.toFixed() // a Box`,
  })
  const expected = {
    'interface Sink<T>': [
      'type |Sink',
      'as |Drain',
      '{ |Sink }',
      'a: |Drain',
      'pipes.|Sink',
      ').|Sink',
      'extends |Drain',
    ],
    'class Box<V>': [', |Box }', '|Box<2>', 'extends |Box', 'pipes.|Box()', '|Box.of'],
    'interface Promise<T>': ['|Promise'],
    'class Local<L>': ['class |Local', 'new |Local', 'item: |L)'],
    undefined: ['b: |pipes', '|Wide', '|Crate', 'shadow<|Box', 'item: |Box', '{ |Box: 1', 'plain.|Box', '// a |Box'],
  }
  for (const [title, places] of Object.entries(expected)) {
    for (const place of places) assert.equal(String((await editor.hover('a.ts', place))?.split('\n')[1]), title, place)
  }
  assert.ok((await editor.hover('a.ts', 'a: |Drain')).includes(editor.uri('node_modules/pipes/index.d.ts')))
  assert.doesNotMatch(await editor.hover('a.ts', '|Promise'), /\]\(/, 'the standard library is not on disk')
  const { range } = await editor.ask('hover', 'a.ts', { position: editor.position('a.ts', 'a: Dr|ain') })
  assert.equal(editor.text('a.ts', range), 'Drain')
})

test('a dependency, a new file and an untitled text get answers, in plain text for a client without Markdown', async (t) => {
  const capabilities = { textDocument: { hover: { contentFormat: ['plaintext'] } } }
  const { editor } = await edit(t, {}, [], { capabilities })
  for (const name of ['node_modules/pipes/index.d.ts', 'not/saved (1).ts', 'untitled:Untitled-1']) {
    await editor.open(name, `\ufeff${SINK}`)
    assert.match(
      await editor.hover(name, '|Sink'),
      /^interface Sink<T>\n\nT is contravariant.*\n- input in put › item \(.*:1\)$/,
    )
  }
})

test('hints show the annotations that are not written, until they are turned off', async (t) => {
  const hinted = `export interface Pipe<[in]A, [out]B, [in out]C, in D, E> { readonly run: (a: A, c: C, d: D) => readonly [B, C] }
export interface Pipe<[in]A, [out]B, [in out]C, D, E> {}
export type Vague<[out?]T> = { readonly item: T; readonly more: Missing<T> }
export function first<T>(list: T[]) { return list[0] }`
  const text = hinted.replace(/\[(?:in|out|in out)\??\]/g, '')
  const { editor } = await edit(t, { 'a.ts': text })
  assert.equal(await editor.withHints('a.ts'), hinted)
  const range = { start: { line: 2, character: 0 }, end: { line: 3, character: 0 } }
  assert.equal((await editor.ask('inlayHint', 'a.ts', { range })).length, 1)
  const settings = { 'ts-variance': { inlayHints: false } }
  await editor.connection.sendNotification('workspace/didChangeConfiguration', { settings })
  assert.equal(await editor.withHints('a.ts'), text)
  assert.ok(editor.asked.includes('workspace/inlayHint/refresh'))

  const without = await edit(t, { 'a.ts': text }, ['a.ts'], { initializationOptions: { inlayHints: false } })
  assert.equal(await without.editor.withHints('a.ts'), text)
})

test('diagnostics follow unsaved edits to any open file, and go back to the disk when it is closed', async (t) => {
  const files = { 'a.ts': `import { Vet } from './b'\n${DOG_VET}`, 'b.ts': VET }
  const { editor } = await edit(t, files, ['a.ts', 'b.ts'])
  const [{ range, severity, relatedInformation }] = await editor.diagnostics('a.ts', ['unsound-override'])
  assert.deepEqual([range.start.line, severity], [1, 1])
  const { location } = relatedInformation.find(({ location }) => location.uri === editor.uri('b.ts'))
  assert.match(editor.text('b.ts', location.range), /^pet/)
  await editor.replace('b.ts', 'number', 'never')
  await editor.diagnostics('a.ts', [])
  await editor.close('b.ts')
  await editor.diagnostics('a.ts', ['unsound-override'])
  await editor.close('a.ts')
  await editor.diagnostics('a.ts', [])
})

test('fixes and suggestions are code actions, and cure their findings', async (t) => {
  const { editor } = await edit(t, {
    'ts-variance.config.json': { rules: { 'missing-annotation': 'warn', 'bivariant-method': 'warn' } },
    'a.ts': `// 😀\r\n${SINK.trim()}\r\nexport interface Log<L> { add(line: L): void }\r\n`,
  })
  const [missing] = await editor.diagnostics('a.ts', ['missing-annotation', 'bivariant-method'])
  const [fix, ...others] = await editor.actions('a.ts', { range: missing.range })
  assert.deepEqual(
    [fix.title, fix.kind, fix.isPreferred, fix.diagnostics, others.map(({ title }) => title.split(' ')[0])],
    ['Add `in`', 'quickfix', true, [missing], ['Silence', 'Accept']],
  )
  const [, suggestion] = await editor.actions('a.ts')
  assert.equal(suggestion.isPreferred, undefined)
  await editor.apply('a.ts', suggestion)
  await editor.diagnostics('a.ts', ['missing-annotation', 'missing-annotation'])
  const [all] = await editor.actions('a.ts', { only: ['source.fixAll'] })
  await editor.apply('a.ts', all)
  await editor.diagnostics('a.ts', [])
  assert.match(editor.text('a.ts'), /Sink<in T>.*\r\n.*Log<in L> \{ .*add: \(line: L\) => void/)
})

test('while a file is half typed, answers come from its last text that parsed, at the places of the new one', async (t) => {
  const { editor } = await edit(
    t,
    {
      'ts-variance.config.json': { rules: { 'missing-annotation': 'warn' } },
      'a.ts': `// top\n${SINK}// end\n`,
      'b.ts': "import type { Sink } from './a'\n",
    },
    ['a.ts', 'b.ts'],
  )
  await editor.replace('a.ts', 'put', 'unsaved')
  await editor.diagnostics('a.ts', ['missing-annotation'])
  await editor.replace('a.ts', '// top', 'const half = (\n\n')
  await editor.replace('a.ts', '// end', 'interface Fresh<F> {')
  const [, { range }] = await editor.diagnostics('a.ts', ['syntax', 'missing-annotation'])
  assert.deepEqual(range.start, editor.position('a.ts', 'Sink<|T'))
  for (const name of ['a.ts', 'b.ts']) assert.match(await editor.hover(name, '|Sink'), /contravariant[^]*unsaved.*#L4,/)
  assert.equal(await editor.hover('a.ts', '|Fresh'), undefined)
  assert.match(await editor.withHints('a.ts'), /Sink<\[in\]T>/)
  assert.deepEqual(await editor.actions('a.ts', { only: ['source.fixAll'] }), [])
  await editor.apply('a.ts', (await editor.actions('a.ts'))[0])
  assert.match(editor.text('a.ts'), /Sink<in T>/)
  assert.deepEqual(await editor.actions('a.ts'), [], 'a fix is not offered twice')
  await editor.change('a.ts', [{ text: SOURCE }])
  assert.match(await editor.hover('b.ts', '|Sink'), /\*\*covariant/)
})

test('the script of a component has hover, hints and fixes, also while it is half typed', async (t) => {
  const text = `<template>😀 new Sink</template>\n<script setup lang="ts">\n${SINK}// end\n</script>\n<style>Sink {}</style>`
  const settings = { rules: { 'missing-annotation': 'warn' } }
  const { editor } = await edit(t, { 'ts-variance.config.json': settings, 'A.vue': text }, ['A.vue'])
  assert.match(await editor.hover('A.vue', 'item: |T'), /contravariant[^]*A\.vue#L3,/)
  for (const place of ['new |Sink', '>|Sink {}']) assert.equal(await editor.hover('A.vue', place), undefined)
  await editor.replace('A.vue', '// end', 'const = (')
  await editor.diagnostics('A.vue', ['syntax', 'missing-annotation'])
  assert.match(await editor.withHints('A.vue'), /Sink<\[in\]T>/)
  await editor.apply('A.vue', (await editor.actions('A.vue'))[0])
  assert.match(editor.text('A.vue'), /Sink<in T>/)
})

test('a type parameter is told from another of the same name', async (t) => {
  const text = `export class First<T> { make = () => new Map<string, T>(); map<T>(other: T) { return other } }
export type Second<T> = T extends (infer T)[] ? { inner: T } : (outer: T) => void`
  const { editor } = await edit(t, { 'a.ts': text })
  const title = async (place) => (await editor.hover('a.ts', place))?.split('\n')[1]
  const titles = await Promise.all(['string, |T', 'other: |T', '= |T extends', 'inner: |T', 'outer: |T'].map(title))
  assert.deepEqual(titles, ['class First<T>', undefined, 'type Second<T>', undefined, 'type Second<T>'])
})

test('a file that is broken when it is opened answers from its saved text, if that parses', async (t) => {
  const { editor } = await edit(t, { 'a.ts': SINK, 'b.ts': `${SINK}const = (` }, ['b.ts'])
  await editor.open('a.ts', `const = (\n${SINK}`)
  assert.match(await editor.hover('a.ts', '|Sink'), /contravariant/)
  await editor.diagnostics('b.ts', ['syntax'])
  assert.equal(await editor.hover('b.ts', '|Sink'), undefined)
})

test(
  'each file has its own tsconfig and settings, also outside the root and through a link',
  needs('links to folders'),
  async (t) => {
    const loose = folderWith({ 'tsconfig.json': { compilerOptions: { strict: false } }, 'a.ts': SINK })
    loose.write({ 'ts-variance.config.json': { rules: { 'unsound-override': 'warn' } }, 'b.ts': VET + DOG_VET })
    const { folder, editor } = await edit(t, { 'a.ts': SINK, 'b.ts': VET + DOG_VET }, ['a.ts', 'b.ts'])
    fs.symlinkSync(loose.root, folder.path('.linked'), 'junction')
    await editor.open(loose.path('a.ts'), SINK)
    await editor.open('.linked/b.ts', VET + DOG_VET)
    assert.match(await editor.hover('a.ts', '|Sink'), /is \*\*contravariant/)
    assert.match(await editor.hover(loose.path('a.ts'), '|Sink'), /is \*\*bivariant/)
    assert.equal((await editor.diagnostics('b.ts', ['unsound-override']))[0].severity, 1)
    const [{ severity, relatedInformation }] = await editor.diagnostics('.linked/b.ts', ['unsound-override'])
    assert.deepEqual([severity, relatedInformation[0].location.uri], [2, editor.uri('.linked/b.ts')])
  },
)

test('the paths in the compiler options of a settings file start from its folder', async (t) => {
  const settings = { compilerOptions: { paths: { '@/*': ['./lib/*'] } } }
  const files = {
    'ts-variance.config.json': settings,
    'lib/vet.ts': VET,
    'src/a.ts': `import { Vet } from '@/vet'\n${DOG_VET}`,
  }
  const { editor } = await edit(t, files, ['src/a.ts'])
  await editor.diagnostics('src/a.ts', ['unsound-override'])
})

test('changes on disk are noticed: an import, a broken tsconfig, the settings and the baseline', async (t) => {
  const text = `import type { Sink } from './b'\nexport interface Outer<T> { readonly sink: Sink<T> }\n${VET}${DOG_VET}`
  const { folder, editor } = await edit(t, { 'a.ts': text, 'b.ts': SINK })
  await editor.diagnostics('a.ts', ['unsound-override'])
  assert.ok(editor.asked.includes('client/registerCapability'))

  assert.equal(cli(folder, ['--update-baseline']).status, 0)
  folder.write({ 'ts-variance.config.json': { baseline: 'ts-variance.baseline.json' } })
  await diskChanged(editor)
  await editor.diagnostics('a.ts', [])

  folder.write({ 'b.ts': SOURCE })
  await diskChanged(editor)
  await editor.diagnostics('a.ts', ['variance-changed'])
  await until(() => editor.asked.includes('workspace/inlayHint/refresh'))

  folder.write({ 'tsconfig.json': '{ "extends": "./missing" }' })
  await diskChanged(editor)
  assert.match((await editor.diagnostics('a.ts', [undefined]))[0].message, /cannot check this file.*missing/)
  assert.equal(await editor.hover('a.ts', '|Outer'), undefined)
  folder.write({ 'tsconfig.json': TSCONFIG })
  assert.match(await editor.hover('a.ts', '|Outer'), /\*\*covariant/)
})

test('the client is asked to report folders that come and go', async (t) => {
  const { editor } = await edit(t, { 'a.ts': SINK })
  const { watchers } = await until(() => editor.registrations[0]?.registerOptions)
  const [create, remove] = [1, 4]
  assert.ok(watchers.some(({ globPattern, kind }) => globPattern === '**/*' && kind === create + remove))
})

test('for a client that does not watch the disk, the server does', async (t) => {
  const { folder, editor } = await edit(t, { 'a.ts': `import { Vet } from './b'\n${DOG_VET}` }, ['a.ts'], {
    capabilities: {},
  })
  await editor.diagnostics('a.ts', ['unresolved'])
  folder.write({ 'b.ts': VET })
  await editor.diagnostics('a.ts', ['unsound-override'])
})

test(
  'a request sees the text that it was made for, and one that is cancelled is dropped',
  needs('POSIX signals'),
  async (t) => {
    const { editor } = await edit(t, { 'a.ts': SINK })
    const source = new CancellationTokenSource()
    // All of these reach the server at once.
    editor.server.kill('SIGSTOP')
    const before = editor.hover('a.ts', '|Sink')
    const cancelled = editor.ask('hover', 'a.ts', { position: editor.position('a.ts', '|Sink') }, source.token)
    source.cancel()
    await editor.change('a.ts', [{ text: `\n${SOURCE}` }])
    editor.server.kill('SIGCONT')
    await assert.rejects(cancelled, { code: LSPErrorCodes.RequestCancelled })
    assert.match(await before, /contravariant/)
    assert.match(await editor.hover('a.ts', '|Sink'), /\*\*covariant/)
  },
)

test('no bad request or text ends the server', async (t) => {
  const { editor } = await edit(t, { 'a.ts': SINK })
  const { connection } = editor
  const textDocument = { uri: editor.uri('a.ts'), version: 1 }
  for (const method of ['hover', 'inlayHint', 'codeAction', 'nonsense']) {
    for (const params of [{}, { textDocument }])
      await assert.rejects(connection.sendRequest(`textDocument/${method}`, params))
  }
  for (const method of ['didOpen', 'didChange', 'didSave', 'didClose']) {
    await connection.sendNotification(`textDocument/${method}`, {})
  }
  await connection.sendNotification('textDocument/didChange', { textDocument, contentChanges: [{ text: 7 }] })
  await connection.sendNotification('textDocument/didOpen', { textDocument: { uri: 'file:///a%2Fb.ts', text: '' } })
  editor.server.stdin.write('Content-Length: 5\r\n\r\n{not}')
  for (const line of [-1, 1e9])
    assert.equal(await editor.ask('hover', 'a.ts', { position: { line, character: 0 } }), null)
  assert.equal(await editor.ask('hover', 'closed.ts', { position: { line: 0, character: 0 } }), null)

  await editor.open('deep.ts', `type A = ${'['.repeat(100_000)}`)
  await editor.diagnostics('deep.ts', ['limit'])
  await editor.open('odd.ts', `// \ud800\n${SINK}`)
  for (const name of ['odd.ts', 'a.ts']) assert.match(await editor.hover(name, '|Sink'), /contravariant/)
  assert.equal(await editor.stop(), 0)
})

test('the server takes settings from its command line, and ends when its input does', async (t) => {
  const { editor } = await edit(t, { 'a.ts': SINK }, ['a.ts'], { args: ['--rule', 'missing-annotation=warn'] })
  await editor.diagnostics('a.ts', ['missing-annotation'])
  editor.server.stdin.end()
  assert.deepEqual(await editor.exited, [1, null])
})
