// Runs the Node tests, which are the files __test__/**/*.test.mjs. Node 20 expands no globs, so they are listed here.
//   WORD...    only the files whose path holds one of these words
//   --quick    only the quick tier
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { parseArgs } from 'node:util'
import { root } from './platforms.mjs'
import { fail, run } from './run.mjs'

/** The quick tier leaves out the tests that install packages, run bundlers, fuzz, or start the compiler many times. */
const SLOW = [
  ...['packaging/', 'robustness/', 'hosts/', 'gate/', 'speedup/', 'command/baseline', 'command/explain-errors'],
  ...[
    'engine/accepted',
    'engine/bodies',
    'engine/differential',
    'engine/neighbours',
    'engine/sound',
    'evidence/mutants',
  ],
]

const { values: flags, positionals: words } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: 'boolean' } },
})
const files = fs
  .readdirSync(path.join(root, '__test__'), { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll(path.sep, '/'))
  .filter((file) => file.endsWith('.test.mjs') && (words.length === 0 || words.some((word) => file.includes(word))))
  .filter((file) => !flags.quick || !SLOW.some((slow) => file.startsWith(slow)))
  .map((file) => `__test__/${file}`)
  .sort()
if (files.length === 0) fail('no test file matches')
// By default Node leaves one core unused, which on a machine with two means one file at a time.
const concurrency = `--test-concurrency=${os.availableParallelism()}`
run(process.execPath, ['--test', '--test-reporter=spec', concurrency, ...files], { stdio: 'inherit' })
