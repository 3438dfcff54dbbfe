// Asks our engine which annotations a type can take, whether they hold, and what they change.
import path from 'node:path'
import { ASSIGNMENT } from '../../baseline/modules.js'
import { usageError } from '../../errors.js'
import { displayPath, isDependency, portablePath } from '../../files/paths.js'
import { decode } from '../../files/text.js'
import { packageOf } from '../../packages.js'
import { placeKey, type Move } from '../../questions.js'
import { Session } from '../../session.js'
import type { AugmentationLine, Located, Modifier, Subject } from '../../speedup-questions.js'
import { type Annotation, type Route, type Target } from './annotation.js'
import { blocksOf, type Sources } from './sources.js'
import type { TracedType } from './trace.js'

/** How many candidate witnesses each round tries for a type parameter. */
const WITNESS_ROUNDS = [3, 48]
const MOST_WITNESSES = 3

const FORBIDDEN: Record<Modifier, Move[]> = {
  out: ['narrow', 'unrelated'],
  in: ['widen', 'unrelated'],
  'in out': ['widen', 'narrow', 'unrelated'],
}

function locate({ name, place }: Pick<Subject, 'name' | 'place'>): Located {
  return { file: place.file, name, line: place.line, endLine: place.line }
}

/** The path with which a module is imported. */
const importable = (file: string): string => file.replace(/(?:\.d)?\.([cm]?)tsx?$/, '.$1js')

function relativeSpecifier(folder: string, file: string): string {
  return importable(portablePath(folder, file)).replace(/^(?!\.\.\/)/, './')
}

/** What may lead to an installed file by the name of its package. `exports` often leave out folders such as `dist`. */
function packageSpecifiers(file: string): string[] {
  const inside = importable(file.replaceAll(path.sep, '/').split('/node_modules/').at(-1) ?? '')
  const name = isDependency(file) ? packageOf(inside) : undefined
  if (name === undefined) return []
  const root = name.replace(/^@types\/(.+)__/, '@$1/').replace(/^@types\//, '')
  const parts = inside.slice(name.length + 1).split('/')
  const tails = parts.map((_, start) => [root, ...parts.slice(start)].join('/')).reverse()
  return tails.flatMap((tail) => [tail.replace(/(?:\/index)?\.[cm]?js$/, ''), tail])
}

export class Engine {
  /** The project without the annotations of this run, and without the file of augmentations. */
  readonly #bare: Session
  readonly #annotated: Session
  readonly #sources: Sources
  readonly #targets = new Map<string, Target | string>()
  /** The files whose text is given to the sessions, because a trial may have changed them on disk. */
  readonly #pinned = new Set<string>()

  constructor(sources: Sources) {
    this.#sources = sources
    this.#bare = new Session({ project: sources.tsconfig })
    this.#annotated = new Session({ project: sources.tsconfig })
    this.#bare.setText(sources.augmentations, sources.augmentationsText([]))
  }

  close(): void {
    for (const session of [this.#bare, this.#annotated]) session.close()
  }

  #apply(annotations: Annotation[], augmentations = this.#sources.augmentationsText(annotations)): void {
    const contents = this.#sources.contents(annotations)
    for (const file of this.#pinned) {
      const content = contents.get(file)
      this.#annotated.setText(file, content ? decode(content) : this.#sources.originalText(file))
    }
    this.#annotated.setText(this.#sources.augmentations, augmentations)
  }

  #linesOf(text: string): Promise<AugmentationLine[] | null> {
    this.#apply([], text)
    return this.#annotated.askAsync({ kind: 'augmentations', file: this.#sources.augmentations })
  }

  async #subjects(types: Located[]): Promise<(Subject | null)[]> {
    for (const { file } of types.filter((it) => !isDependency(it.file) && !this.#pinned.has(it.file))) {
      this.#pinned.add(file)
      this.#bare.setText(file, this.#sources.originalText(file))
    }
    return types.length > 0
      ? this.#bare.askAsync({ kind: 'annotatable', file: this.#sources.augmentations, types })
      : []
  }

  /** The best name by which an augmentation, from where the file is, does merge with the type. */
  async #routeTo(subject: Subject): Promise<Route | undefined> {
    const folder = path.dirname(this.#sources.augmentations)
    const routes = subject.exports.flatMap(({ specifier, file, names }): Route[] => {
      if (specifier !== null || file === null) return [{ specifier: specifier ?? undefined, names }]
      return [...packageSpecifiers(file), relativeSpecifier(folder, file)].map((it) => ({ specifier: it, names }))
    })
    const blank = { subject, modifiers: [], isStricter: false, isTightening: false }
    const blocks = routes.flatMap((route) => blocksOf([{ ...blank, route }]))
    const lines = await this.#linesOf(['export {}', ...blocks].join('\n'))
    return routes.find((_, index) => {
      const [, place] = lines?.[index]?.target ?? []
      return place && placeKey(place) === placeKey(subject.place) && !lines?.[index]?.fault
    })
  }

  async #targetOf(subject: Subject | null): Promise<Target | string> {
    if (!subject) return 'is in the standard library, or in a file that we do not read'
    const isInPlace = subject.isOwn && this.#sources.mayEdit(subject.place.file)
    if (subject.kind === 'alias' && !isInPlace) return 'is an alias, which no augmentation can reach'
    if (!subject.mayAnnotate) return 'is an alias of a kind that takes no annotation'
    if (isInPlace) return { subject, route: undefined }
    const route = await this.#routeTo(subject)
    return route ? { subject, route } : 'has no exported name that an augmentation can reach'
  }

  /** For each type, how to annotate it, or the end of a sentence that says why that cannot be done. */
  async targets(types: TracedType[]): Promise<Map<TracedType, Target | string>> {
    const fresh = types.flatMap(({ at }) => (at && !this.#targets.has(JSON.stringify(at)) ? [at] : []))
    for (const [index, subject] of (await this.#subjects(fresh)).entries()) {
      this.#targets.set(JSON.stringify(fresh[index]), await this.#targetOf(subject))
    }
    return new Map(
      types.map((type) => [type, this.#targets.get(JSON.stringify(type.at)) ?? 'has no name in the trace']),
    )
  }

  /** Those of the annotations that are not certain to hold when all of them are written. */
  async unconfirmed(annotations: Annotation[]): Promise<Annotation[]> {
    if (annotations.length === 0) return []
    this.#apply(annotations)
    const types = annotations.map(({ subject }) => locate(subject))
    const holding = await this.#annotated.askAsync({ kind: 'holding', file: this.#sources.augmentations, types })
    return annotations.filter(({ modifiers }, at) => modifiers.some((it, index) => it && !holding[at]?.includes(index)))
  }

  /** The lines of the file of augmentations that are still true, and those that are not. */
  async existing(): Promise<{ valid: Annotation[]; stale: { annotation: string; reason: string }[] }> {
    const file = this.#sources.augmentations
    const lines = this.#sources.original(file) ? await this.#linesOf(this.#sources.originalText(file)) : []
    if (!lines) {
      const shown = displayPath(process.cwd(), file)
      throw usageError(`${shown} holds something other than annotations; move that elsewhere, or delete the file`)
    }
    const stale: { annotation: string; reason: string }[] = []
    const texts = new Map<Annotation, string>()
    for (const { specifier, names, parameters, target, fault } of lines) {
      const text = `${names.join('.')}<${parameters.map((it) => it.filter(Boolean).reverse().join(' ')).join(', ')}>`
      const [subject] = target && !fault ? await this.#subjects([locate({ name: target[0], place: target[1] })]) : []
      if (!subject) {
        stale.push({ annotation: text, reason: fault ?? 'its type is not one that we can annotate' })
        continue
      }
      const modifiers = subject.parameters.map((_, index) => parameters[index]?.[1] ?? undefined)
      const route = { specifier: specifier ?? undefined, names }
      texts.set({ subject, route, modifiers, isStricter: false, isTightening: false }, text)
    }
    // Dropping a line can end the truth of another. Each round drops one or more, so this ends.
    for (let wrong; (wrong = await this.unconfirmed([...texts.keys()])).length > 0;) {
      for (const annotation of wrong) {
        stale.push({ annotation: texts.get(annotation) ?? '', reason: 'it is no longer certain to hold' })
        texts.delete(annotation)
      }
    }
    return { valid: [...texts.keys()], stale }
  }

  /** A few modules that compile without the annotations, and that `annotation` should make the compiler refuse. */
  async witnesses(annotation: Annotation, all: Annotation[]): Promise<string[]> {
    const { subject, route, modifiers } = annotation
    const file = subject.exports.find((it) => it.specifier === route?.specifier)?.file ?? subject.place.file
    const specifier = route?.specifier ?? relativeSpecifier(path.dirname(this.#sources.augmentations), file)
    const only = [this.#sources.augmentations, file]
    const having = async (session: Session, outcome: string, texts: string[]): Promise<string[]> => {
      const witnesses = texts.map((text) => ({
        text,
        assignments: [ASSIGNMENT],
        modules: { [specifier]: file },
        isApproximate: false,
      }))
      const answers = texts.length > 0 ? await session.askAsync({ kind: 'verify', only, reading: {}, witnesses }) : []
      return texts.filter((_, index) => answers.some((outcomes) => outcomes[index]?.[0] === outcome))
    }
    this.#apply(all)
    // An everyday witness is usually among the first few. One with `never` or `any` shows less, so it is a last resort.
    let lastResorts: string[] = []
    for (const most of WITNESS_ROUNDS) {
      const changes = modifiers.flatMap((modifier, index) => {
        const change = { at: subject.place, index, arity: modifiers.length, keys: undefined, isRecorded: false }
        return modifier ? [{ ...change, lost: FORBIDDEN[modifier] }] : []
      })
      const question = { only, package: { entries: [{ specifier, file }] }, changes, most }
      const breaks = await this.#annotated.askAsync({ kind: 'breaks', ...question })
      const candidates = breaks.flat().flatMap((found) => found?.witnesses ?? [])
      const proven = await having(this.#annotated, 'fails', await having(this.#bare, 'compiles', candidates))
      const everyday = proven.filter((text) => !/\b(?:never|any)\b/.test(text))
      if (everyday.length > 0) return everyday.slice(0, MOST_WITNESSES)
      lastResorts = proven
    }
    return lastResorts.slice(0, MOST_WITNESSES)
  }
}
