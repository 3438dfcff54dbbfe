import type { Project } from '../index.js'
import { openProject } from './project.js'
import type { SessionOptions } from './session.js'

/** Keeps a project open for as long as its options stay the same. */
export class ReusableProject {
  #open: { key: string; project: Project } | undefined

  for(options: SessionOptions): Project {
    const key = JSON.stringify(options)
    if (this.#open?.key !== key) {
      this.close()
      this.#open = { key, project: openProject(options) }
    }
    return this.#open.project
  }

  close(): void {
    this.#open?.project.close()
    this.#open = undefined
  }
}
