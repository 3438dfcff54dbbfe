// A trial is an assignment that one version of a package accepts. This module has one version write trials, and finds
// those that another version refuses.
import { ask, type Asking } from '../asking.js'
import { groupBy, type NonEmpty } from '../collections.js'
import { filesOf } from './entries.js'
import { ASSIGNMENT, verify, type Release, type Unlinked } from './modules.js'
import type { Instance, Result, Subject, SubjectWay, Topic } from '../questions.js'

/** How many refused trials of one topic are verified one by one. Nearly always, the first is a witness. */
const MOST_CANDIDATES = 6

export interface Trial {
  kind: Topic['kind']
  /** The position of the type parameter that it is about. */
  position?: number
  /** The name of the method or, for `order`, the name that the type parameter had. */
  name?: string
  source: Instance
  target: Instance
}

/** A subject, under one of its names, with trials of it. */
export interface Suite {
  subject: Subject
  way: SubjectWay
  trials: Trial[]
}

/** A trial that compiled before and does not now. */
export interface Refused extends Omit<Suite, 'trials'> {
  trial: Trial
  result: Result
  witness: string
  release: Release
}

/** The subjects of a version. With `within`, it lists only those whose home is one of these files. */
export function* subjectsOf({ session, view, reading }: Release, within?: string[]): Asking<Subject[]> {
  return (yield* ask(session, { kind: 'subjects', only: filesOf(view), package: view, reading, within })).flat()
}

/** Finds a subject by the key of any of its ways. */
export function indexSubjects(subjects: Subject[]): Map<string, Omit<Suite, 'trials'>> {
  return new Map(
    subjects.toReversed().flatMap((subject) => subject.ways.map((way) => [way.key, { subject, way }] as const)),
  )
}

export interface Order extends Omit<Suite, 'trials'> {
  /** The positions of the type parameters whose arguments are to be varied. */
  parameters: number[]
  methods: string[]
}

/** Has a version write the trials of some of its subjects. A suite is cut off if a limit on work has shortened it. */
export function* writeSuites(
  { session, view, reading }: Release,
  orders: Order[],
  few: boolean,
): Asking<(Suite & { isCutOff: boolean })[]> {
  if (orders.length === 0) return []
  const wanted = orders.map(({ way, parameters, methods }) => ({ key: way.key, parameters, methods }))
  const answers = yield* ask(session, { kind: 'trials', only: filesOf(view), package: view, reading, wanted, few })
  return orders.map(({ subject, way }, index) => {
    const written = answers.find((suites) => suites[index])?.[index]
    const trials = (written?.trials ?? []).flatMap(({ kind, about, ...sides }): Trial[] => {
      const [source, target] = [written?.instances[sides.source], written?.instances[sides.target]]
      const position = typeof about === 'number' ? about : undefined
      const name = kind === 'order' ? subject.parameters[position ?? -1]?.name : about
      const topic = { kind, ...(position !== undefined && { position }), ...(typeof name === 'string' && { name }) }
      return source && target ? [{ ...topic, source, target }] : []
    })
    return { subject, way, trials, isCutOff: written?.isCutOff ?? false }
  })
}

/** The text of an instance. If it needs a constant, that is added to `lines` under this `name`. */
function spell({ text, holder }: Instance, name: string, lines: string[]): string {
  if (holder === null) return text
  lines.push(`declare const ${name}: ${holder}`)
  return text.replace(/\btypeof holder</, () => `typeof ${name}<`)
}

/** The module that a user could have written for a trial. */
function toWitness({ way }: Pick<Suite, 'way'>, { kind, source, target }: Trial): Unlinked {
  const lines = [way.import]
  const from = spell(source, 'source', lines)
  if (kind === 'form') {
    const text = `${way.import}\nexport declare const value: ${from}\n`
    return { text, assignments: [['value', 'value']], isApproximate: true, isTrial: true }
  }
  const to = spell(target, 'target', lines)
  const text = `${lines.join('\n')}\ndeclare const value: ${from}\nexport const assigned: ${to} = value\n`
  return { text, assignments: [ASSIGNMENT], isApproximate: true, isTrial: true }
}

/** One module for all the trials, in which each instance is declared once. */
function toModule({ way, trials }: Suite, isApproximate: boolean): Unlinked {
  const lines = [way.import]
  const names = new Map<string, string>()
  const declare = (instance: Instance): string => {
    const key = `${instance.text}\0${instance.holder}`
    const name = names.get(key) ?? `value$${names.size}`
    if (!names.has(key)) lines.push(`declare const ${name}: ${spell(instance, `${name}$holder`, lines)}`)
    names.set(key, name)
    return name
  }
  const assignments = trials.map(({ source, target }): [string, string] => [declare(source), declare(target)])
  return { text: lines.join('\n'), assignments, isApproximate, isTrial: true }
}

/** The result of each trial. The trials of one type parameter share a module, and with it an allowance of work. */
function* tryAll(
  release: Release,
  suites: Suite[],
  isApproximate: boolean,
): Asking<Map<Trial, Result | null | undefined>> {
  const parts = suites.flatMap((suite) =>
    [...groupBy(suite.trials, ({ kind, position }) => (kind === 'argument' ? `${position}` : '')).values()].map(
      (trials) => ({ ...suite, trials }),
    ),
  )
  const results = yield* verify(
    release,
    parts.map((part) => toModule(part, isApproximate)),
  )
  return new Map(
    parts.flatMap(({ trials }, index) => trials.map((trial, at) => [trial, results[index]?.[at]] as const)),
  )
}

/** The suites with only those trials whose texts are sure to compile. */
export function* keepCompiling(release: Release, suites: Suite[]): Asking<Suite[]> {
  const results = yield* tryAll(release, suites, true)
  return suites.map((suite) => ({
    ...suite,
    trials: suite.trials.filter((trial) => results.get(trial) === 'compiles'),
  }))
}

/** The position to which a trial's type parameter has moved, if it has. */
export function movedTo({ kind, position, name }: Trial, { parameters }: Subject): number | undefined {
  const found = parameters.findIndex((parameter) => parameter.name === name)
  return kind === 'order' && found >= 0 && found !== position ? found : undefined
}

/**
 * Whether a refusal of the trial would be ours to report. A member whose type has changed refuses trials too, so those
 * about a member count only if a method has become a property, or a type parameter has moved.
 */
function applies(trial: Trial, subject: Subject): boolean {
  if (trial.kind === 'method') return subject.properties.some(({ name }) => name === trial.name)
  return trial.kind !== 'order' || movedTo(trial, subject) !== undefined
}

function isRefusal({ kind }: Trial, result: Result | null | undefined): result is Result {
  if (kind !== 'form') return result === 'fails'
  return result === 'tooMany' || result === 'tooFew' || (typeof result === 'object' && result !== null)
}

/** Equal for the trials of a subject that would be reported as one break. */
export function topicOf({ trial: { kind, position, name }, subject }: Pick<Refused, 'trial' | 'subject'>): string {
  if (kind === 'method') return `method ${name}`
  return kind === 'form' || kind === 'order' || !subject.isName ? kind : `${kind} ${position}`
}

export interface Outcome {
  /** The first witness of each topic of each subject. */
  refused: Refused[]
  /** The subjects of which a limit on work has left some trials without a result. */
  cutOff: Subject[]
}

/**
 * Tries suites against the version `now`, to which their subjects belong. A witness is verified as the module that is
 * shown. Without the `old` version, the trials must have been verified when they were written.
 */
export function* findRefused(given: Suite[], now: Release, old?: Release): Asking<Outcome> {
  const suites = given
    .map((suite) => ({ ...suite, trials: suite.trials.filter((trial) => applies(trial, suite.subject)) }))
    .filter(({ trials }) => trials.length > 0)
  const results = yield* tryAll(now, suites, false)
  const topics = suites.flatMap(({ subject, way, trials }) => {
    const refused = trials.filter((trial) => isRefusal(trial, results.get(trial)))
    const candidates = refused.map((trial) => ({ subject, way, trial, module: toWitness({ way }, trial) }))
    return [...groupBy(candidates, topicOf).values()]
  })
  const found = new Map<NonEmpty<unknown>, Refused>()
  for (const [start, end] of [
    [0, 1],
    [1, MOST_CANDIDATES],
  ]) {
    const open = topics.filter((topic) => !found.has(topic))
    const candidates = open.flatMap((topic) => topic.slice(start, end).map((candidate) => ({ topic, ...candidate })))
    const modules = candidates.map(({ module }) => module)
    const after = yield* verify(now, modules)
    const before = old && (yield* verify(old, modules))
    for (const [index, { topic, module, ...candidate }] of candidates.entries()) {
      const result = after[index]?.[0]
      if (found.has(topic) || !isRefusal(candidate.trial, result)) continue
      if (before && before[index]?.[0] !== 'compiles') continue
      found.set(topic, { ...candidate, result, witness: module.text, release: now })
    }
  }
  return {
    refused: topics.flatMap((topic) => found.get(topic) ?? []),
    cutOff: suites
      .filter(({ trials }) => trials.some((trial) => results.get(trial) === 'limit'))
      .map(({ subject }) => subject),
  }
}
