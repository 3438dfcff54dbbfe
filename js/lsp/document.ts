// An open document: its text in the editor, the last text of it that parsed, and the mapping of positions between the
// two.
import type { Position, Range, TextDocumentContentChangeEvent, TextDocumentItem } from 'vscode-languageserver'
import { TextDocument } from 'vscode-languageserver-textdocument'
import type { Edit, Place } from '../../index.js'
import { LINE_END, textIfReadable } from '../files/text.js'
import type { Fault } from '../session.js'
import { Unchanged } from './unchanged.js'

/** A text that the analysis has been given, and how it relates to the text in the editor. */
export class Version {
  readonly unchanged: Unchanged
  #lineStarts: number[] | undefined

  constructor(
    readonly text: string,
    readonly document: TextDocument,
  ) {
    this.unchanged = new Unchanged(text.length)
  }

  /** The analysis counts lines as the compiler does, which also ends one at U+2028 and U+2029. */
  get #lines(): number[] {
    this.#lineStarts ??= [
      0,
      ...[...this.text.matchAll(new RegExp(LINE_END, 'g'))].map((end) => end.index + end[0].length),
    ]
    return this.#lineStarts
  }

  offsetOf(line: number, column: number): number {
    return (this.#lines[line - 1] ?? this.text.length) + column - 1
  }

  /** The line and column in this text of a position in the editor, or `undefined` if it is in text typed since. */
  placeOf(position: Position): { line: number; column: number } | undefined {
    const offset = this.unchanged.map('after', this.document.offsetAt(position))
    if (offset === undefined) return undefined
    const index = this.#lines.findLastIndex((start) => start <= offset)
    return { line: index + 1, column: offset - (this.#lines[index] ?? 0) + 1 }
  }

  /** Where a place is in the editor, if both its ends are still there. */
  rangeOf({ line, column, endLine, endColumn }: Place): Range | undefined {
    const [from, to] = [this.offsetOf(line, column), this.offsetOf(endLine, endColumn)]
    const inset = Math.min(1, to - from)
    const start = this.unchanged.map('before', from, from + inset)
    const last = this.unchanged.map('before', to - inset, to)
    return start === undefined || last === undefined ? undefined : this.#range(start, last + inset)
  }

  /** What an edit replaces in the editor, if none of that has changed. */
  rangeOfEdit({ start, end }: Edit): Range | undefined {
    // The characters beside it count too, or an insertion that has been made would be offered again.
    const from = Math.max(0, start - 1)
    const moved = this.unchanged.map('before', from, Math.min(this.text.length, end + 1))
    return moved === undefined ? undefined : this.#range(moved + start - from, moved + end - from)
  }

  #range(start: number, end: number): Range {
    return { start: this.document.positionAt(start), end: this.document.positionAt(end) }
  }
}

/** A file that is open in the editor. While its text does not parse, the last text that did stands in for it. */
export class OpenDocument {
  readonly document: TextDocument
  /** The text in the editor. */
  latest: Version
  /** Why `latest` does not parse, `null` if it does, and `undefined` until that is known. */
  fault: Fault | null | undefined
  #lastGood: Version | undefined

  constructor(
    { uri, languageId, version, text }: TextDocumentItem,
    readonly file: string,
  ) {
    this.document = TextDocument.create(uri, languageId, version, text)
    this.latest = this.#snapshot()
  }

  /** The text that answers come from, as of the last `settle`. */
  get analysed(): Version {
    return this.#lastGood ?? this.latest
  }

  change(changes: TextDocumentContentChangeEvent[], version: number): void {
    for (const change of changes) {
      const old = this.latest.text
      TextDocument.update(this.document, [change], version)
      this.latest = this.#snapshot()
      this.fault = undefined
      this.#lastGood?.unchanged.edit(old, this.latest.text)
    }
  }

  /** Finds out whether the latest text parses. If none has so far, the saved text may serve. */
  async settle(faultIn: (text: string) => Promise<Fault | null>): Promise<void> {
    if (this.fault !== undefined) return
    // A text on which the parser itself fails is not tried again, or it would fail the requests about every file.
    this.fault = null
    this.fault = await faultIn(this.latest.text)
    if (!this.fault) this.#lastGood = this.latest
    const saved = this.#lastGood ? undefined : this.#saved()
    if (saved && !(await faultIn(saved.text))) this.#lastGood = saved
  }

  /** The text on disk, if there is one and it differs. */
  #saved(): Version | undefined {
    const text = textIfReadable(this.file)
    if (text === undefined || text === this.latest.text) return undefined
    const saved = new Version(text, this.document)
    saved.unchanged.edit(text, this.latest.text)
    return saved
  }

  #snapshot(): Version {
    // The analysis would drop a byte-order mark, and every offset would be off by one.
    return new Version(this.document.getText().replace(/^\ufeff/, ' '), this.document)
  }
}
