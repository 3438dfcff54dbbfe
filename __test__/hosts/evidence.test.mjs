// The evidence of a finding and its path, in ESLint and the bundlers.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { ESLint } from 'eslint'
import plugin from 'ts-variance/eslint'
import tseslint from 'typescript-eslint'
import { applying, OVERRIDES, projectWithEvidence } from '../support/evidence.mjs'
import { BUNDLERS } from './bundlers.mjs'

const STRICTEST = { 'ts-variance.config.json': { evidence: 'reached' } }

async function lint(folder, settings = {}, files = 'src/rules.ts') {
  const own = { languageOptions: { parser: tseslint.parser }, settings: { 'ts-variance': settings } }
  const overrideConfig = { ...plugin.configs.recommended, ...own }
  const results = await new ESLint({ cwd: folder.root, overrideConfigFile: true, overrideConfig }).lintFiles(files)
  return results.flatMap(({ messages }) => messages)
}

const linesOf = (messages) => messages.map(({ line }) => line)

test('a message of ESLint ends with the harm, or with its weaker evidence', async () => {
  const [none, possible, crash] = await lint(projectWithEvidence())
  assert.match(none.message, / \(evidence: none\)$/)
  assert.match(possible.message, / \(evidence: possible\)$/)
  assert.match(crash.message, /^`skips` takes only .* \(reached at src\/\w+\.ts:\d+:\d+: .+\)$/)
  assert.equal(crash.messageId, 'finding')
})

test("ESLint takes the setting from the settings file, and its own config's first", async () => {
  const folder = projectWithEvidence(STRICTEST)
  assert.deepEqual(linesOf(await lint(folder)), [4])
  assert.deepEqual(linesOf(await lint(folder, { evidence: 'possible' })), [3, 4])
  const [{ messageId, message }] = await lint(folder, { evidence: 'posible' })
  assert.equal(messageId, 'setup')
  assert.match(message, /`settings\['ts-variance'\]`: `posible`; did you mean `possible`\?$/)
})

test('files that are checked ahead of ESLint get the same evidence', async () => {
  const copies = Array.from({ length: 20 }, (_, index) => [
    [`src/${index}/rules.ts`, OVERRIDES],
    [`src/${index}/use.ts`, applying('Long')],
  ])
  const folder = projectWithEvidence({ ...STRICTEST, ...Object.fromEntries(copies.flat()) })
  assert.deepEqual(linesOf(await lint(folder, {}, 'src')), Array(21).fill(4))
})

for (const [name, bundler] of Object.entries(BUNDLERS)) {
  test(`${name} shows a crash with its path, and follows the setting`, async () => {
    const { default: bundlerPlugin } = await import(`ts-variance/${name}`)
    const folder = projectWithEvidence(STRICTEST)
    const build = async (options) =>
      (await bundler.build(folder, bundlerPlugin(options), 'src/main.ts')).errors.join('\n')
    const crashOnly = await build()
    assert.match(crashOnly, /`skips` takes only[^]*const apply = /)
    assert.match(crashOnly, / 1\. [^]* 2\. /)
    assert.doesNotMatch(crashOnly, /evidence: /)
    assert.match(await build({ evidence: 'none' }), /^(?=[^]*evidence: possible)(?=[^]*evidence: none)/)
    assert.match(await build({ evidence: 'al' }), /unknown level of evidence in the options: `al`/)
    folder.write({ 'src/main.ts': applying('Unused') })
    assert.equal(await build(), '')
  })
}
