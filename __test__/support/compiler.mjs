// Gives a test's project a compiler of its own.
import fs from 'node:fs'
import path from 'node:path'
import { repository } from './folder.mjs'
import { needs } from './platform.mjs'

const installed = (name) => path.join(repository, 'node_modules', name)

/** Installs TypeScript 6 or 7 as `typescript`. It is linked, or copied on a system that cannot make links. */
export function installCompiler(folder, version) {
  const source = installed(version === 7 ? 'typescript-7' : 'typescript')
  const target = folder.path('node_modules/typescript')
  fs.mkdirSync(path.dirname(target), { recursive: true })
  if (!needs('links to folders').skip) {
    fs.symlinkSync(source, target, 'junction')
    return
  }
  fs.cpSync(source, target, { recursive: true })
  if (version === 7) {
    const executable = `@typescript/typescript-${process.platform}-${process.arch}`
    fs.cpSync(installed(executable), folder.path(`node_modules/${executable}`), { recursive: true })
  }
}
