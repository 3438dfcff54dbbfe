// The compiler's comments silence a finding of ours exactly where they silence its own error.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { findings } from '../projects/support.mjs'
import { folderWith } from '../support/folder.mjs'
import { compile } from '../support/typescript.mjs'

const WRONG = 'export interface Feed<out T> { put: (value: T) => void }'

const SILENCING = [
  '// @ts-nocheck',
  '///@TS-NOCHECK: legacy',
  '#!/usr/bin/env node\n// @ts-nocheck',
  '/*\n Some licence\n*/\n// @ts-nocheck\nexport {}',
  '/* a */ // @ts-nocheck\nexport {}',
  '// @ts-check\n// @ts-nocheck',
  '// @ts-nocheck\nexport {}\n// @ts-check',
  '//@ts-ignore',
  '/// @ts-expect-error: known',
  '// @ts-ignored',
  'export const a = 1 // @ts-expect-error',
  'export const a = /"/ /* @ts-ignore */ + "//"',
  'export const a = `${1 /* @ts-ignore */}`',
  '// @ts-ignore\n\n  // a remark\r\n',
  '/** @ts-ignore */',
  '/**\n * Why.\n * @ts-ignore */',
  'export const a = <b>{/* @ts-ignore */}</b>',
]
const IDLE = [
  '/* @ts-nocheck */',
  '// @ts-nocheck\n// @ts-check',
  '// @ts-nochecks',
  '// see @ts-nocheck',
  'export {}\n// @ts-nocheck',
  '// see @ts-ignore',
  '// @TS-IGNORE',
  '// @ts-ignore\n/* a remark */',
  '// @ts-ignore\nexport {}',
  '/**\n * @ts-ignore\n */',
  '/*\n// @ts-ignore\n*/',
  "export const a = '// @ts-ignore'",
  'export const a = `\n// @ts-ignore`',
  'export const a = <b>\n// @ts-ignore</b>',
]

test('a comment directive means what it means to the compiler', () => {
  const texts = [...SILENCING, ...IDLE]
  const folder = folderWith(Object.fromEntries(texts.map((text, index) => [`${index}.tsx`, `${text}\n${WRONG}`])))
  const before = (files) => texts.filter((_, index) => files.includes(`${index}.tsx`))
  const errors = compile(6, folder, { jsx: 'preserve', module: 'preserve' }).filter(({ code }) => code === 2636)
  assert.deepEqual(before(errors.map(({ file }) => file)), IDLE)
  const ours = findings(folder, { project: 'tsconfig.compile.json' })
  assert.deepEqual(before(ours.map((finding) => finding.split(':')[0])), IDLE)
})
