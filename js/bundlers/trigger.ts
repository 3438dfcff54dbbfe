// Triggers a rebuild in Rollup or Rolldown. They have no API for that, so we have them watch a file and write to it.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

export class Trigger {
  #folder: string | undefined
  #pulls = 0

  /** The file to watch. It is made on first use. */
  file(): string {
    if (this.#folder === undefined) {
      this.#folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ts-variance-')))
      process.on('exit', this.close)
      this.pull()
    }
    return path.join(this.#folder, 'rebuild')
  }

  pull(): void {
    if (this.#folder === undefined) return
    // The system may have cleared out its temporary files in the meantime.
    fs.mkdirSync(this.#folder, { recursive: true, mode: 0o700 })
    fs.writeFileSync(this.file(), String(this.#pulls++))
  }

  readonly close = (): void => {
    if (this.#folder !== undefined) fs.rmSync(this.#folder, { recursive: true, force: true })
    this.#folder = undefined
    process.off('exit', this.close)
  }
}
