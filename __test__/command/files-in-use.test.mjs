// Windows refuses to replace a file that an editor or a virus scanner has open. A preloaded script imitates that here.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { test } from 'node:test'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'

const SOURCE = 'export interface Box<T> { readonly value: T }\n'

/** Runs `--fix` while each function of `fs` that `refusals` names fails with `code` for its first so many calls. */
function fixWhileRefused(code, refusals) {
  const folder = folderWith({
    'src/a.ts': SOURCE,
    'ts-variance.config.json': { rules: { 'missing-annotation': 'error' } },
    'refuse.cjs': `const fs = require('node:fs')
      for (let [name, times] of Object.entries(${JSON.stringify(refusals)})) {
        const real = fs[name]
        fs[name] = (...args) => {
          if (times-- > 0) throw Object.assign(new Error('refused'), { code: '${code}' })
          return real(...args)
        }
      }`,
  })
  const { status, stderr } = cli(folder, ['--fix', 'src/a.ts'], { env: { NODE_OPTIONS: '--require ./refuse.cjs' } })
  return { status, stderr, text: folder.read('src/a.ts'), files: fs.readdirSync(folder.path('src')) }
}

for (const code of ['EPERM', 'EBUSY', 'EACCES']) {
  test(`a file that stays in use (${code}) is left whole, with no temporary file, and the cause is named`, () => {
    const { stderr, ...outcome } = fixWhileRefused(code, { renameSync: 1000, rmSync: 2 })
    assert.deepEqual(outcome, { status: 2, text: SOURCE, files: ['a.ts'] })
    assert.match(stderr, new RegExp(`cannot write .*a\\.ts: it is open in another program.*\\(${code}\\)\n$`))
  })
}

test('a file that is in use for a moment is fixed', () => {
  const { status, text, files } = fixWhileRefused('EBUSY', { renameSync: 3 })
  assert.deepEqual({ status, text, files }, { status: 0, text: SOURCE.replace('<T>', '<out T>'), files: ['a.ts'] })
})

test('another error is reported as it is, without a retry', () => {
  const { stderr, ...outcome } = fixWhileRefused('EIO', { renameSync: 1 })
  assert.deepEqual(outcome, { status: 2, text: SOURCE, files: ['a.ts'] })
  assert.match(stderr, /a\.ts: refused\n$/)
})

test('a temporary file that cannot be removed is named after the cause', () => {
  const { stderr, text } = fixWhileRefused('EBUSY', { renameSync: 1000, rmSync: 1000 })
  assert.equal(text, SOURCE)
  assert.match(stderr, /open in another program.*\.tmp could not be removed/)
})
