// Implements `diff`. It compares two versions by their public APIs if both have entry points, and otherwise by file.
import fs from 'node:fs'
import path from 'node:path'
import type { Code, Diagnostic, Evidence, Level, Report, Settings } from '../../index.js'
import { ask, type Asking } from '../asking.js'
import { groupBy } from '../collections.js'
import { usageError } from '../errors.js'
import { isLeftOut } from '../evidence.js'
import { DECLARATION_FILE, isInside } from '../files/paths.js'
import type { Session } from '../session.js'
import { readApi, recordApi, RecordedApi } from './api.js'
import { withChanges } from './changed.js'
import { filesOf, packageName, specifierOf, viewsOf, type PackageView } from './entries.js'
import { identify, strongestFirst, type Identified } from './findings.js'
import { distinct, mayHide, missedType, withGaps, type Missed } from './gaps.js'
import { countTypes, findChanges, pairByFile, withoutPair, type Change } from './match.js'
import type { Gap } from '../questions.js'
import { recordByFile } from './record.js'
import { currentModules } from './witness.js'

export interface Side {
  /** The file or folder to check. */
  target: string
  /** The folder that its paths are made relative to for the comparison. */
  root: string
  /** Opens a session on these files. The caller closes it. */
  open(files: string[]): Session
}

export interface Comparison {
  report: Report
  changes: Change[]
  compared: number
  /** Whether the public APIs were compared. `found` is the number of types on each side. */
  isPublic: boolean
  found: [old: number, now: number]
}

/** The rules whose findings mean that some code was not read, so that the comparison itself may be wrong. */
const ABOUT_READING: Code[] = ['syntax', 'limit', 'unresolved']

type Sides = [old: Side, now: Side]
type Options = Pick<Settings, 'entries' | 'rules' | 'evidence'> & { home: string }

/** Locates the `entries` of the settings in each side. A path that is in neither is tried from the root of each. */
function namedEntries(sides: Sides, { entries = [], home }: Options): string[][] {
  const found = entries.map((entry) => {
    const owner = sides.toSorted((a, b) => b.root.length - a.root.length).find(({ root }) => isInside(root, entry))
    const relatives = [path.relative(owner?.root ?? home, entry), path.relative(home, entry)]
    const forms = relatives.flatMap((file) => [file, file.replace(/(?<!\.d)\.([cm]?)tsx?$/, '.d.$1ts')])
    const files = sides.map(({ root }) =>
      forms.map((form) => path.join(root, form)).find((file) => fs.existsSync(file)),
    )
    if (!files.some(Boolean)) throw usageError(`neither version has ${relatives[0]}, which \`entries\` names`)
    return files
  })
  return sides.map((_, index) => [...new Set(found.flatMap((files) => files[index] ?? []))])
}

/**
 * The findings that only the new version has. Files are ignored, since the two may be laid out differently. An old
 * finding that the `evidence` setting leaves out accepts nothing, so that one whose evidence has grown is new.
 */
function newFindings(old: Identified[], now: Identified[], evidence: Evidence | undefined): Diagnostic[] {
  const reported = old.filter(({ diagnostic }) => !isLeftOut(diagnostic, evidence))
  const accepted = groupBy(reported, ({ text }) => text)
  const fresh = new Set(strongestFirst(now).filter(({ text }) => !accepted.get(text)?.pop()))
  return now.filter((found) => fresh.has(found)).map(({ diagnostic }) => diagnostic)
}

/** The findings in the files of each view, without those that an earlier view has in another module format. */
function* publicFindings(side: Side, views: string[][]): Asking<Identified[]> {
  const session = side.open([...new Set(views.flat())])
  const all = yield* identify(session, (yield* ask(session, { kind: 'check' })).diagnostics)
  let kept: Identified[] = []
  for (const files of views.map((view) => new Set(view))) {
    const known = new Set(kept.map(({ text }) => text))
    kept = [...kept, ...all.filter(({ diagnostic, text }) => files.has(diagnostic.file) && !known.has(text))]
  }
  return kept
}

type Unread = { version: 'old' | 'new'; gaps: Gap[]; missed?: Missed[] }

/**
 * Adds what one version could not read. It is an error if the version's own files need it, or if it may hold a type in
 * `missed`, which only the other version has. A fault in a dependency that explains no such type is a warning.
 */
function withUnread(given: Diagnostic[], { version, gaps, missed = [] }: Unread, level?: Level): Diagnostic[] {
  const note = `this is in the ${version} version, so types that depend on it are not compared`
  const all = distinct(gaps)
  const blocking = new Set(all.filter((gap) => gap.isNeeded || mayHide(gap, missed)))
  const others = all.filter((gap) => !blocking.has(gap))
  return withGaps(withGaps(given, others, level === 'off' ? level : 'warn', note), [...blocking], level, note)
}

function* comparePublic(
  [old, now]: Sides,
  views: [PackageView[], PackageView[]],
  { rules, evidence }: Options,
): Asking<Comparison> {
  const [oldSession, session] = [old.open(filesOf(...views[0])), now.open(filesOf(...views[1]))]
  const oldGaps = yield* ask(oldSession, { kind: 'unread', deep: true })
  const gaps = yield* ask(session, { kind: 'unread', deep: true })
  const before = yield* readApi(oldSession, views[0])
  const after = yield* readApi(session, views[1])
  const recorded = recordApi(before.types, old.root)
  const pairs = new RecordedApi(recorded, now.root).pair(after.types, () => true)
  const changes = findChanges(pairs)
  // Built declarations lack most findings of their source, so they cannot show which findings in the source are new.
  const wasBuilt = filesOf(...views[0]).every((file) => DECLARATION_FILE.test(file))
  const findings = (yield* publicFindings(now, after.files)).filter(
    ({ diagnostic: { file, code } }) => !wasBuilt || DECLARATION_FILE.test(file) || ABOUT_READING.includes(code),
  )
  const fresh = findings.length > 0 ? newFindings(yield* publicFindings(old, before.files), findings, evidence) : []
  const oldView = ([change]: Change[]) =>
    [change?.access?.view.condition, undefined]
      .map((wanted) => views[0].find(({ condition }) => condition === wanted))
      .find(Boolean) ?? { entries: [] }
  const level = rules?.['variance-changed']
  const changed = yield* withChanges(fresh, changes, {
    level,
    now: { session, modules: (changes) => currentModules(changes, String) },
    old: { session: oldSession, modules: oldView },
  })
  const compared = new Set(pairs.map(({ declaration }) => declaration))
  const added = after.types.filter(({ declaration }) => !compared.has(declaration))
  const missedInOld = recordApi(added, now.root).map((type) => missedType(type, old.root))
  const missedInNew = withoutPair(recorded, pairs).map((type) => missedType(type, now.root))
  const withOldGaps = withUnread(changed, { version: 'old', gaps: oldGaps, missed: missedInOld }, level)
  const diagnostics = withUnread(withOldGaps, { version: 'new', gaps, missed: missedInNew }, level)
  const inFirstView = ({ types }: typeof before) => types.filter(({ view }) => view === types[0]?.view)
  return {
    report: { declarations: inFirstView(after).map(({ declaration }) => declaration), diagnostics },
    changes,
    compared: countTypes(pairs),
    isPublic: true,
    found: [inFirstView(before).length, inFirstView(after).length],
  }
}

function* compareFiles([old, now]: Sides, name: string | undefined, { rules, evidence }: Options): Asking<Comparison> {
  const [oldSession, session] = [old.open([old.target]), now.open([now.target])]
  const before = yield* ask(oldSession, { kind: 'check' })
  const after = yield* ask(session, { kind: 'check' })
  const recorded = recordByFile(before.declarations, old.root)
  const pairs = pairByFile(recorded, after.declarations, now.root, () => true)
  const changes = findChanges(pairs)
  const findings = yield* identify(session, after.diagnostics)
  const fresh =
    findings.length > 0 ? newFindings(yield* identify(oldSession, before.diagnostics), findings, evidence) : []
  const specifier = (file: string): string =>
    specifierOf(now.root, file, DECLARATION_FILE.test(file) ? name : undefined)
  const oldEntry = ({ declaration, recorded }: Change) => ({
    specifier: specifier(declaration.file),
    file: path.resolve(old.root, recorded.file),
  })
  const level = rules?.['variance-changed']
  const changed = yield* withChanges(fresh, changes, {
    level,
    now: { session, modules: (changes) => currentModules(changes, specifier) },
    old: { session: oldSession, modules: (changes) => ({ entries: changes.map(oldEntry) }) },
  })
  // The files of a broken tsconfig are among those that were to be compared.
  const needed = (gap: Gap): Gap => ({ ...gap, isNeeded: gap.isNeeded || gap.kind === 'tsconfig' })
  const oldGaps = (yield* ask(oldSession, { kind: 'unread', deep: true })).map(needed)
  const gaps = (yield* ask(session, { kind: 'unread', deep: true })).map(needed)
  const withOldGaps = withUnread(changed, { version: 'old', gaps: oldGaps }, level)
  const diagnostics = withUnread(withOldGaps, { version: 'new', gaps }, level)
  return {
    report: { declarations: after.declarations, diagnostics },
    changes,
    compared: countTypes(pairs),
    isPublic: false,
    found: [recorded.length, after.declarations.filter(({ exported }) => exported).length],
  }
}

export function* compare(sides: Sides, options: Options): Asking<Comparison> {
  const names = sides.map(({ root, target }) => (root === target ? packageName(root) : undefined))
  // A package that has been renamed is still the same package.
  const name = names[1] ?? names[0]
  const named = namedEntries(sides, options)
  const views: PackageView[][] = []
  for (const [index, side] of sides.entries()) {
    const choice = { name, files: named[index] ?? [], prefers: 'built' } as const
    views.push(side.root === side.target ? yield* viewsOf(side.open([]), side.root, choice) : [])
  }
  const [before = [], after = []] = views
  return yield* before.length > 0 && after.length > 0
    ? comparePublic(sides, [before, after], options)
    : compareFiles(sides, name, options)
}
