// `speedup` for one tsconfig: the ranking, and with `--write` the annotations.
import { usageError } from '../../errors.js'
import { displayPath } from '../../files/paths.js'
import { closingAsync } from '../../session.js'
import { withProgress } from '../terminal.js'
import type { Transaction } from '../transaction.js'
import { isStricter, isStricterByEngine, keyOf, merge, signatureOf, typeKey, type Annotation } from './annotation.js'
import { gainOf, type Runner } from './compiler.js'
import { Engine } from './engine.js'
import { rankTypes, type Entry } from './ranking.js'
import { describeStrictness, LEAST_VARIANCE_SHARE, type ChosenAnnotation, type Result } from './result.js'
import { Search } from './search.js'
import { Sources } from './sources.js'
import { secondsOf, type Trace } from './trace.js'
import { difference, Trials } from './trials.js'

/** How much `skipLibCheck` must add to the gain for it to be mentioned. */
const NOTABLE_GAIN = 1.1

/** One annotation for each type, with what the result says of it. */
type Described = Map<Annotation, ChosenAnnotation>

/** With `trials`, a witness counts only if the compiler confirms it. */
async function describe(annotations: Annotation[], engine: Engine, trials?: Trials): Promise<Described> {
  const witnesses = new Map<Annotation, string[]>()
  for (const it of merge(annotations)) {
    const label = `Looking for a witness for ${it.subject.name}`
    witnesses.set(it, isStricter(it) ? await withProgress(label, engine.witnesses(it, annotations)) : [])
  }
  const confirmed = await trials?.confirmWitnesses(annotations, [...witnesses.values()].flat())
  const described: Described = new Map()
  for (const [annotation, candidates] of witnesses) {
    const { subject, route } = annotation
    const code = candidates.find((text) => confirmed?.includes(text) ?? true)
    const [, from, to] = /^declare const value: (.*)\nexport const assigned: (.*) = value$/m.exec(code ?? '') ?? []
    described.set(annotation, {
      annotation: signatureOf(annotation),
      file: subject.place.file,
      line: subject.place.line,
      inPlace: !route,
      ...(route?.specifier && { module: route.specifier }),
      stricter: isStricter(annotation),
      ...(code && from && to && { witness: { code, from, to } }),
    })
  }
  return described
}

function summarise(runner: Runner, trace: Trace & { errorCount: number }, entries: Entry[]): Result {
  const { version, advice } = runner.compiler
  return {
    tsconfig: runner.tsconfig,
    compiler: version,
    errors: trace.errorCount,
    checkSeconds: trace.seconds,
    varianceShare: trace.seconds > 0 ? secondsOf(trace.spans) / trace.seconds : 0,
    types: entries.map(({ type: { name, at }, target, seconds, share, obstacle }) => ({
      name,
      ...(at && { file: at.file, line: target?.subject.place.line ?? at.line }),
      seconds,
      share,
      ...(obstacle && { obstacle }),
    })),
    annotations: [],
    stale: [],
    rejected: [],
    changedFiles: [],
    notes: advice ? [advice] : [],
  }
}

async function survey(runner: Runner, engine: Engine, annotations: Annotation[]) {
  const trace = await runner.trace(`Tracing TypeScript ${runner.compiler.version}`)
  const isCostly = secondsOf(trace.spans) >= trace.seconds * LEAST_VARIANCE_SHARE
  const ranking = isCostly ? rankTypes(trace, engine, { with: annotations, refused: new Map() }) : Promise.resolve([])
  const entries = await withProgress('Measuring variances', ranking)
  return { trace: isCostly ? trace : undefined, entries, result: summarise(runner, trace, entries) }
}

/** Those of `proposed` that hold beside each other and the `valid` lines. Where only a line fails, the last one goes. */
async function confirm(engine: Engine, valid: Annotation[], proposed: Annotation[]): Promise<Annotation[]> {
  const wrong = proposed.length > 0 ? await engine.unconfirmed([...valid, ...proposed]) : []
  if (wrong.length === 0) return proposed
  const rest = proposed.filter((it) => !wrong.includes(it))
  return confirm(engine, valid, rest.length < proposed.length ? rest : proposed.slice(0, -1))
}

async function propose(runner: Runner, engine: Engine): Promise<Result> {
  const { valid, stale } = await engine.existing()
  const { entries, result } = await survey(runner, engine, valid)
  const candidates = entries.flatMap(({ annotation }) => annotation ?? [])
  const proposed = await confirm(engine, valid, candidates)
  for (const [index, type] of result.types.entries()) {
    const annotation = entries[index]?.annotation
    if (annotation && !proposed.includes(annotation)) type.obstacle = 'has no annotation that holds beside the others'
  }
  const annotations = [...(await describe(proposed, engine)).values()]
  if (!runner.config.options.skipLibCheck && proposed.some(({ route }) => route)) {
    result.notes.push('Without `skipLibCheck` the compiler verifies each augmentation, which can cost what it saves.')
  }
  return { ...result, annotations, stale }
}

/** Without `skipLibCheck` the compiler verifies the augmentations. This measures what they would save with it. */
async function adviseOnLibCheck({ trials, admitted }: Search, kept: Annotation[]): Promise<string[]> {
  if (trials.runner.config.options.skipLibCheck || !admitted.some(({ route }) => route)) return []
  const gainWith = async (annotations: Annotation[], flags: string[]): Promise<number> =>
    gainOf((await trials.measure([], flags)).cost, (await trials.measure(annotations, flags)).cost)
  const possible = await gainWith(admitted, ['--skipLibCheck'])
  if (possible < (await gainWith(kept, [])) * NOTABLE_GAIN) return []
  const promise = `With it, annotations cut the compiler's work ${possible.toFixed(1)} times`
  return [`The full gain needs \`skipLibCheck\`. ${promise}: set it, and run this command again.`]
}

/**
 * Writes the annotations with their remarks, and has the compiler check the result. `found` are the lines that the file
 * of augmentations had, unless one of them was wrong.
 */
async function settle(trials: Trials, described: Described, found: Annotation[] | undefined): Promise<Result['cost']> {
  const { runner, sources } = trials
  const kept = [...described.keys()]
  const measured = kept.length > 0 && { before: await trials.measure([]), after: await trials.measure(kept) }
  const remarks = new Map([...described].map(([it, chosen]) => [typeKey(it), describeStrictness(chosen) ?? '']))
  const lines = kept.filter(({ route }) => route)
  // A formatter may have been over the file, so it is left alone if it still says all that it should.
  const text = sources.originalText(sources.augmentations)
  const [had, has] = [found, lines].map((list) => list?.map(keyOf).sort().join('\n'))
  const hasRemarks = lines.filter(isStricterByEngine).every((it) => text.includes(remarks.get(typeKey(it)) ?? ''))
  await trials.write(kept, { remarks, keepsText: had === has && hasRemarks })
  if (lines.length === 0 && sources.original(sources.augmentations)) await trials.removeAugmentations()
  if (!measured) return undefined
  const after = trials.changedFiles.length > 0 ? await trials.measureWritten(kept, remarks) : measured.after
  const objection = difference(measured.before.errors, after.errors)
  if (!objection) return { before: measured.before.cost, after: after.cost }
  throw usageError(`nothing was written for ${displayPath(process.cwd(), runner.tsconfig)}, because ${objection}`)
}

async function annotate(trials: Trials, engine: Engine): Promise<Result> {
  const search = new Search(trials, engine)
  const { valid, stale } = await engine.existing()
  const start = await search.admit([], valid)
  await trials.write(start)
  const { trace, result } = await survey(trials.runner, engine, start)
  const kept = await search.improve(start, trace, {
    isSettled: start.length > 0 && start.length === valid.length && stale.length === 0,
  })
  result.notes.push(...(await adviseOnLibCheck(search, kept)))
  const described = await describe(kept, engine, trials)
  const cost = await settle(trials, described, stale.length === 0 ? valid : undefined)

  const [annotations, keptTypes] = [[...described.values()], new Set(kept.map(typeKey))]
  if (annotations.some(({ inPlace, stricter }) => inPlace && stricter)) {
    result.notes.push('Other projects were not checked. If these types are published, a stricter one can break them.')
  }
  for (const { annotation, reason } of search.refused.values()) {
    const refusal = { annotation: signatureOf(annotation), reason }
    if (valid.includes(annotation)) stale.push(refusal)
    else if (!keptTypes.has(typeKey(annotation))) result.rejected.push(refusal)
  }
  if (kept.some(({ route }) => route)) result.augmentations = trials.sources.augmentations
  return { ...result, annotations, stale, ...(cost && { cost }), changedFiles: trials.changedFiles }
}

/** Without a `transaction`, nothing is written. */
export function speedUp(runner: Runner, transaction: Transaction | undefined): Promise<Result> {
  const sources = new Sources(runner.tsconfig, runner.files)
  return closingAsync(new Engine(sources), (engine) =>
    transaction ? annotate(new Trials(runner, sources, transaction), engine) : propose(runner, engine),
  )
}
