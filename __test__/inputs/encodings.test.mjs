// Files as people save them give the plain file's result.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'

const PLAIN = `// cafe
export interface Sink<out T> {
  put: (value: T) => void
}
/* .. */ export class Box<T> {
  constructor(readonly value: T) {}
}
`
const TSCONFIG = '{\n"compilerOptions": {\n"strict": false,\n"target": "es2022",\n"lib": ["es2022"]\n}\n}\n'
const RULES = { 'missing-annotation': 'warn' }

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le')

/** Ways to save a text that move nothing in it. */
const ENCODINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'no last line end': (text) => text.trimEnd(),
  'no-break spaces': (text) => text.replaceAll(': ', ':\u00a0'),
}

/** Without the path, and without the offsets of edits, which count line ends. */
function resultOf(content, name = 'a.ts') {
  const folder = folderWith({ [name]: content })
  const report = checkVariance({ cwd: folder.root, files: [name], rules: RULES, explain: true })
  assert.equal(report.declarations[0].file, folder.path(name))
  return JSON.parse(
    JSON.stringify(report, (key, value) => (['file', 'start', 'end'].includes(key) ? undefined : value)),
  )
}

test('the plain file has its verdicts in their places', () => {
  const { declarations, diagnostics } = resultOf(PLAIN)
  const places = declarations.map(({ name, line, column, endColumn }) => `${name} ${line}:${column}-${endColumn}`)
  assert.deepEqual(places, ['Sink 2:18-22', 'Box 5:23-26'])
  assert.deepEqual(
    diagnostics.map(({ code, line }) => `${code} ${line}`),
    ['annotation-mismatch 2', 'missing-annotation 5'],
  )
})

for (const [name, save] of Object.entries({
  ...ENCODINGS,
  'a Latin-1 byte in a comment': (text) => Buffer.from(text.replace('cafe', 'café').replace('..', 'éè'), 'latin1'),
  'an emoji before a column': (text) => text.replace('..', '😀'),
  'a shebang': (text) => text.replace('// cafe', '#!/usr/bin/env node'),
  'a shebang after a byte-order mark': (text) => text.replace('// cafe', '\ufeff#!/usr/bin/env node'),
})) {
  test(`a source file with ${name}`, () => assert.deepEqual(resultOf(save(PLAIN)), resultOf(PLAIN)))
}

for (const name of ['my files/a b.ts', 'app/[id]/(group)/{x}.tsx', 'données/語.mts', '#1 100%/!a.cts']) {
  test(`a file called ${name}`, () => {
    assert.deepEqual(resultOf(PLAIN, name), resultOf(PLAIN))
    const folder = folderWith({ [`${name}.d/tsconfig.json`]: {}, [`${name}.d/a.ts`]: PLAIN })
    assert.equal(checkVariance({ project: folder.path(`${name}.d`) }).declarations.length, 2)
  })
}

test('an edit counts UTF-16 units after the byte-order mark', () => {
  const text = '// 😀é\r\nexport interface Box<T> { readonly value: T }'
  const folder = folderWith({ 'a.ts': utf16(text) })
  const [{ start, end, text: inserted }] = checkVariance({ files: [folder.root], rules: RULES }).diagnostics[0].fix
  assert.equal(text.slice(0, start) + inserted + text.slice(end), text.replace('<T>', '<out T>'))
})

test('half a surrogate pair in text moves no column', () => {
  assert.equal(checkVariance('/* \ud83d */ type A<T> = T').declarations[0].column, 14)
})

for (const [name, save] of Object.entries({
  ...ENCODINGS,
  comments: (text) => `// a "quote\n${text.replaceAll('\n', ' /* , */ // }\n')}`,
  'a Latin-1 byte in a comment': (text) => Buffer.from(`// café\n${text}`, 'latin1'),
  'trailing commas': (text) => text.replace('"]\n}', '",],\n},'),
  'values in capitals': (text) => text.replaceAll('es2022', 'ES2022'),
})) {
  test(`a tsconfig with ${name}`, () => {
    const source = 'export interface A<T> { put: (value: T) => void }\nexport interface B<T> { event: CustomEvent<T> }'
    const { declarations, diagnostics } = checkVariance({
      project: folderWith({ 'tsconfig.json': save(TSCONFIG), 'a.ts': source }).root,
    })
    assert.equal(declarations[0].typeParameters[0].variance, 'bivariant')
    assert.deepEqual(
      diagnostics.map(({ code }) => code),
      ['unresolved'],
    )
  })
}
