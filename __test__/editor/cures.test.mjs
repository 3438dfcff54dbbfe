import assert from 'node:assert/strict'
import { test } from 'node:test'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { Editor } from '../support/editor.mjs'
import { folderWith } from '../support/folder.mjs'

const STOP = `// 😀\r\nexport interface Feed<T> { readonly put: (item: T) => void; readonly size: number }\r
export const sizeOf = (feed: Feed<unknown>) => feed.size\r\n`

test('a cure in another file is a quick fix, whether that file is open or not', async (t) => {
  const folder = folderWith({
    'tsconfig.json': {},
    'a.ts': "import { sizeOf, type Feed } from './b'\ndeclare const names: Feed<string>\nsizeOf(names)\n",
    'b.ts': STOP,
  })
  const editor = await Editor.start(folder.root, {})
  t.after(() => (editor.server.kill(), editor.exited))
  await editor.open('a.ts', folder.read('a.ts'))
  const [{ message }] = await editor.diagnostics('a.ts', ['variance-mismatch'])
  assert.match(message, /\n`Feed` is contravariant in `T`/)
  const [closed] = await editor.actions('a.ts')
  assert.match(closed.title, /^in b\.ts, make `sizeOf` generic/)
  const edited = TextDocument.applyEdits(TextDocument.create('', '', 0, STOP), closed.edit.changes[editor.uri('b.ts')])
  assert.equal(edited, STOP.replace('(feed: Feed<unknown>)', '<T>(feed: Feed<T>)'))

  await editor.open('b.ts', `// an unsaved line\r\n${STOP}`)
  const [open] = await editor.actions('a.ts')
  await editor.apply('b.ts', open)
  await editor.diagnostics('a.ts', [])
})

test('a cure that spans files is one edit', async (t) => {
  const files = {
    'a.ts':
      "import { sizeOf, type Feed } from './b'\ndeclare const names: Feed<string>\nconst isEmpty = (feed: Feed<unknown>) => !sizeOf(feed)\nisEmpty(names)\n",
    'b.ts': STOP,
  }
  const folder = folderWith({ 'tsconfig.json': {}, ...files })
  const editor = await Editor.start(folder.root, {})
  t.after(() => (editor.server.kill(), editor.exited))
  await editor.open('a.ts', files['a.ts'])
  await editor.diagnostics('a.ts', ['variance-mismatch'])
  const [{ title, edit }] = await editor.actions('a.ts')
  assert.match(title, /^in a\.ts, b\.ts, make `isEmpty` generic/)
  for (const [name, text] of Object.entries(files)) {
    const edited = TextDocument.applyEdits(TextDocument.create('', '', 0, text), edit.changes[editor.uri(name)])
    assert.equal(edited, text.replace('(feed: Feed<unknown>)', '<T>(feed: Feed<T>)'))
  }
})
