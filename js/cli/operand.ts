// Opens an operand of `diff`. A folder or a file is read where it is, and a package is installed in a temporary folder.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { messageOf, usageError } from '../errors.js'
import { resolvePath } from '../files/resolve.js'
import { readJson } from '../files/text.js'
import { installInto } from './npm.js'
import { cleanUpOnSignal } from './signals.js'
import { withProgress } from './terminal.js'

/** The version is required, so that a mistyped folder is never taken for a package. */
const PACKAGE_VERSION = /^((?:@\w[\w.-]*\/)?\w[\w.-]*)@([\w^~][\w.+-]*)$/
const TARBALL = /\.(?:tgz|tar\.gz)$/

export interface Operand {
  /** The file or folder to check. */
  target: string
  /** The folder that its files are compared from. */
  root: string
  /** The folder that its files are shown from. */
  shownFrom: string
  close(): void
}

/** The dependencies are installed too, since their types decide variances. */
async function install(name: string, version: string, label: string): Promise<Operand> {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ts-variance-')))
  // It holds a copy of npm's settings, which may have a token in them.
  const close = cleanUpOnSignal(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
  const modules = path.join(folder, 'node_modules')
  try {
    await withProgress(`Installing ${label}`, installInto(folder, { [name]: version }))
    const root = path.join(modules, name)
    readJson(path.join(root, 'package.json'), 'the manifest')
    return { target: root, root, shownFrom: modules, close }
  } catch (error) {
    close()
    const lines = ((error as { stderr?: string }).stderr || messageOf(error)).split('\n')
    throw usageError(`cannot install ${label}: ${lines.slice(0, 3).join(' ').trim()}`)
  }
}

export async function openOperand(text: string): Promise<Operand> {
  const target = resolvePath(text)
  const found = fs.statSync(target, { throwIfNoEntry: false })
  if (found?.isFile() && TARBALL.test(text)) return install('package', `file:${target}`, text)
  if (found) {
    const real = fs.realpathSync(target)
    return { target: real, root: found.isDirectory() ? real : path.dirname(real), shownFrom: process.cwd(), close() {} }
  }
  const [, name, version] = PACKAGE_VERSION.exec(text) ?? []
  if (!name || !version) throw usageError(`\`${text}\` is not a folder, a file or a package version such as rxjs@7.8.2`)
  return install(name, version, text)
}
