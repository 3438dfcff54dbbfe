import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

/** The root of the repository. */
export const repository = path.resolve(import.meta.dirname, '../..')

export class Folder {
  constructor(root) {
    this.root = root
  }

  path(name) {
    return path.join(this.root, name)
  }

  /** Writes `{ 'src/a.ts': content }`. A string or a Buffer is written as it is, and anything else as JSON. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content)
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true })
      fs.writeFileSync(this.path(name), isRaw ? content : JSON.stringify(content, null, 2))
    }
    return this
  }

  read(name, encoding = 'utf8') {
    return fs.readFileSync(this.path(name), encoding)
  }

  exists(name) {
    return fs.existsSync(this.path(name))
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true, force: true })
  }

  /** Makes packages importable from here: `ts-variance` itself, or any of its dev dependencies. */
  link(...packages) {
    for (const name of packages) {
      const link = this.path(`node_modules/${name}`)
      fs.mkdirSync(path.dirname(link), { recursive: true })
      fs.symlinkSync(
        name === 'ts-variance' ? repository : path.join(repository, 'node_modules', name),
        link,
        'junction',
      )
    }
    return this
  }
}

const created = []
process.on('exit', () => {
  // Windows removes no folder that is the working folder of a process, or was until a moment ago.
  process.chdir(repository)
  for (const root of created) {
    try {
      fs.rmSync(root, { recursive: true, force: true, maxRetries: 2 })
    } catch (error) {
      // Nor does it remove an addon that this process has loaded. Such a folder is left to the system.
      if (process.platform !== 'win32') throw error
    }
  }
})

/** A temporary folder with these files. It is removed when the test file ends. */
export function folderWith(files = {}) {
  const root = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'ts-variance-test-')))
  created.push(root)
  return new Folder(root).write(files)
}
