// Starts the command of `explain --run`, as a script in `package.json` would be started.
import { spawn } from 'node:child_process'
import os from 'node:os'
import path from 'node:path'
import type { Readable } from 'node:stream'
import { ancestors } from '../files/paths.js'
import { SIGNALS } from './signals.js'
import { note } from './terminal.js'

/** The environment, with the commands of installed packages on the path. */
function withLocalCommands(): NodeJS.ProcessEnv {
  const name = Object.keys(process.env).find((key) => /^path$/i.test(key) && process.platform === 'win32') ?? 'PATH'
  const local = ancestors(process.cwd()).map((folder) => path.join(folder, 'node_modules', '.bin'))
  return { ...process.env, [name]: [...local, process.env[name] ?? []].flat().join(path.delimiter) }
}

/** The command shares our standard input and error. Its status is as a shell gives it: a signal counts from 128. */
export function startCommand(command: string): { output: Readable; status: Promise<number> } {
  const child = spawn(command, { shell: true, stdio: ['inherit', 'pipe', 'inherit'], env: withLocalCommands() })
  let isStopping = false
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      if (child.kill(signal)) isStopping = true
      else process.exit(128 + os.constants.signals[signal])
    })
  }
  process.on('exit', () => child.kill())
  const status = new Promise<number>((resolve) => {
    child.on('error', (error) => {
      note(`ts-variance: cannot run \`${command}\`: ${error.message}`)
      resolve(2)
    })
    child.on('exit', (code, signal) => {
      if (signal && !isStopping) note(`ts-variance: \`${command}\` was ended by ${signal}`)
      const status = code ?? 128 + (signal ? os.constants.signals[signal] : 0)
      // Children of the shell may outlive it and keep the pipe open. After a signal, we exit without waiting for them.
      if (isStopping) process.exit(status)
      resolve(status)
    })
  })
  return { output: child.stdout, status }
}
