// The warning about a tsconfig that does not parse ends with the JSON parser's own words. A version 1 baseline stores the
// whole message, and may have been written with another parser.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { folderWith } from '../support/folder.mjs'
import { cli } from '../support/process.mjs'

const STORED_CAUSES = {
  '{"a" 1}': 'expected `:` at line 1 column 6',
  '{"a": 1 "b": 2}': 'expected `,` or `}` at line 1 column 9',
  '{a: 1}': 'key must be a string at line 1 column 2',
  '{"a": tru}': 'expected ident at line 1 column 10',
  '{': 'EOF while parsing an object at line 1 column 1',
}

for (const [tsconfig, cause] of Object.entries(STORED_CAUSES)) {
  test(`a version 1 baseline still accepts the warning about ${tsconfig}`, () => {
    const folder = folderWith({ 'a/tsconfig.json': {}, 'a/a.ts': '', 'bad/tsconfig.json': tsconfig, 'bad/b.ts': '' })
    assert.match(cli(folder, ['.']).stdout, /this tsconfig cannot be read/)
    const finding = `unresolved: this tsconfig cannot be read, so its files are not checked: ${cause}`
    const findings = { 'bad/tsconfig.json': [finding] }
    folder.write({ 'old.json': { tool: 'ts-variance', version: 1, types: {}, findings } })
    const { status, stdout } = cli(folder, ['.', '--baseline', 'old.json'])
    assert.equal(status, 0)
    assert.match(stdout, /0 errors, 0 warnings/)
  })
}
