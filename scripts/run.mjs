import { spawnSync } from 'node:child_process'
import { root } from './platforms.mjs'

/**
 * Runs a program in the repository and returns its standard output. If the program fails, this process exits.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 * @returns {string}
 */
export function run(program, args, options = {}) {
  const { status, error, stdout } = spawnSync(program, args, {
    cwd: root,
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: 1 << 28,
    ...options,
  })
  if (error) fail(`cannot run ${program}: ${error.message}`)
  if (status !== 0) fail(`${[program, ...args].join(' ')} failed`)
  return String(stdout ?? '')
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message)
  process.exit(1)
}
