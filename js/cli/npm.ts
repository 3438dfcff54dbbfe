// Installs a package into a temporary folder for `diff`, with the npm settings that apply in the working folder.
import { exec } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { promisify } from 'node:util'
import { findUp, isAbsent } from '../files/paths.js'
import { decode } from '../files/text.js'

/** The folder goes to the shell in a variable, so that no character in its name needs quoting. */
const PREFIX = process.platform === 'win32' ? '"%TS_VARIANCE_PREFIX%"' : '"$TS_VARIANCE_PREFIX"'

/** On Windows, npm is a script that only a shell can start. Each command is a constant. */
async function npm(command: string, cwd: string, env?: NodeJS.ProcessEnv): Promise<string> {
  return (await promisify(exec)(`npm ${command}`, { cwd, env: { ...process.env, ...env } })).stdout.trim()
}

/** The `.npmrc` files of the project as one text, in which the later lines win. */
async function projectSettings(cwd: string): Promise<string> {
  // npm knows the root of its own workspaces, but not that of pnpm's.
  const [pnpm, nearest] = ['pnpm-workspace.yaml', 'package.json'].map((name) => findUp(name, cwd))
  const folders = [pnpm, nearest].flatMap((file) => (file ? [path.dirname(file)] : []))
  const files = [...folders, cwd, await npm('prefix', cwd)].map((folder) => path.join(folder, '.npmrc'))
  return files.map((file) => (isAbsent(file) ? '' : `${decode(fs.readFileSync(file))}\n`)).join('')
}

/** The dependencies are installed too. No install script runs. */
export async function installInto(folder: string, dependencies: Record<string, string>): Promise<void> {
  const cwd = process.cwd()
  // The operand goes in the manifest, where no shell reads it.
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ dependencies }))
  // With another prefix, npm looks there for the project's settings and the machine's, so both are handed over.
  const [settings, globalFile] = await Promise.all([projectSettings(cwd), npm('config get globalconfig', folder)])
  fs.writeFileSync(path.join(folder, '.npmrc'), settings)
  // It runs in the working folder, from which relative paths in the settings start.
  const env = { TS_VARIANCE_PREFIX: folder, npm_config_globalconfig: globalFile }
  // `update` installs what is missing. On Windows, `install` with a prefix would also install the working folder.
  await npm(`update --prefix=${PREFIX} --ignore-scripts --no-audit --no-fund --loglevel=error`, cwd, env)
}
