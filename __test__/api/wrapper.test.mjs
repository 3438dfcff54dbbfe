// The two run-time forms of `contravariantWrapper`.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { describe, test } from 'node:test'
import vm from 'node:vm'
import esbuild from 'esbuild'
import { folderWith } from '../support/folder.mjs'
import { needs } from '../support/platform.mjs'
import { node } from '../support/process.mjs'
import { compile, VERSIONS } from '../support/typescript.mjs'

const require = createRequire(import.meta.url)
const entries = {
  'import of ts-variance': await import('ts-variance'),
  'import of ts-variance/wrapper': await import('ts-variance/wrapper'),
  'require of ts-variance/wrapper': require('ts-variance/wrapper'),
}

for (const [name, { contravariantWrapper }] of Object.entries(entries)) {
  describe(name, () => {
    function echo(...args) {
      return { self: this, args }
    }

    test('gives a new function that passes `this` and every argument through', () => {
      const wrapped = contravariantWrapper(echo)
      assert.notEqual(wrapped, echo)
      assert.deepEqual(wrapped.call('self', 1, undefined, 3), { self: 'self', args: [1, undefined, 3] })
      assert.deepEqual(wrapped(), { self: undefined, args: [] })
    })

    test('passes the input, and nothing else, through `narrow`', () => {
      assert.deepEqual(contravariantWrapper(echo, Number).call('self', '7', 'extra'), { self: 'self', args: [7] })
      assert.deepEqual(['10', '10'].map(contravariantWrapper(parseInt, String)), [10, 10])
    })

    test('lets errors through, and does not call `fn` when `narrow` throws', () => {
      const error = new RangeError('not a dog')
      const refuse = () => assert.fail(error)
      const isSame = (thrown) => thrown === error
      assert.throws(contravariantWrapper(refuse), isSame)
      assert.throws(
        contravariantWrapper(() => assert.fail('called'), refuse),
        isSame,
      )
    })

    test('has the `length` of `fn`, and with `narrow` at most 1', () => {
      const functions = [echo, Math.abs, (error, request, response, next) => next(error, request, response)]
      assert.deepEqual(
        functions.map((fn) => contravariantWrapper(fn).length),
        [0, 1, 4],
      )
      assert.deepEqual(
        functions.map((fn) => contravariantWrapper(fn, Number).length),
        [0, 1, 1],
      )
    })

    test('calls a function that has its own `apply`', () => {
      const fn = Object.assign((value) => value + 1, { apply: () => 'property' })
      assert.equal(contravariantWrapper(fn)(1), 2)
    })
  })
}

test('wrapping loads no addon', needs('links to folders'), () => {
  const folder = folderWith().link('ts-variance')
  for (const entry of ['ts-variance', 'ts-variance/wrapper']) {
    const script = `console.log(require('${entry}').contravariantWrapper(Math.abs)(-1))`
    assert.equal(node(['--no-addons', '-e', script], { cwd: folder.root }).stdout, '1\n')
  }
})

test('ts-variance/wrapper bundles for a browser', needs('links to folders'), () => {
  const folder = folderWith({
    'main.js': `import { contravariantWrapper } from 'ts-variance/wrapper'
      globalThis.result = contravariantWrapper(Math.sqrt, Number)('9')`,
  }).link('ts-variance')
  const options = { entryPoints: [folder.path('main.js')], bundle: true, platform: 'browser', write: false }
  const page = {}
  vm.runInNewContext(esbuild.buildSync(options).outputFiles[0].text, page)
  assert.equal(page.result, 3)
})

for (const version of VERSIONS) {
  test(`TypeScript ${version} accepts and refuses what it should, from both entries`, needs('links to folders'), () => {
    const source = fs.readFileSync(path.join(import.meta.dirname, 'wrapper-types.ts'), 'utf8')
    const folder = folderWith({
      'subpath.mts': source,
      'subpath.cts': source,
      'main.mts': source.replace('ts-variance/wrapper', 'ts-variance'),
    })
    assert.deepEqual(compile(version, folder.link('ts-variance')), [])
  })
}
