// The code actions that silence a finding, or accept it in the baseline.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Editor } from '../support/editor.mjs'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'

const IGNORE = 'ts-variance-ignore unresolved'
const SETTINGS = 'ts-variance.config.json'
const BASELINE = 'ts-variance.baseline.json'

async function start(t, files) {
  const folder = folderWith({ 'tsconfig.json': { compilerOptions: { jsx: 'preserve' } }, ...files })
  const editor = await Editor.start(folder.root)
  t.after(() => (editor.server.kill(), editor.exited))
  const actions = async (name, verb) => (await editor.actions(name)).filter(({ title }) => title.startsWith(verb))
  const run = ({ command }) => editor.connection.sendRequest('workspace/executeCommand', command)
  return { folder, editor, actions, run }
}

/** The text between `«` and `»` is what the action adds. */
const COMMENTS = {
  'indented.ts': `namespace N {\r\n\t«// ${IGNORE}\r\n\t»type A = Gone\r\n}`,
  'first-line.ts': `«// ${IGNORE}\n»type A = Gone`,
  'remark.ts': '// ts-variance-ignore unsound-override«, unresolved» -- why\n// More.\ntype A = Gone',
  'block.ts': '/* ts-variance-ignore unsound-override«, unresolved» */\ntype A = Gone',
  'directive.ts': `/** Doc. */\n«// ${IGNORE}\n»// eslint-disable-next-line\ntype A = Gone`,
  'after-comment.ts': `/* One,\n two */ f(«\n // ${IGNORE}\n »1 as Gone)`,
  'template.ts': `const a = \`\n  (text), \${«\n  // ${IGNORE}\n  »1 as Gone}\``,
  'in-placeholder.ts': `const a = \`\${\n  «// ${IGNORE}\n  »1 as Gone}\``,
  'child.tsx': `const a = <p>\n  «{/* ${IGNORE} */}\n  »<b id={1 as Gone} />\n</p>`,
  'attribute.tsx': `const a = <p\n  «// ${IGNORE}\n  »id={1 as Gone}\n/>`,
  'text.tsx': `const a = <p>\n  one\n  two {«\n  // ${IGNORE}\n  »1 as Gone}\n</p>`,
  'Lines.vue': `<template><p /></template>\n<script setup lang="ts">\n«// ${IGNORE}\n»type A = Gone\n</script>`,
  'Inline.svelte': `<script lang="ts">«\n// ${IGNORE}\n»type A = Gone</script>`,
}

test('a comment silences a finding, and leaves the meaning of the code as it is', async (t) => {
  const { editor, actions } = await start(t, {})
  for (const [name, marked] of Object.entries(COMMENTS)) {
    await editor.open(name, marked.replace(/«[^]*»/, ''))
    const [action] = await actions(name, 'Silence')
    assert.ok(action, name)
    await editor.apply(name, action)
    assert.equal(editor.text(name), marked.replace(/[«»]/g, ''))
    await editor.diagnostics(name, [])
    await editor.close(name)
  }
})

test('a syntax error can be neither silenced nor accepted', async (t) => {
  const { editor } = await start(t, {})
  await editor.open('a.ts', 'type A = (')
  await editor.diagnostics('a.ts', ['syntax'])
  assert.deepEqual(await editor.actions('a.ts'), [])
})

const TWO = 'export type A = Gone\nexport type B = Lost\n'

test('accepting a finding starts a baseline at the root of the monorepo, which the command reads too', async (t) => {
  const { folder, editor, actions, run } = await start(t, {
    'package.json': { workspaces: ['app'] },
    'app/package.json': {},
    'app/a.ts': TWO,
  })
  await editor.open('app/a.ts', TWO)
  const [, second] = await actions('app/a.ts', 'Accept')
  await run(second)
  assert.match((await editor.diagnostics('app/a.ts', ['unresolved']))[0].message, /Gone/)
  assert.deepEqual(JSON.parse(folder.read(BASELINE)).findings, { 'app/a.ts': ['unresolved in B: Lost'] })
  assert.equal(folder.read(SETTINGS), `{\n  "baseline": "${BASELINE}"\n}\n`)
  assert.match(cli(folder).stdout, /0 errors, 1 warning\n$/)
  await assert.rejects(run(second), /has changed since/)
})

test('a settings file keeps its comments, and a baseline that it did not name gets no entry twice', async (t) => {
  const settings = '{\r\n\t// Ours.\r\n\t"rules": {},\r\n}\r\n'
  const { folder, editor, actions, run } = await start(t, { [SETTINGS]: settings, 'a.ts': TWO })
  cli(folder, ['--update-baseline'])
  const before = folder.read(BASELINE)
  await editor.open('a.ts', TWO)
  await run((await actions('a.ts', 'Accept'))[0])
  await editor.diagnostics('a.ts', [])
  assert.equal(folder.read(BASELINE), before)
  assert.equal(folder.read(SETTINGS), settings.replace('{},', `{},\r\n\t"baseline": "${BASELINE}",`))
})

test('accepting waits for the lock of the baseline, and keeps what its holder wrote', async (t) => {
  const empty = { tool: 'ts-variance', version: 2, types: {}, findings: {} }
  const files = { [SETTINGS]: { baseline: 'ci/b.json' }, 'ci/b.json': empty, 'ci/b.json.lock/ticket': '', 'a.ts': TWO }
  const { folder, editor, actions, run } = await start(t, files)
  await editor.open('a.ts', TWO)
  const done = run((await actions('a.ts', 'Accept'))[0])
  const pause = new Promise((resolve) => setTimeout(resolve, 300, 'waiting'))
  assert.equal(await Promise.race([done, pause]), 'waiting')
  const other = {
    ...empty,
    types: { '../b.ts': { Box: ['T: covariant'] } },
    findings: { '../b.ts': ['unresolved: X'] },
  }
  folder.write({ 'ci/b.json': other }).remove('ci/b.json.lock/ticket')
  await done
  const findings = { ...other.findings, '../a.ts': ['unresolved in A: Gone'] }
  assert.deepEqual(JSON.parse(folder.read('ci/b.json')), { ...other, findings })
})
