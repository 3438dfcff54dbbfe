// Puts a set of annotations on the disk, and has the compiler judge it.
import path from 'node:path'
import { groupBy } from '../../collections.js'
import { isRecord, usageError } from '../../errors.js'
import { parseJsonc, withValue } from '../../files/jsonc.js'
import { displayPath, portablePath } from '../../files/paths.js'
import { LINE_END } from '../../files/text.js'
import { count } from '../../output/style.js'
import { isSame, type Content, type Transaction } from '../transaction.js'
import { keyOf, merge, type Annotation } from './annotation.js'
import { listFiles, type Measurement, type Runner } from './compiler.js'
import type { Remarks, Sources } from './sources.js'
import type { Trace } from './trace.js'

type Errors = Measurement['errors']

/** Describes an error that only one of the lists has. Wording is left out, as it varies with the order of a check. */
export function difference(before: Errors, after: Errors): string | undefined {
  const identify = ({ file, line, code }: Errors[number]): string => `${file}:${line}:${code}`
  const firstLacking = (errors: Errors, others: Errors): Errors[number] | undefined => {
    const unmatched = groupBy(others, identify)
    return errors.find((error) => !unmatched.get(identify(error))?.pop())
  }
  const added = firstLacking(after, before)
  const error = added ?? firstLacking(before, after)
  const place = error?.file ? ` in ${displayPath(process.cwd(), error.file)}${error.line ? `:${error.line}` : ''}` : ''
  return error && `it ${added ? 'adds' : 'hides'} the error TS${error.code}${place}`
}

export class Trials {
  /** What each file that was written holds now. */
  readonly #written = new Map<string, Content>()
  readonly #measurements = new Map<string, Measurement>()
  /** The tsconfig in a form that includes a new file of augmentations, once that is known. */
  #including: Content

  constructor(
    readonly runner: Runner,
    readonly sources: Sources,
    readonly transaction: Transaction,
  ) {}

  /** The files that now differ from what they were. */
  get changedFiles(): string[] {
    return [...this.#written.keys()].filter((file) => !this.#holds(file, this.sources.original(file)))
  }

  #current(file: string): Content {
    return this.#written.has(file) ? this.#written.get(file) : this.sources.original(file)
  }

  #holds(file: string, content: Content): boolean {
    return isSame(this.#current(file), content)
  }

  #put(file: string, content: Content): void {
    if (this.#holds(file, content)) return
    this.transaction.write(file, this.#current(file), content)
    this.#written.set(file, content)
  }

  /** The lists of files in the tsconfig itself. */
  #ownLists(): Partial<Record<'files' | 'include', unknown[]>> {
    const config = parseJsonc(this.sources.originalText(this.sources.tsconfig))
    const entries = Object.entries(isRecord(config) ? config : {})
    return Object.fromEntries(
      entries.filter(([name, value]) => /^(?:files|include)$/.test(name) && Array.isArray(value)),
    )
  }

  /** Adds the file of augmentations to the tsconfig, if need be, in a way that loses none of the other files. */
  async #include(): Promise<Content> {
    const { tsconfig, augmentations } = this.sources
    const [original, files] = [this.sources.original(tsconfig), await listFiles(this.runner.compiler, tsconfig)]
    if (!original || files.includes(augmentations)) return original
    const [lists, entry] = [this.#ownLists(), portablePath(path.dirname(tsconfig), augmentations)]
    const add = (name: 'files' | 'include', inherited: unknown[] = []): Buffer => {
      const own = lists[name]
      return own ? withValue(original, [name, own.length], entry) : withValue(original, [name], [...inherited, entry])
    }
    const [inFiles, inInclude] = [add('files'), add('include', this.runner.config.include)]
    // A list of `files` is not subject to `exclude`, but it turns off the default of `include`.
    const withDefault = withValue(inFiles, ['include'], ['**/*'])
    for (const edited of lists.include && !lists.files ? [inInclude, inFiles] : [inFiles, inInclude, withDefault]) {
      this.#put(tsconfig, edited)
      const listed = new Set(await listFiles(this.runner.compiler, tsconfig))
      if (listed.size === files.length + 1 && [augmentations, ...files].every((file) => listed.has(file))) return edited
    }
    throw usageError(`cannot make ${displayPath(process.cwd(), tsconfig)} include ${entry}`)
  }

  /** Leaves the project with just these annotations. With `keepsText`, the file of augmentations is as it was found. */
  async write(annotations: Annotation[], how: { remarks?: Remarks; keepsText?: boolean } = {}): Promise<void> {
    const contents = this.sources.contents(annotations, how.remarks)
    if (how.keepsText) contents.delete(this.sources.augmentations)
    await this.#putAll(contents)
  }

  /** Writes these files, and restores all the others. */
  async #putAll(contents: Map<string, Content>): Promise<void> {
    const { tsconfig, augmentations } = this.sources
    const isNew = contents.has(augmentations) && !this.sources.original(augmentations)
    if (isNew && this.#including) contents.set(tsconfig, this.#including)
    for (const file of new Set([...contents.keys(), ...this.#written.keys()])) {
      this.#put(file, contents.get(file) ?? this.sources.original(file))
    }
    if (isNew) this.#including ??= await this.#include()
  }

  /** Deletes a file of augmentations that has no lines left, unless a tsconfig other than this one names it. */
  async removeAugmentations(): Promise<void> {
    const { tsconfig, augmentations } = this.sources
    const [empty, original] = [this.#current(augmentations), this.sources.original(tsconfig)]
    let edited = original
    for (const [name, list] of Object.entries(this.#ownLists())) {
      const index = list.findIndex((it) => path.resolve(path.dirname(tsconfig), String(it)) === augmentations)
      if (edited && index >= 0) edited = withValue(edited, list.length > 1 ? [name, index] : [name], undefined)
    }
    const { errors } = await this.runner.measure('Checking before the empty file is deleted')
    this.#put(tsconfig, edited)
    this.#put(augmentations, undefined)
    if (difference(errors, (await this.runner.measure('Checking without the empty file')).errors)) {
      this.#put(tsconfig, original)
      this.#put(augmentations, empty)
    }
  }

  /** The compiler's verdict on these annotations. Each set is measured once. */
  async measure(annotations: Annotation[], more: string[] = []): Promise<Measurement> {
    const key = [...merge(annotations).map(keyOf).sort(), ...more].join('\n')
    let measurement = this.#measurements.get(key)
    if (!measurement) {
      await this.write(annotations)
      const label = `Trial ${this.#measurements.size + 1}: ${count(merge(annotations).length, 'annotation')}`
      this.#measurements.set(key, (measurement = await this.runner.measure([label, ...more].join(' '), more)))
    }
    return measurement
  }

  async trace(annotations: Annotation[]): Promise<Trace> {
    await this.write(annotations)
    return this.runner.trace(`Tracing with ${count(merge(annotations).length, 'annotation')}`)
  }

  /** For each of the modules, whether it has a type error when it is added to the project with these annotations. */
  async #refuses(annotations: Annotation[], modules: string[]): Promise<boolean[]> {
    const { augmentations } = this.sources
    const text = this.sources.augmentationsText(annotations)
    await this.#putAll(this.sources.contents(annotations).set(augmentations, Buffer.from(text)))
    // The tsconfig includes the file of augmentations by now, so that file brings the modules into the program.
    const names = modules.map((_, index) => `ts-variance-witness-${index}.ts`)
    const files = names.map((name) => path.join(path.dirname(augmentations), name))
    for (const [index, file] of files.entries()) this.#put(file, Buffer.from(modules[index] ?? ''))
    this.#put(augmentations, Buffer.from(names.map((name) => `/// <reference path="${name}" />\n`).join('') + text))
    const { errors } = await this.runner.measure(
      `Checking witnesses ${annotations.length > 0 ? 'with' : 'without'} the annotations`,
    )
    // Codes below 2000 are about syntax, such as `export` in CommonJS, and those from 5000 on are about options.
    return files.map((file) => errors.some((it) => it.file === file && it.code >= 2000 && it.code < 5000))
  }

  /** Those of the witnesses that the compiler accepts without the annotations, and refuses with them. */
  async confirmWitnesses(annotations: Annotation[], witnesses: string[]): Promise<string[]> {
    if (witnesses.length === 0) return []
    const [before, after] = [await this.#refuses([], witnesses), await this.#refuses(annotations, witnesses)]
    return witnesses.filter((_, index) => !before[index] && after[index])
  }

  /** Measures the project as it is now, and gives each error the line that it had before any remark was inserted. */
  async measureWritten(annotations: Annotation[], remarks: Remarks): Promise<Measurement> {
    const { cost, errors } = await this.runner.measure('Checking the result')
    for (const [file, edits] of this.sources.edits(annotations, remarks)) {
      const text = this.sources.originalText(file)
      // Going from the top down, each inserted line is where it was meant to be once those above are taken out.
      for (const { start } of edits.filter((edit) => edit.text.endsWith('\n'))) {
        const line = text.slice(0, start).split(LINE_END).length
        for (const error of errors) if (error.file === file && error.line > line) error.line--
      }
    }
    return { cost, errors }
  }
}
