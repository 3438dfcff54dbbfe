// The syntax of the settings file, and its schema.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import Ajv from 'ajv'
import { ESLint } from 'eslint'
import plugin from 'ts-variance/eslint'
import tseslint from 'typescript-eslint'
import { RULES } from '../../dist/rules.js'
import { FIELDS } from '../../dist/settings.js'
import { folderWith } from '../support/folder.mjs'
import { cli, command, node } from '../support/process.mjs'
import { FAULTY } from '../support/samples.mjs'

const schema = createRequire(import.meta.url)('ts-variance/schema.json')
const SETTINGS = 'ts-variance.config.json'

test('the schema has just the real settings and rules, and accepts the same values', () => {
  const { $schema, ...settings } = schema.properties
  assert.equal($schema.type, 'string')
  assert.deepEqual(Object.keys(settings), Object.keys(FIELDS))
  const rules = Object.entries(RULES).map(([code, { level, description }]) => [
    code,
    { description: `${description}.`, enum: ['off', 'warn', 'error'], default: level },
  ])
  assert.deepEqual(settings.rules.properties, Object.fromEntries(rules))
  const validate = new Ajv().compile(schema)
  for (const [name, [, accepts]] of Object.entries(FIELDS)) {
    assert.ok(settings[name].description, name)
    for (const value of ['a', 'reached', 'possible', 'none', ['a'], [1], {}, 1, null]) {
      assert.equal(validate({ [name]: value }), accepts(value), name)
    }
  }
  for (const wrong of [{ rule: {} }, { rules: { unresolve: 'off' } }]) assert.equal(validate(wrong), false)
})

test('the command and ESLint read comments, trailing commas and `$schema`', async () => {
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': FAULTY })
  cli(folder, ['--update-baseline'])
  folder.write({
    [SETTINGS]:
      '\ufeff{\r\n  // Ours.\r\n  "$schema": "https://example.com//a", /* Old. */ "baseline": "ts-variance.baseline.json",\r\n}',
  })
  assert.equal(cli(folder).status, 0)
  const overrideConfig = { ...plugin.configs.recommended, languageOptions: { parser: tseslint.parser } }
  const [{ messages }] = await new ESLint({ cwd: folder.root, overrideConfigFile: true, overrideConfig }).lintFiles(
    'a.ts',
  )
  assert.deepEqual(messages, [])
})

test('a fault in the settings file is named with its place', () => {
  const { status, stderr } = cli(folderWith({ [SETTINGS]: '{\n  "files": []\n  "rules": {}\n}' }))
  assert.match(stderr, /cannot read the settings file .*: comma expected at line 3, column 3\n/)
  assert.equal(status, 2)
})

test('without a settings file, its parser is not loaded', () => {
  const folder = folderWith({
    'tsconfig.json': {},
    'a.ts': '',
    'spy.cjs': "process.on('exit', () => console.log(Object.keys(require.cache).join().includes('jsonc-parser')))",
  })
  const loads = () => node(['--require', './spy.cjs', command, '-q'], { cwd: folder.root }).stdout
  assert.equal(loads(), 'false\n')
  folder.write({ [SETTINGS]: {} })
  assert.equal(loads(), 'true\n')
})

test('a baseline whose version is a string is told so', () => {
  const baseline = { tool: 'ts-variance', version: '2', types: {}, findings: {} }
  const folder = folderWith({ 'tsconfig.json': {}, 'a.ts': '', 'b.json': baseline })
  assert.match(cli(folder, ['--baseline', 'b.json']).stderr, /version is the string "2", and must be a number/)
})
