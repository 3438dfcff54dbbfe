// Decides which diagnostics a baseline accepts. The command, the API, the bundlers, ESLint and editors all use it.
import path from 'node:path'
import type { Diagnostic, Place } from '../../index.js'
import { ask, type Asking } from '../asking.js'
import { groupBy, memoise } from '../collections.js'
import { byEvidence } from '../evidence.js'
import { findUp, isAbsent, isFile, portablePath, SOURCE_FILE } from '../files/paths.js'
import type { Session } from '../session.js'
import type { RecordedFinding } from './format.js'
import { placeOf, type Anchor } from '../questions.js'
import { messageText, pairReworded } from './version1.js'

/** The most files outside a check that are also checked, to see whether a finding has moved out of them. */
const MOST_OTHER_FILES = 32

export interface Identified {
  diagnostic: Diagnostic
  /** Its identity in a baseline: its rule, the declarations around it, and the start of the code that it is about. */
  text: string
  anchor: Anchor | undefined
}

/** The parameter that an `unsound-override` is about. It distinguishes several findings at the same method name. */
function detailOf({ code, file, related: [first] }: Diagnostic): Place | undefined {
  return code === 'unsound-override' && first?.file === file ? first : undefined
}

/** Whether the diagnostic is about an unreadable tsconfig or folder, and so points at no source code. */
function isAboutPath({ code, endLine, endColumn }: Diagnostic): boolean {
  return code === 'unresolved' && endLine === 1 && endColumn === 1
}

/** Computes the identity of each diagnostic. They must come from the session's last check. */
export function* identify(session: Session, diagnostics: Diagnostic[]): Asking<Identified[]> {
  const inCode = diagnostics.filter((found) => !isAboutPath(found))
  const places = inCode.flatMap((found) => [found, detailOf(found) ?? []].flat())
  const only = [...new Set(places.map(({ file }) => file))]
  const anchors = only.length > 0 ? yield* ask(session, { kind: 'anchors', only, places: places.map(placeOf) }) : []
  const anchorAt = new Map(places.map((place, index) => [place, anchors[index] ?? undefined]))
  return diagnostics.map((diagnostic) => {
    const [anchor, detail] = [diagnostic, detailOf(diagnostic)].map((place) => place && anchorAt.get(place))
    const around = anchor?.path.join('.')
    const code = detail && detail.path.join('.') === around ? detail.text : anchor?.text
    return { diagnostic, anchor, text: `${diagnostic.code}${around ? ` in ${around}` : ''}${code ? `: ${code}` : ''}` }
  })
}

/**
 * The order in which findings claim entries. Identical findings may differ in their evidence, and a baseline that was
 * written under the `evidence` setting has entries for the strongest of them only.
 */
export function strongestFirst(found: Identified[]): Identified[] {
  return found.toSorted((a, b) => byEvidence(a.diagnostic, b.diagnostic))
}

/** The findings of a baseline, indexed once for any number of checks. */
export class AcceptedFindings {
  readonly #root: string
  readonly #byFile: Map<string, RecordedFinding[]>
  readonly #byText: Map<string, RecordedFinding[]>

  /** `root` is the folder that their paths start from. */
  constructor(findings: RecordedFinding[], root: string) {
    this.#root = root
    this.#byFile = groupBy(findings, ({ file }) => file)
    this.#byText = groupBy(findings, ({ text }) => text)
  }

  /**
   * Returns the new diagnostics, and the entries that accept the others. Each entry accepts one diagnostic: in its own
   * file or, if that file no longer has it, in another. `isChecked` says which files the diagnostics cover.
   */
  *sift(
    session: Session,
    diagnostics: Diagnostic[],
    isChecked: (file: string) => boolean,
  ): Asking<{ fresh: Diagnostic[]; used: Set<RecordedFinding> }> {
    const used = new Set<RecordedFinding>()
    if (this.#byFile.size === 0) return { fresh: diagnostics, used }
    let left = this.#takeInPlace(strongestFirst(yield* identify(session, diagnostics)), used)

    const homeOf = ({ file }: RecordedFinding): string => path.resolve(this.#root, file)
    const exists = memoise((file: string) => !isAbsent(file))
    left = this.#takeMoved(left, used, (entry) => isChecked(homeOf(entry)) || !exists(homeOf(entry)))

    // A finding may have moved here from a file that was not checked, so check those files of the same projects too.
    const projectOf = memoise((folder: string) => findUp('tsconfig.json', folder))
    const projects = new Set(left.map(({ diagnostic }) => projectOf(path.dirname(diagnostic.file))))
    const texts = new Set(left.flatMap((found) => this.#textsOf(found)))
    const homes = [...texts].flatMap((text) => this.#byText.get(text) ?? []).map(homeOf)
    const isOther = (file: string): boolean =>
      !isChecked(file) && SOURCE_FILE.test(file) && isFile(file) && projects.has(projectOf(path.dirname(file)))
    const others = [...new Set(homes)].filter(isOther).slice(0, MOST_OTHER_FILES)
    if (others.length > 0) {
      const report = yield* ask(session, { kind: 'check', only: others, refresh: false })
      this.#takeInPlace(yield* identify(session, report.diagnostics), used)
      left = this.#takeMoved(left, used, (entry) => others.includes(homeOf(entry)))
    }
    const fresh = new Set(left.map(({ diagnostic }) => diagnostic))
    return { fresh: diagnostics.filter((found) => fresh.has(found)), used }
  }

  #textsOf({ text, diagnostic }: Identified): [text: string, message: string] {
    return [text, messageText(diagnostic, this.#root)]
  }

  /** Marks an entry among `entriesFor` as used for each finding that has one, and gives the other findings. */
  #take(found: Identified[], used: Set<RecordedFinding>, entriesFor: (text: string) => RecordedFinding[] | undefined) {
    return found.filter((finding) => {
      const [text, message] = this.#textsOf(finding)
      const entry = entriesFor(text)?.pop() ?? entriesFor(message)?.pop()
      if (entry) used.add(entry)
      return !entry
    })
  }

  #takeInPlace(found: Identified[], used: Set<RecordedFinding>): Identified[] {
    return [...groupBy(found, ({ diagnostic }) => diagnostic.file)].flatMap(([file, group]) => {
      const entries = this.#byFile.get(portablePath(this.#root, file)) ?? []
      const byText = groupBy(entries, ({ text }) => text)
      const left = this.#take(group, used, (text) => byText.get(text))
      const messages = entries.filter((entry) => entry.isMessage && !used.has(entry))
      const reworded = pairReworded(messages, left)
      for (const entry of reworded.values()) used.add(entry)
      return left.filter((finding) => !reworded.has(finding))
    })
  }

  #takeMoved(found: Identified[], used: Set<RecordedFinding>, isFree: (entry: RecordedFinding) => boolean) {
    const freeFor = (text: string) => this.#byText.get(text)?.filter((entry) => !used.has(entry) && isFree(entry))
    return this.#take(strongestFirst(found), used, memoise(freeFor))
  }
}
