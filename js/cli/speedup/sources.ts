// The files that annotations go into, and what each holds with a given set of them.
import fs from 'node:fs'
import path from 'node:path'
import type { Edit } from '../../../index.js'
import { compareText, groupBy } from '../../collections.js'
import { ancestors, DECLARATION_FILE, findUp, isAbsent, isDependency, portablePath } from '../../files/paths.js'
import { applyEdits, decode, textIfReadable } from '../../files/text.js'
import { plain } from '../../output/escape.js'
import { closing, Session } from '../../session.js'
import type { Content } from '../transaction.js'
import { merge, signatureOf, typeKey, type Annotation, type Route } from './annotation.js'

/** src/rules/augmentations.rs knows the file by these words too. */
const MARKER = 'Written by `ts-variance speedup --write`'
const OWNER = new RegExp(`^(?:.*\\n){0,9}?.*${MARKER}(?: for (.*\\.json))?`)
const GENERATED = /@generated\b|\b(?:do not|don't) (?:edit|modify|make any changes)\b|\bauto-?generated\b/i
const MOST_FOLDERS = 30

/** For each type that needs one, by `typeKey`, the sentence to put above it. */
export type Remarks = ReadonlyMap<string, string>

const packageOf = (file: string): string | undefined => findUp('package.json', path.dirname(file))

/** The file of augmentations that was written for this tsconfig. One whose tsconfig is not there was moved. */
function findExisting(tsconfig: string, files: string[]): string | undefined {
  return files.find((file) => {
    const match = DECLARATION_FILE.test(file) && OWNER.exec((textIfReadable(file) ?? '').replaceAll('\r', ''))
    if (!match) return false
    const owner = path.resolve(path.dirname(file), match[1] ?? tsconfig)
    return owner === tsconfig || isAbsent(owner)
  })
}

/** A free path for a new file, in the folder that has most of the sources below it and that the tsconfig includes. */
function choosePath(tsconfig: string, files: string[]): string {
  const top = path.dirname(packageOf(tsconfig) ?? tsconfig)
  const above = files.flatMap((file) => ancestors(path.dirname(file)).filter((it) => ancestors(it).includes(top)))
  const folders = [...groupBy(above, (folder) => folder)]
    .sort(([a, inA], [b, inB]) => inB.length - inA.length || b.length - a.length || compareText(a, b))
    .map(([folder]) => folder)
  const stem = path.basename(tsconfig, '.json').replace(/^(?:tsconfig\.?)?/, 'ts-variance.')
  const candidates = [...folders.slice(0, MOST_FOLDERS), path.dirname(tsconfig)].map((folder) => {
    for (let number = 1; ; number++) {
      const base = path.join(folder, stem.replace(/\.$/, '') + (number > 1 ? `-${number}` : ''))
      // The compiler leaves out a declaration file that has a source of the same name beside it.
      if (['.d.ts', '.ts', '.tsx'].every((extension) => isAbsent(base + extension))) return `${base}.d.ts`
    }
  })
  const { roots } = closing(new Session({ project: tsconfig }), (session) => {
    for (const file of candidates) session.setText(file, '')
    return session.ask({ kind: 'files' })
  })
  return candidates.find((file) => roots.includes(file)) ?? (candidates[0] as string)
}

const quote = (text: string): string => (/['\\]/.test(text) ? JSON.stringify(text) : `'${plain(text)}'`)

function lineOf(annotation: Annotation, { names }: Route, remark: string | undefined): string[] {
  const namespace = names.slice(0, -1).join('.')
  const line = `interface ${signatureOf(annotation, names.at(-1))} {}`
  return [
    ...(remark ? [`  // ${plain(remark)}`] : []),
    namespace ? `  namespace ${namespace} { ${line} }` : `  ${line}`,
  ]
}

/** The blocks of a file of augmentations, in the given order. */
export function blocksOf(annotations: Annotation[], remarks?: Remarks): string[] {
  const lines = annotations.flatMap((it) => (it.route ? [{ annotation: it, route: it.route }] : []))
  const heads = groupBy(lines, ({ route }) => (route.specifier ? `module ${quote(route.specifier)}` : 'global'))
  return [...heads].map(([head, group]) => {
    const body = group.flatMap(({ annotation, route }) => lineOf(annotation, route, remarks?.get(typeKey(annotation))))
    return [`declare ${head} {`, ...body, '}'].join('\n')
  })
}

/** A remark goes on a line of its own above the declaration. Where other code shares that line, it goes inside. */
function editsFor({ subject, modifiers }: Annotation, text: string, remark: string | undefined): Edit[] {
  const insert = (at: number, inserted: string): Edit => ({ start: at, end: at, text: inserted })
  const edits = subject.parameters.flatMap(({ offset }, index) => {
    return modifiers[index] ? [insert(offset, `${modifiers[index]} `)] : []
  })
  if (!remark || !edits[0]) return edits
  const start = text.lastIndexOf('\n', subject.offset) + 1
  const [, indent] =
    /^([ \t]*)(?:(?:export|default|declare|abstract) +)*(?:class|interface|type) +$/.exec(
      text.slice(start, subject.offset),
    ) ?? []
  // A comment that silences the next line must stay next to it.
  const isSilenced = /(?:disable-next-line|-ignore|@ts-expect-error).*\r?\n$/.test(
    text.slice(Math.max(0, start - 300), start),
  )
  if (indent !== undefined && !isSilenced) return [insert(start, `${indent}// ${plain(remark)}\n`), ...edits]
  return [insert(edits[0].start, `/* ${plain(remark).replaceAll('*/', '*\\/')} */ `), ...edits]
}

export class Sources {
  /** The file of augmentations. It need not exist. */
  readonly augmentations: string
  readonly #originals = new Map<string, Content>()

  /** `files` are those of the program. */
  constructor(
    readonly tsconfig: string,
    files: string[],
  ) {
    const own = files.filter((file) => !isDependency(file))
    this.augmentations = findExisting(tsconfig, own) ?? choosePath(tsconfig, own)
    this.original(this.augmentations)
  }

  /** What a file held when it was first asked for, which is before anything is written to it. */
  original(file: string): Content {
    if (!this.#originals.has(file)) this.#originals.set(file, isAbsent(file) ? undefined : fs.readFileSync(file))
    return this.#originals.get(file)
  }

  originalText(file: string): string {
    return decode(this.original(file) ?? Buffer.alloc(0))
  }

  /** Whether a file may be edited: it belongs to the tsconfig's package, and no tool says that it has generated it. */
  mayEdit(file: string): boolean {
    if (isDependency(file) || packageOf(file) !== packageOf(this.tsconfig)) return false
    const [comments = ''] = /^(?:\s|\/\/.*|\/\*[^]*?\*\/)*/.exec(this.originalText(file).slice(0, 2000)) ?? []
    return !GENERATED.test(comments)
  }

  /** The text of the file of augmentations. Its order does not depend on the timings of a trace. */
  augmentationsText(annotations: Annotation[], remarks?: Remarks): string {
    const order = ({ route }: Annotation): string => `${route?.specifier} ${route?.names.join('.')}`
    const sorted = merge(annotations).sort((a, b) => compareText(order(a), order(b)))
    const header = [
      `// ${MARKER} for ${plain(portablePath(path.dirname(this.augmentations), this.tsconfig))}`,
      '//',
      "// Each line gives the variance of a dependency's type, which saves the compiler from measuring it. Under",
      '// `skipLibCheck` the compiler does not verify these lines, but `ts-variance` does. Run the command again after an',
      '// upgrade, and do not edit this file by hand.',
      '/* eslint-disable */',
      'export {}',
    ]
    return `${[header.join('\n'), ...blocksOf(sorted, remarks)].join('\n\n')}\n`
  }

  /** The edits to the project's own files, in order. */
  edits(annotations: Annotation[], remarks?: Remarks): Map<string, Edit[]> {
    const own = merge(annotations).filter(({ route }) => !route)
    const byFile = [...groupBy(own, ({ subject }) => subject.place.file)]
    return new Map(
      byFile.map(([file, group]) => {
        const edits = group.flatMap((it) => editsFor(it, this.originalText(file), remarks?.get(typeKey(it))))
        return [file, edits.sort((a, b) => a.start - b.start)]
      }),
    )
  }

  /** The content of each file that these annotations change. */
  contents(annotations: Annotation[], remarks?: Remarks): Map<string, Content> {
    const contents = new Map<string, Content>()
    for (const [file, edits] of this.edits(annotations, remarks)) {
      contents.set(file, applyEdits(this.original(file) ?? Buffer.alloc(0), edits))
    }
    const before = this.original(this.augmentations)
    if (before || annotations.some(({ route }) => route)) {
      const text = this.augmentationsText(annotations, remarks)
      const whole = { start: 0, end: this.originalText(this.augmentations).length, text }
      contents.set(this.augmentations, applyEdits(before ?? Buffer.alloc(0), [whole]))
    }
    return contents
  }
}
