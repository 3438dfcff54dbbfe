// The `evidence` option of the API.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkAssignable, checkVariance, checkVarianceAsync, createProject } from 'ts-variance'
import { usage } from '../support/errors.mjs'
import { applying, evidenceIn, projectWithEvidence } from '../support/evidence.mjs'
import { FAULTY } from '../support/samples.mjs'

test('each form of a check leaves out weaker findings, and counts them', async () => {
  const { root: cwd } = projectWithEvidence()
  for (const [evidence, found, leftOut] of [
    [undefined, ['2 none', '3 possible', '4 reached'], undefined],
    ['none', ['2 none', '3 possible', '4 reached'], undefined],
    ['possible', ['3 possible', '4 reached'], { possible: 0, none: 1 }],
    ['reached', ['4 reached'], { possible: 1, none: 1 }],
  ]) {
    const report = checkVariance({ cwd, evidence })
    assert.deepEqual([evidenceIn(report), report.leftOut], [found, leftOut])
    assert.equal('leftOut' in report, leftOut !== undefined)
    assert.deepEqual(await checkVarianceAsync({ cwd, evidence }), report)
    const project = createProject({ cwd, evidence })
    assert.deepEqual([project.check(), await project.checkAsync()], [report, report])
    project.close()
  }
})

test('the findings of other rules have no evidence, and are never left out', () => {
  const report = checkVariance(FAULTY, { evidence: 'reached' })
  assert.deepEqual([evidenceIn(report), report.leftOut], [['1 undefined'], undefined])
})

test('a finding appears when an edit of another file reaches it', (t) => {
  const project = createProject({ cwd: projectWithEvidence().root, evidence: 'reached' })
  t.after(() => project.close())
  const only = ['src/rules.ts']
  assert.deepEqual(evidenceIn(project.check({ only })), ['4 reached'])
  project.setText('src/main.ts', applying('Short'))
  const report = project.check({ only })
  assert.deepEqual([evidenceIn(report), report.leftOut], [['3 reached'], { possible: 1, none: 1 }])
})

test('a wrong level is a wrong call', async () => {
  for (const [evidence, message] of [
    ['reach', 'unknown level of evidence `reach`; did you mean `reached`?'],
    [true, '`evidence` must be "reached", "possible" or "none"'],
    [null, '`evidence` must be "reached", "possible" or "none"'],
  ]) {
    assert.throws(() => checkVariance('', { evidence }), usage(message))
    assert.throws(() => createProject({ evidence }), usage(message))
    assert.throws(() => checkAssignable({ from: '1', to: 'number', evidence }), usage(message))
    await assert.rejects(checkVarianceAsync('', { evidence }), usage(message))
  }
  assert.equal(checkAssignable({ from: '1', to: 'number', evidence: 'reached' }).sound, true)
})
