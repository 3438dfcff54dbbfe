// A project that a watching host checks again and again.
import type { PluginOptions, Project } from '../index.js'
import { forSession, openProject } from './project.js'
import { Session, type Footprint, type SessionOptions } from './session.js'
import { footprintOf } from './watch/footprint.js'

/** Keeps a project open for as long as its options stay the same. */
export class ReusableProject {
  #open: { key: string; options: SessionOptions; session: Session; project: Project } | undefined

  for(options: SessionOptions): Project {
    const key = JSON.stringify(options)
    if (this.#open?.key !== key) {
      this.close()
      const session = new Session(forSession(options))
      this.#open = { key, options, session, project: openProject(options, session) }
    }
    return this.#open.project
  }

  /** The paths that its checks have read, even if the last one failed. `given` are the options before the settings. */
  footprint(given: PluginOptions): Footprint {
    return footprintOf([given], this.#open ? [this.#open] : [])
  }

  close(): void {
    this.#open?.project.close()
    this.#open = undefined
  }
}
