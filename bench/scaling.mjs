// What ten times the input costs, along each way in which a project can grow.
import fs from 'node:fs'
import path from 'node:path'
import { folder } from './corpus.mjs'
import { median, runNode, script } from './measure.mjs'

const list = (count, item) => Array.from({ length: count }, (_, index) => item(index))
const row = (index, next) =>
  `export interface Row${index}<T> { readonly id: ${index}; get(): Promise<T>; readonly next: Row${next}<T> }\n`

const CELL =
  'export interface Cell<T> { get: () => T; set: (value: T) => void }\nexport declare const cell: Cell<string>\n'

/** Each gives the texts of its files. */
export const SHAPES = {
  Files: {
    size: 1000,
    texts: (size) => list(size, (i) => (i ? `import { Row${i >> 1} } from './${i >> 1}'\n` : '') + row(i, i >> 1)),
  },
  'Declarations in a file': { size: 4000, texts: (size) => [list(size, (i) => row(i, i >> 1)).join('')] },
  'Members of a type': {
    size: 10_000,
    texts: (size) => [`export interface Wide<T> {\n${list(size, (i) => `m${i}(id: ${i}): T[]\n`).join('')}}`],
  },
  'Types in one cycle': {
    size: 1000,
    texts: (size) => [
      list(size, (i) => row(i, (i + 1) % size))
        .join('')
        .replace('get()', 'put: (value: T) => void; get()'),
    ],
  },
  'Refused values in one literal': {
    size: 200,
    texts: (size) => [`${CELL}export const all: Cell<unknown>[] = [\n${list(size, () => 'cell,\n').join('')}]`],
  },
  'Files that pass a refused value to one function': {
    size: 100,
    texts: (size) => [
      `${CELL}export function log(it: Cell<unknown>) { it.get() }`,
      ...list(size, () => "import { cell, log } from './0'\nlog(cell)"),
    ],
  },
  'Early returns over a union with as many members': {
    size: 40,
    texts: (size) => [
      `type Message = ${list(size, (i) => `{ kind: ${i} }`).join(' | ')}\ndeclare function send(message: Message): void
      export function route(message: Message) {\n${list(size, (i) => `if (message.kind === ${i}) return send(message)\n`).join('')}}`,
    ],
  },
}

/** The time of one call, and the memory that it adds to a process that has made an empty one. */
function sample(project) {
  const code = script(`api.checkVariance('')
    const [before, start] = [process.memoryUsage.rss(), performance.now()]
    const { declarations, diagnostics } = api.checkVariance({ files: [${JSON.stringify(project)}] })
    const [ms, bytes] = [performance.now() - start, process.resourceUsage().maxRSS * 1024 - before]
    if (diagnostics.some((d) => d.code !== 'variance-mismatch') || declarations.some((d) => d.typeParameters[0].approximate)) throw new Error('cut short')
    console.log(JSON.stringify({ ms, megabytes: bytes / 2 ** 20 }))`)
  return JSON.parse(runNode(code).stdout)
}

/** The median cost of each project, given as the texts of its files. They take turns. */
export function costs(projects, runs) {
  const home = fs.mkdtempSync(path.join(folder, 'scaling-'))
  try {
    const folders = projects.map((texts, number) => {
      const project = path.join(home, String(number))
      fs.mkdirSync(project)
      texts.forEach((text, index) => fs.writeFileSync(path.join(project, `${index}.ts`), text))
      return project
    })
    const rounds = list(runs, () => folders.map(sample))
    const middle = (index, key) => median(rounds.map((round) => round[index][key]))
    return folders.map((_, index) => ({ ms: middle(index, 'ms'), megabytes: middle(index, 'megabytes') }))
  } finally {
    fs.rmSync(home, { recursive: true })
  }
}
