// Runs every __test__/**/*.test.mjs, or those whose path holds one of the given words. Node 20 expands no globs.
import fs from 'node:fs'
import path from 'node:path'
import { root } from './platforms.mjs'
import { fail, run } from './run.mjs'

const words = process.argv.slice(2)
const files = fs
  .readdirSync(path.join(root, '__test__'), { recursive: true, encoding: 'utf8' })
  .filter((file) => file.endsWith('.test.mjs') && (words.length === 0 || words.some((word) => file.includes(word))))
  .map((file) => path.join('__test__', file))
  .sort()
if (files.length === 0) fail('no test file matches')
run(process.execPath, ['--test', '--test-reporter=spec', ...files], { stdio: 'inherit' })
