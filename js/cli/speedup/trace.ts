// Reads what `tsc --generateTrace` writes about the measuring of variances. Both of its files have one record to a
// line, and are read as streams, since the list of types can be larger than a string may be.
import fs from 'node:fs'
import path from 'node:path'
import readline from 'node:readline'
import type { Variance } from '../../../index.js'
import { groupBy } from '../../collections.js'
import type { Located } from '../../speedup-questions.js'

export interface TracedType {
  /** It is missing for an alias whose name the trace has lost. */
  at: Located | undefined
  name: string
  parameters: { variance: Variance; isUnreliable: boolean; isUnmeasurable: boolean }[]
}

/** One measurement, with those that it needed. */
export interface Span {
  type: TracedType
  seconds: number
  inner: Span[]
}

export interface Trace {
  /** The time of the whole check. */
  seconds: number
  spans: Span[]
}

interface Event {
  ph: 'B' | 'E' | 'X'
  /** In microseconds, like `dur`. */
  ts: number
  dur?: number
  args: { id: number; variances?: string[]; results?: { variances?: string[] } }
}

interface TypeRecord {
  id: number
  symbolName?: string
  instantiatedType?: number
  aliasTypeArguments?: number[]
  firstDeclaration?: { path: string; start: { line: number }; end: { line: number } }
}

const VARIANCES: Record<string, Variance> = {
  out: 'covariant',
  in: 'contravariant',
  '[bivariant]': 'bivariant',
  '[independent]': 'independent',
}

const linesOf = (file: string) => readline.createInterface({ input: fs.createReadStream(file), crlfDelay: Infinity })
const recordOn = (line: string): unknown => JSON.parse(line.slice(line.indexOf('{'), line.lastIndexOf('}') + 1))

/** The measurements, outer before inner, or `undefined` if no file was checked. */
async function readEvents(file: string): Promise<Required<Event>[] | undefined> {
  const [events, open]: [Required<Event>[], Event[]] = [[], []]
  let hasChecked = false
  for await (const line of linesOf(file)) {
    hasChecked ||= line.includes('"name":"checkSourceFile"')
    if (!line.includes('"name":"getVariancesWorker"')) continue
    // TypeScript 7 writes the beginning and the end apart, and earlier versions write one event with a duration.
    const event = recordOn(line) as Event
    if (event.ph === 'B') open.push(event)
    else {
      const { ts } = (event.ph === 'E' && open.pop()) || event
      events.push({ ...event, ts, dur: event.dur ?? event.ts - ts })
    }
  }
  return hasChecked ? events.sort((a, b) => a.ts - b.ts || b.dur - a.dur) : undefined
}

async function readTypes(file: string, ids: Set<number>): Promise<Map<number, TypeRecord>> {
  const records = new Map<number, TypeRecord>()
  for await (const line of linesOf(file)) {
    const id = Number(/^\[?\{"id":(\d+)/.exec(line)?.[1])
    if (ids.has(id)) records.set(id, recordOn(line) as TypeRecord)
  }
  return records
}

/** A trace may have its paths in lower case, as that of TypeScript 7 has on every platform. This restores them. */
function pathRestorer(files: string[]): (traced: string) => string {
  const alike = groupBy(files, (file) => file.toLowerCase())
  return (traced) => {
    const file = path.resolve(traced)
    const found = alike.get(file.toLowerCase())
    return found && !found.includes(file) ? found[0] : file
  }
}

function toType({ args }: Event, record: TypeRecord | undefined, restore: (traced: string) => string): TracedType {
  const parameters = (args.variances ?? args.results?.variances ?? []).map((text) => ({
    variance: VARIANCES[text.replace(/ \(.*/, '')] ?? 'invariant',
    isUnreliable: text.includes('unreliable'),
    isUnmeasurable: text.includes('unmeasurable'),
  }))
  const { symbolName: name, firstDeclaration: place, instantiatedType, aliasTypeArguments } = record ?? {}
  // An alias of another type's instance may be recorded under the name of that type.
  if (!name || !place || !(instantiatedType === args.id || aliasTypeArguments)) {
    return { at: undefined, name: name && !name.startsWith('__') ? `an alias of ${name}` : 'an alias', parameters }
  }
  const at = { file: restore(place.path), name, line: place.start.line, endLine: place.end.line }
  return { at, name, parameters }
}

/** Reads the trace of a check of `files` that took `seconds`. There is none if the compiler checked no file. */
export async function readTrace(folder: string, seconds: number, files: string[]): Promise<Trace | undefined> {
  const types = fs.readdirSync(folder).find((name) => /^types.*\.json$/.test(name))
  const events = types && (await readEvents(path.join(folder, 'trace.json')))
  if (!events) return undefined
  const records = await readTypes(path.join(folder, types), new Set(events.map(({ args }) => args.id)))
  // TypeScript 7 measures a type again when it restarts a cycle, and a measurement that it cuts short has no answer.
  const [typeOf, restore] = [new Map<number, TracedType>(), pathRestorer(files)]
  for (const event of events) {
    const { id } = event.args
    if (!typeOf.get(id)?.parameters.length) typeOf.set(id, toType(event, records.get(id), restore))
  }
  const [spans, stack]: [Span[], { end: number; span: Span }[]] = [[], []]
  for (const { ts, dur, args } of events) {
    while ((stack.at(-1)?.end ?? Infinity) <= ts) stack.pop()
    const span = { type: typeOf.get(args.id) as TracedType, seconds: dur / 1e6, inner: [] }
    const siblings = stack.at(-1)?.span.inner ?? spans
    siblings.push(span)
    stack.push({ end: ts + dur, span })
  }
  return { spans, seconds: Math.max(seconds, secondsOf(spans)) }
}

export function secondsOf(spans: Span[]): number {
  return spans.reduce((sum, { seconds }) => sum + seconds, 0)
}

export interface Total {
  type: TracedType
  seconds: number
}

function addUp(parts: Total[]): Total[] {
  const sums = new Map<TracedType, number>()
  for (const { type, seconds } of parts) sums.set(type, (sums.get(type) ?? 0) + seconds)
  return [...sums].map(([type, seconds]) => ({ type, seconds })).sort((a, b) => b.seconds - a.seconds)
}

/** The time of each type with all that is inside it, costliest first. */
export function totals(spans: Span[]): Total[] {
  const all = [...spans]
  for (const { inner } of all) all.push(...inner)
  return addUp(all)
}

/**
 * Shares the time out among the types, costliest first, so that each moment counts once. It goes to the outermost type
 * that `canEnd` it, because an annotation there also ends the measurements inside. Otherwise it goes to the outermost.
 */
export function rank(spans: Span[], canEnd: (type: TracedType) => boolean): Total[] {
  const ending = (span: Span): Span[] => (canEnd(span.type) ? [span] : span.inner.flatMap(ending))
  const parts = spans.flatMap((outermost) => {
    const ended = ending(outermost)
    return [...ended, { type: outermost.type, seconds: outermost.seconds - secondsOf(ended) }]
  })
  return addUp(parts)
}
