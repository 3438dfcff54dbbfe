import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { repository } from './folder.mjs'
import { timeLimit, until } from './wait.mjs'

export const command = path.join(repository, 'dist/cli/main.js')

/** Variables of the test run that would change what a child does or prints. */
const INHERITED = /^(?:NO_COLOR|FORCE_COLOR|GITHUB_WORKSPACE|NODE_TEST_CONTEXT|INIT_CWD|npm_(?:lifecycle|package)_.*)$/

function environment(env) {
  return { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))), ...env }
}

/** Runs a program to its end. Throws if it cannot start, is killed or takes longer than `timeout`. */
export function run(program, args, { env, ...options } = {}) {
  const settings = { encoding: 'utf8', maxBuffer: 1 << 28, timeout: timeLimit(180), ...options, env: environment(env) }
  const { status, signal, error, stdout, stderr } = spawnSync(program, args, settings)
  if (error || signal) throw new Error(`${program} ${args.join(' ')}: ${error?.message ?? signal}\n${stdout}${stderr}`)
  return { status, stdout, stderr }
}

export function node(args, options) {
  return run(process.execPath, args, options)
}

/** On Windows, `npm` is a script that only a shell can start, so Node runs the copy that is installed beside it. */
export function npm(args, options) {
  if (process.platform !== 'win32') return run('npm', args, options)
  return node([path.join(path.dirname(process.execPath), 'node_modules/npm/bin/npm-cli.js'), ...args], options)
}

/** Runs `ts-variance` in a `Folder`. */
export function cli(folder, args = [], options = {}) {
  return node([command, ...args], { cwd: folder.root, ...options })
}

/** Starts Node in a `Folder`, until the test `t` ends. `expect` waits for a pattern in what it has not matched yet. */
export function start(t, folder, args) {
  const child = spawn(process.execPath, args, { cwd: folder.root, env: environment() })
  const closed = once(child, 'close')
  t.after(() => (child.kill(), closed))
  let unread = ''
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (unread += text))
  return {
    async expect(pattern) {
      const match = await until(
        () => pattern.exec(unread),
        () => `${pattern} in:\n${unread}`,
      )
      unread = unread.slice(match.index + match[0].length)
    },
  }
}

/**
 * Runs `ts-variance` while the paths `names` cannot be read. No permission stops root, so as root the command takes
 * another user's rights.
 */
export function cliWithout(folder, names, args) {
  const isRoot = process.getuid() === 0
  if (isRoot) run('chmod', ['-R', 'a+rwX', folder.root])
  const preload = isRoot ? ['--import', 'data:text/javascript,process.setuid(65534)'] : []
  for (const name of names) fs.chmodSync(folder.path(name), 0)
  try {
    return node([...preload, command, ...args], { cwd: folder.root })
  } finally {
    for (const name of names) fs.chmodSync(folder.path(name), 0o777)
  }
}

/** Why `cliWithout` cannot work here, if it cannot. */
export function whyNothingIsDenied() {
  if (!process.getuid) return 'needs POSIX permissions'
  const probe = () => spawnSync(process.execPath, [command, '--version'], { uid: 65534 }).status
  return process.getuid() === 0 && probe() !== 0 && 'only root can read this checkout'
}
