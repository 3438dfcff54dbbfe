// Gives the renderers the paths, colours and source lines that they show.
import type { Place } from '../../index.js'
import { memoise } from '../collections.js'
import { displayPath } from '../files/paths.js'
import { LINE_END, textIfReadable } from '../files/text.js'
import { plain } from './escape.js'
import type { Paint } from './style.js'

/** What is needed to show a report to a person. It reads each file once, so it serves for one report. */
export class View {
  /** The text of a file, if it can be read. The standard library is not on disk, and a file may have been deleted. */
  readonly text = memoise(textIfReadable)
  readonly #linesOf = memoise((file) => this.text(file)?.split(LINE_END) ?? [])

  constructor(
    readonly cwd: string,
    readonly paint: Paint,
  ) {}

  path(file: string): string {
    return plain(displayPath(this.cwd, file))
  }

  place({ file, line, column }: Place): string {
    return `${this.path(file)}:${line}:${column}`
  }

  /** The first line of a place. */
  sourceLine({ file, line }: Pick<Place, 'file' | 'line'>): string | undefined {
    return this.#linesOf(file)[line - 1]
  }
}
