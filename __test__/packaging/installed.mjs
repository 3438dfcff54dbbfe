import assert from 'node:assert/strict'
import path from 'node:path'
import { folderWith } from '../support/folder.mjs'
import { runsInstalledCommands } from '../support/platform.mjs'
import { node, npm, run } from '../support/process.mjs'
import { CLEAN, FAULTY } from '../support/samples.mjs'

/** Runs a program that must end with status 0, and gives what it printed. */
export function succeed(program, args, options) {
  const { status, stdout, stderr } = program === 'npm' ? npm(args, options) : run(program, args, options)
  assert.equal(status, 0, stdout + stderr)
  return stdout
}

/** An empty project in which npm has installed `args`. */
export function install(args, options) {
  const folder = folderWith({ 'package.json': {} })
  succeed('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...args], { ...options, cwd: folder.root })
  return folder
}

/** The API by `import` and `require`, and the command, without `typescript` and with no more than Node on the PATH. */
export function assertWorks(folder) {
  assert.ok(!folder.exists('node_modules/typescript'))
  folder.write({ 'clean.ts': CLEAN, 'faulty.ts': FAULTY })
  const options = { cwd: folder.root, env: { PATH: '' } }
  const print = "console.log(checkVariance('type A<T> = Promise<T>').declarations[0].typeParameters[0].variance)"
  for (const [type, load] of [
    ['module', "import { checkVariance } from 'ts-variance'"],
    ['commonjs', "const { checkVariance } = require('ts-variance')"],
  ]) {
    const result = node([`--input-type=${type}`, '-e', `${load}; ${print}`], options)
    assert.deepEqual(result, { status: 0, stdout: 'covariant\n', stderr: '' })
  }
  const env = { PATH: path.dirname(process.execPath) }
  // On Windows, the installed command is a batch file, which only a shell can start.
  const installed = runsInstalledCommands()
    ? path.join('node_modules', '.bin', 'ts-variance')
    : 'node node_modules/ts-variance/dist/cli/main.js'
  const command = (file) => run(`${installed} ${file}`, [], { ...options, env, shell: true })
  assert.match(command('clean.ts').stdout, /Sink +in T +contravariant/)
  assert.deepEqual([command('clean.ts').status, command('faulty.ts').status], [0, 1])
}
