// The evidence of a finding and its path, in an editor.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Editor } from '../support/editor.mjs'
import { applying, OVERRIDES, projectWithEvidence } from '../support/evidence.mjs'

const OVERRIDE = 'unsound-override'

async function openRules(t, files, args) {
  const editor = await Editor.start(projectWithEvidence(files).root, { args })
  t.after(() => (editor.server.kill(), editor.exited))
  await editor.open('src/rules.ts', OVERRIDES)
  return editor
}

test('a crash has its path as related places, and a weaker finding says its evidence', async (t) => {
  const editor = await openRules(t)
  const [none, possible, crash] = await editor.diagnostics('src/rules.ts', [OVERRIDE, OVERRIDE, OVERRIDE])
  assert.match(none.message, /\nevidence: none /)
  assert.match(possible.message, /\nevidence: possible /)
  const steps = crash.relatedInformation.filter(({ message }) => /^\d+\. /.test(message))
  assert.deepEqual(
    steps.map(({ message }) => parseInt(message)),
    steps.map((_, index) => index + 1),
  )
  assert.ok(steps.some(({ location }) => location.uri === editor.uri('src/main.ts') && location.range.start.line === 1))
  const starts = crash.relatedInformation.map(({ location: { uri, range } }) => JSON.stringify([uri, range.start]))
  assert.equal(new Set(starts).size, starts.length)
})

test('the settings file leaves out weaker findings, until an unsaved edit of a caller reaches one', async (t) => {
  const editor = await openRules(t, { 'ts-variance.config.json': { evidence: 'reached' } })
  assert.equal((await editor.diagnostics('src/rules.ts', [OVERRIDE]))[0].range.start.line, 3)
  await editor.open('src/main.ts', applying('Long', 'Short'))
  await editor.diagnostics('src/rules.ts', [OVERRIDE, OVERRIDE])
})

test('--evidence overrides the settings file', async (t) => {
  const editor = await openRules(t, { 'ts-variance.config.json': { evidence: 'reached' } }, ['--evidence', 'possible'])
  const found = await editor.diagnostics('src/rules.ts', [OVERRIDE, OVERRIDE])
  assert.deepEqual(
    found.map(({ range }) => range.start.line),
    [2, 3],
  )
})
