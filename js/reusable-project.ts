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

  /** What its checks have rested on, the last of which may have failed. `given` is what the settings were loaded with. */
  footprint(given: PluginOptions): Footprint {
    return footprintOf([given], this.#open ? [this.#open] : [])
  }

  close(): void {
    this.#open?.project.close()
    this.#open = undefined
  }
}
