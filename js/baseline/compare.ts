// Implements `diff`. It compares two versions by their public APIs if both have entry points, and otherwise by file.
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import type { Code, Diagnostic, Level, Report, Settings } from '../../index.js'
import { ask, type Asking } from '../asking.js'
import { usageError } from '../errors.js'
import { DECLARATION_FILE, isInside } from '../files/paths.js'
import { textIfReadable } from '../files/text.js'
import type { Session } from '../session.js'
import { readApi, recordApi, RecordedApi, type Api } from './api.js'
import { levelOfBroken, withBreaks } from './breaks.js'
import { filesOf, packageName, specifierOf, viewsOf, type PackageView } from './entries.js'
import { identify, type Identified } from './findings.js'
import { newFindings, withoutCopies } from './fresh.js'
import { distinct, mayHide, missedType, withGaps, type Missed } from './gaps.js'
import { countTypes, findChanges, pairByFile, withoutPair, type Change, type Pair } from './match.js'
import type { Release } from './modules.js'
import type { Gap, Package } from '../questions.js'
import { recordByFile } from './record.js'
import { search } from './search.js'
import type { Outcome } from './trials.js'
import { currentModules } from './witness.js'

export interface Side {
  /** The file or folder to check. */
  target: string
  /** The folder that its paths are made relative to for the comparison. */
  root: string
  /**
   * Opens a session on these files. The caller closes it. Types are read under `strict`, as users read them, and
   * findings under the options with which the code is compiled.
   */
  open(files: string[], purpose: 'types' | 'findings'): Session
}

export interface Comparison {
  report: Report
  changes: Change[]
  compared: number
  /** Whether the public APIs were compared. `found` is the number of types on each side. */
  isPublic: boolean
  found: [old: number, now: number]
  /** The names of the types whose search for witnesses was cut off by a limit on work. */
  cutOff: string[]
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

/** The findings in the files of each view, without those that an earlier view has in another module format. */
function* publicFindings(side: Side, views: string[][]): Asking<Identified[]> {
  const session = side.open([...new Set(views.flat())], 'findings')
  const all = yield* identify(session, (yield* ask(session, { kind: 'check' })).diagnostics)
  let kept: Identified[] = []
  for (const files of views.map((view) => new Set(view))) {
    const known = new Set(kept.map(({ text }) => text))
    kept = [...kept, ...all.filter(({ diagnostic, text }) => files.has(diagnostic.file) && !known.has(text))]
  }
  return withoutCopies(kept)
}

/** Pairs the two versions for the search for witnesses. It is skipped if its findings would not be reported. */
function releases(
  sessions: [Session, Session],
  [old, now]: [Package, Package],
  rules: Options['rules'],
): [Release, Release][] {
  if (levelOfBroken(rules) === 'off' || old.entries.length === 0) return []
  return [
    [
      { session: sessions[0], view: old, reading: {} },
      { session: sessions[1], view: now, reading: { isBuilt: true, isNew: true } },
    ],
  ]
}

/** A digest of the texts of some files, in which the extensions of their imports do not count. */
function digestOf(files: string[]): string {
  const texts = files.map((file) => textIfReadable(file)?.replace(/\.[cm]?js(?=['"])/g, '') ?? file)
  return texts.reduce((hash, text) => hash.update(text), createHash('sha256')).digest('hex')
}

function namesOf({ cutOff }: Outcome): string[] {
  return [...new Set(cutOff.flatMap(({ ways }) => ways[0]?.path ?? []))]
}

/** Reads each view in full, since the other version may differ between two views where this one does not. */
function* readViews(session: Session, views: PackageView[]): Asking<Api> {
  const all: Api[] = []
  for (const view of views) all.push(yield* readApi(session, [view]))
  return { types: all.flatMap(({ types }) => types), files: all.flatMap(({ files }) => files) }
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
  const [oldSession, session] = [old.open(filesOf(...views[0]), 'types'), now.open(filesOf(...views[1]), 'types')]
  const oldGaps = yield* ask(oldSession, { kind: 'unread', deep: true })
  const gaps = yield* ask(session, { kind: 'unread', deep: true })
  const before = yield* readViews(oldSession, views[0])
  const after = yield* readViews(session, views[1])
  const recorded = recordApi(before.types, old.root)
  const oldView = (view: PackageView | undefined): Package =>
    views[0].find(({ condition }) => condition === view?.condition) ?? { entries: [] }
  const inBoth = after.types.filter(({ view }) => oldView(view).entries.length > 0)
  const pairs = new RecordedApi(recorded, now.root).pair(inBoth, () => true)
  const changes = findChanges(pairs)
  // Built declarations lack most findings of their source, so they cannot show which findings in the source are new.
  const wasBuilt = filesOf(...views[0]).every((file) => DECLARATION_FILE.test(file))
  const findings = (yield* publicFindings(now, after.files)).filter(
    ({ diagnostic: { file, code } }) => !wasBuilt || DECLARATION_FILE.test(file) || ABOUT_READING.includes(code),
  )
  const fresh = findings.length > 0 ? newFindings(yield* publicFindings(old, before.files), findings, evidence) : []
  const declarationsOf = ({ types }: Api) => types.map(({ declaration }) => declaration)
  // The declarations for `require` are often a copy of those for `import`, and need no search of their own.
  const contentOf = (view: PackageView, index: number): string => {
    const oldFiles = before.files[views[0].findIndex((other) => other === oldView(view))] ?? []
    return [
      view.entries.map(({ specifier }) => specifier),
      digestOf(oldFiles),
      digestOf(after.files[index] ?? []),
    ].join()
  }
  const contents = views[1].map((view, index) => (views[1].length > 1 ? contentOf(view, index) : ''))
  const distinctViews = views[1].filter((_, index) => contents.indexOf(contents[index] ?? '') === index)
  const searched = distinctViews.flatMap((view) => releases([oldSession, session], [oldView(view), view], rules))
  const outcome = yield* search(searched, [declarationsOf(before), declarationsOf(after)])
  const level = rules?.['variance-changed']
  const changed = yield* withBreaks(fresh, {
    changes,
    refused: outcome.refused,
    declarations: declarationsOf(after),
    rules,
    now: { session, modules: (changes) => currentModules(changes, String) },
    old: { session: oldSession, modules: ([change]) => oldView(change?.access?.view) },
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
    cutOff: namesOf(outcome),
  }
}

/** The modules that both versions have, at the same path or with a type that has moved. Each has its new specifier. */
function* sharedModules(
  [old, now]: Sides,
  sessions: [Session, Session],
  pairs: Pair[],
  specifier: (file: string) => string,
): Asking<[Package, Package]> {
  const before = (yield* ask(sessions[0], { kind: 'files', refresh: false })).roots
  const after = (yield* ask(sessions[1], { kind: 'files', refresh: false })).roots
  const inPlace = new Map(before.map((file) => [specifierOf(old.root, file), file]))
  const moved = new Map(
    pairs.map(({ declaration, recorded }) => [declaration.file, path.resolve(old.root, recorded.file)]),
  )
  const only = before.length === 1 && after.length === 1 ? before[0] : undefined
  const shared = after
    .filter((file) => /\.[cm]?tsx?$/.test(file))
    .flatMap((file) => {
      const former = inPlace.get(specifierOf(now.root, file)) ?? moved.get(file) ?? only
      return former === undefined ? [] : [{ specifier: specifier(file), file, former }]
    })
  return [
    { folder: old.root, entries: shared.map(({ specifier, former }) => ({ specifier, file: former })) },
    { folder: now.root, entries: shared.map(({ specifier, file }) => ({ specifier, file })) },
  ]
}

function* fileFindings(side: Side): Asking<Identified[]> {
  const session = side.open([side.target], 'findings')
  return yield* identify(session, (yield* ask(session, { kind: 'check' })).diagnostics)
}

function* compareFiles([old, now]: Sides, name: string | undefined, { rules, evidence }: Options): Asking<Comparison> {
  const [oldSession, session] = [old.open([old.target], 'types'), now.open([now.target], 'types')]
  const before = yield* ask(oldSession, { kind: 'check' })
  const after = yield* ask(session, { kind: 'check' })
  const recorded = recordByFile(before.declarations, old.root)
  const pairs = pairByFile(recorded, after.declarations, now.root, () => true)
  const changes = findChanges(pairs)
  const findings = yield* fileFindings(now)
  const fresh = findings.length > 0 ? newFindings(yield* fileFindings(old), findings, evidence) : []
  const specifier = (file: string): string =>
    specifierOf(now.root, file, DECLARATION_FILE.test(file) ? name : undefined)
  const oldEntry = ({ declaration, recorded }: Change) => ({
    specifier: specifier(declaration.file),
    file: path.resolve(old.root, recorded.file),
  })
  const level = rules?.['variance-changed']
  const modules = yield* sharedModules([old, now], [oldSession, session], pairs, specifier)
  const outcome = yield* search(releases([oldSession, session], modules, rules), [
    before.declarations,
    after.declarations,
  ])
  const changed = yield* withBreaks(fresh, {
    changes,
    refused: outcome.refused,
    declarations: after.declarations,
    rules,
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
    cutOff: namesOf(outcome),
  }
}

export function* compare(sides: Sides, options: Options): Asking<Comparison> {
  const names = sides.map(({ root, target }) => (root === target ? packageName(root) : undefined))
  // A package that has been renamed is still the same package.
  const name = names[1] ?? names[0]
  const named = namedEntries(sides, options)
  function* viewsUnder(conditions?: (string | undefined)[]): Asking<PackageView[][]> {
    const views: PackageView[][] = []
    for (const [index, side] of sides.entries()) {
      const choice = { name, files: named[index] ?? [], prefers: 'built' as const, ...(conditions && { conditions }) }
      views.push(side.root === side.target ? yield* viewsOf(side.open([], 'types'), side.root, choice) : [])
    }
    return views
  }
  // A condition that makes a difference in either version is compared in both. A plain `import` stays the first.
  const conditions = new Set([undefined, ...(yield* viewsUnder()).flat().map(({ condition }) => condition)])
  const [before = [], after = []] = yield* viewsUnder([...conditions])
  return yield* before.length > 0 && after.length > 0
    ? comparePublic(sides, [before, after], options)
    : compareFiles(sides, name, options)
}
