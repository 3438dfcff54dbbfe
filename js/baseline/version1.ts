// Matches the findings in a baseline of version 1, which identifies them by message. Messages have since been reworded,
// so such an entry also accepts a finding of the same file and rule that mentions the same names.
import path from 'node:path'
import type { Diagnostic } from '../../index.js'
import { groupBy } from '../collections.js'
import type { Identified } from './findings.js'
import type { RecordedFinding } from './format.js'

/** In version 1, the messages of these rules started with a type. The others started with a name, if anything. */
const ABOUT_TYPES = ['variance-mismatch', 'unsound-widening']
/** Matches the places where messages of version 1 quoted a name from the code, and not a type. */
const NAME = /(?:^|^the setter of |^cannot find the module | for | needs )`([^`]*)`/g

/** The rule and the message, without the folder and line numbers that change when code or the checkout moves. */
export function messageText({ code, message }: Diagnostic, root: string): string {
  const relative = path.dirname(root) === root ? message : message.replaceAll(root + path.sep, '')
  return `${code}: ${relative.replace(/(\.[cm]?tsx?):\d+(?::\d+)?|\b(line) \d+/g, '$1$2')}`
}

const wordsIn = (text: string): string[] => text.match(/[\p{ID_Continue}$]+/gu) ?? []
const quotedWords = (text: string): Set<string> => new Set(text.match(/`[^`]*`/g)?.flatMap(wordsIn))

function readEntry(entry: RecordedFinding) {
  const [, code = '', message = ''] = /^([^:]*):? ?(.*)/s.exec(entry.text) ?? []
  const names = ABOUT_TYPES.includes(code) ? [] : [...message.matchAll(NAME)].flatMap(([, name = '']) => wordsIn(name))
  return { entry, code, names, quoted: quotedWords(message) }
}

function readFinding(finding: Identified) {
  const { diagnostic, anchor } = finding
  const notes = [diagnostic, ...diagnostic.related, ...(diagnostic.suggestions ?? [])]
  const quoted = quotedWords(notes.map(({ message }) => message).join(' '))
  // A message that was too long has left names out, and its notes may still have them.
  const inNotes = quotedWords(diagnostic.notes?.join(' ') ?? '')
  const inCode = anchor ? wordsIn([...anchor.path, anchor.text, ...anchor.parameters].join(' ')) : []
  return { finding, quoted, known: new Set([...quoted, ...inNotes, ...inCode]) }
}

/** Pairs the findings and entries of one file whose wording differs. The most similar are paired first. */
export function pairReworded(entries: RecordedFinding[], found: Identified[]): Map<Identified, RecordedFinding> {
  const pairs = new Map<Identified, RecordedFinding>()
  if (entries.length === 0) return pairs
  const byCode = groupBy(entries.map(readEntry), ({ code }) => code)
  const candidates = found.map(readFinding).flatMap(({ finding, quoted, known }) =>
    (byCode.get(finding.diagnostic.code) ?? []).flatMap((old) => {
      if (!old.names.every((name) => known.has(name))) return []
      const shared = [...old.quoted].filter((word) => known.has(word)).length
      if (shared === 0 && old.quoted.size > 0 && quoted.size > 0) return []
      return [{ finding, entry: old.entry, likeness: shared / (old.quoted.size + quoted.size + 1) }]
    }),
  )
  const taken = new Set<RecordedFinding>()
  for (const { finding, entry } of candidates.sort((a, b) => b.likeness - a.likeness)) {
    if (pairs.has(finding) || taken.has(entry)) continue
    pairs.set(finding, entry)
    taken.add(entry)
  }
  return pairs
}
