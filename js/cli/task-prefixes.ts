// A task runner puts the name of a task before each line, as in `web:typecheck: src/a.ts(1,1): error`, and runs the
// compiler in the folder of that task's package. This module separates the prefix from the path, and finds the file.
import fs from 'node:fs'
import path from 'node:path'
import { groupBy, memoise } from '../collections.js'
import { attempt } from '../errors.js'
import { isFile } from '../files/paths.js'
import { resolvePath } from '../files/resolve.js'
import { manifestIn } from '../packages.js'

/** The most words that a prefix may have. */
const MOST_WORDS = 6
/** How far below the working folder packages are looked for. */
const PACKAGE_DEPTH = 4
/** The usual form of a prefix. It is used only when no way of splitting the text names an existing file. */
const USUAL_PREFIX = /^(?:\S+ +)?\S*[:\]|] +/

export interface Located {
  prefix: string
  /** As the compiler wrote it. */
  file: string
  /** The absolute path, if there is such a file. */
  found: string | undefined
}

function subfolders(folder: string): string[] {
  // If a file is not found because its folder cannot be listed, the caller reports it as missing.
  const entries = attempt(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []
  const own = entries.filter((it) => it.isDirectory() && !it.name.startsWith('.') && it.name !== 'node_modules')
  return own.map(({ name }) => path.join(folder, name))
}

/** The names by which a task runner may call the package in a folder. */
function namesOf(folder: string): string[] {
  if (!isFile(path.join(folder, 'package.json'))) return []
  const { name } = manifestIn(folder)
  return [path.basename(folder), ...(typeof name === 'string' ? [name] : [])]
}

function packagesBelow(root: string): Map<string, { name: string; folder: string }[]> {
  const levels = [[root]]
  while (levels.length <= PACKAGE_DEPTH) levels.push(levels.at(-1)?.flatMap(subfolders) ?? [])
  const named = levels.flat().flatMap((folder) => namesOf(folder).map((name) => ({ name, folder })))
  return groupBy(named, ({ name }) => name)
}

/** Gives a function that reads what stands before the line number of an error. It looks for each text once. */
export function fileLocator(cwd: string): (text: string) => Located {
  let packages: ReturnType<typeof packagesBelow> | undefined
  /** The folders that a prefix may name, by their path or their package, and then the working folder. */
  const foldersFor = memoise((prefix: string): string[] => {
    const words = prefix.split(/[\s:#|[\]]+/).filter(Boolean)
    const named = words.flatMap((word) => (packages ??= packagesBelow(cwd)).get(word) ?? [])
    return [...named.map(({ folder }) => folder), ...words.map((word) => path.resolve(cwd, word)), cwd]
  })
  return memoise((text: string): Located => {
    const starts = [0, ...[...text.matchAll(/\s+/g)].slice(0, MOST_WORDS).map((gap) => gap.index + gap[0].length)]
    for (const start of starts) {
      const [prefix, file] = [text.slice(0, start), text.slice(start)]
      const candidates = foldersFor(prefix).map((folder) => resolvePath(folder, file))
      const found = candidates.find(isFile)
      if (found) return { prefix, file, found }
    }
    const prefix = USUAL_PREFIX.exec(text)?.[0] ?? ''
    return { prefix, file: text.slice(prefix.length), found: undefined }
  })
}
