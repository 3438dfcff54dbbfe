// The assignments that a baseline records: trials of the public types that their recorded variances do not stand for.
import path from 'node:path'
import type { Asking } from '../asking.js'
import { groupBy, memoise } from '../collections.js'
import { isAbsent, portablePath } from '../files/paths.js'
import { partsOf, withCondition } from './api.js'
import { filesOf, type PackageView } from './entries.js'
import { isRecordable, type RecordedAssignments } from './format.js'
import type { Release } from './modules.js'
import type { Checked, CheckedPackage } from './packages.js'
import { exactIn } from './search.js'
import { findRefused, indexSubjects, keepCompiling, subjectsOf, writeSuites } from './trials.js'
import type { Order, Refused, Suite, Trial } from './trials.js'
import type { Instance } from '../questions.js'

/** The views that differ in their files. The views of a package that is not built often lead to the same source. */
function distinctViews({ views }: CheckedPackage): PackageView[] {
  return [...groupBy(views, (view) => filesOf(view).join('\0')).values()].map(([first]) => first)
}

/** With `isLoose`, the variances are recorded under options that users do not have, and so stand for no trial. */
export function* recordAssignments(
  { session, root }: Checked,
  found: CheckedPackage,
  isLoose: boolean,
): Asking<RecordedAssignments[]> {
  const isExact = exactIn(isLoose ? [] : found.types.map(({ declaration }) => declaration))
  const recorded: RecordedAssignments[] = []
  const seen = new Set<string>()
  for (const view of distinctViews(found)) {
    const release: Release = { session, view, reading: { isStrict: true } }
    const orders = (yield* subjectsOf(release, found.files)).flatMap((subject): Order[] => {
      const [way] = subject.ways
      if (!way || subject.isInherited || seen.has(`${subject.home} ${way.key}`)) return []
      seen.add(`${subject.home} ${way.key}`)
      const parameters = [...subject.parameters.keys()].filter((position) => !isExact(subject, position))
      return subject.parameters.length + subject.methods.length > 0
        ? [{ subject, way, parameters, methods: subject.methods }]
        : []
    })
    for (const { subject, way, trials } of yield* keepCompiling(release, yield* writeSuites(release, orders, true))) {
      const kept = trials.filter((trial) => isRecordable(trial) && (trial.kind !== 'form' || subject.parameters[0]))
      const name = withCondition(way.key, view.condition)
      if (kept.length > 0) recorded.push({ file: portablePath(root, subject.home), name, trials: kept })
    }
  }
  return recorded
}

/** The entry as it would be had the package always had its present name. */
function renamed(entry: RecordedAssignments, present: string | undefined): RecordedAssignments {
  const { packageName: former } = partsOf(entry)
  if (former === undefined || present === undefined || former === present) return entry
  const at = entry.name.lastIndexOf(` from ${former}`) + ' from '.length
  const inText = (text: string): string =>
    ["'", '/'].reduce((all, end) => all.replaceAll(`import('${former}${end}`, () => `import('${present}${end}`), text)
  const inInstance = ({ text, holder }: Instance): Instance => ({
    text: inText(text),
    holder: holder && inText(holder),
  })
  const inTrial = (trial: Trial): Trial => ({
    ...trial,
    source: inInstance(trial.source),
    target: inInstance(trial.target),
  })
  const name = entry.name.slice(0, at) + present + entry.name.slice(at + former.length)
  return { ...entry, name, trials: entry.trials.map(inTrial) }
}

/** Tries the recorded assignments of the checked files. `matched` has the entries whose types are still there. */
export function* tryAssignments(
  recorded: RecordedAssignments[],
  packages: CheckedPackage[],
  { session, root }: Checked,
): Asking<{ refused: Refused[]; matched: Set<RecordedAssignments> }> {
  const [refused, matched] = [[] as Refused[], new Set<RecordedAssignments>()]
  const homeOf = memoise((file: string) => path.resolve(root, file))
  const isGone = memoise(isAbsent)
  for (const found of packages) {
    const isOwn = (entry: RecordedAssignments): boolean =>
      found.contains(homeOf(entry.file)) || (partsOf(entry).packageName === found.name && isGone(homeOf(entry.file)))
    const own = recorded.filter(isOwn).map((entry) => ({ entry, current: renamed(entry, found.name) }))
    // A check of a few files, as in an editor, need not list the package's types unless an entry may be about them.
    const checked = new Set(found.files)
    if (!own.some(({ entry }) => checked.has(homeOf(entry.file)) || isGone(homeOf(entry.file)))) continue
    const byName = groupBy(own, ({ current }) => current.name)
    for (const view of distinctViews(found)) {
      const release: Release = { session, view, reading: { isStrict: true, isBuilt: true, isNew: true } }
      const suites = [...indexSubjects(yield* subjectsOf(release, found.files))].flatMap(([key, subject]) =>
        (byName.get(withCondition(key, view.condition)) ?? []).map(({ entry, current }): Suite => {
          matched.add(entry)
          return { ...subject, trials: current.trials }
        }),
      )
      refused.push(...(yield* findRefused(suites.reverse(), release)).refused)
    }
  }
  return { refused, matched }
}
