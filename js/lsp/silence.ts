// Finds the edit that puts a `ts-variance-ignore` comment above a finding.
//
// A line may start inside JSX text, a template literal, a comment or the markup of a component, where `//` would not be
// a comment and could change what the program does. The parser tells these apart: we insert text that is never valid
// code, and see whether the file still parses.
import type { Code, Edit } from '../../index.js'
import { LINE_END } from '../files/text.js'

const NOT_CODE = '@@ '

/** The engine lets our comment reach over lines that are blank or start as a comment. */
const BLANK_OR_COMMENT = /^\s*(?:$|\/\/|\{?\/\*|\*)/
/** Our comment, up to the end of its last code. */
const OWN_COMMENT = /^\s*\{?[/*][/*\s]*ts-variance-ignore[ \t:,].*?(?=[\s,]*(?:--|\*\/|$))/
/** Another tool's comment that must stay right above its line. */
const DIRECTIVE = /^\s*(?:\/\/|\{?\/\*).*(?:-next-line|-ignore|ignore next)\b/
/** Tokens after which a line break never changes the meaning of code. The last one ends a `<script>` tag. */
const BREAK_POINT = /[({[,;]|(?<=^\s*|["'=]|script|setup|module)>/g

/** The lines of `text` up to `offset`, the last one first, each with the offset of its start. */
function* linesBefore(text: string, offset: number): Generator<{ line: string; start: number }, undefined> {
  let end = offset
  for (const line of text.slice(0, offset).split(LINE_END).reverse()) {
    const start = end - line.length
    yield { line, start }
    end = start - (text.endsWith('\r\n', start) ? 2 : 1)
  }
}

const indentOf = (line: string): string => /^[ \t]*/.exec(line)?.[0] ?? ''

/** `offset` is where the finding starts in `text`, which must parse. There is no edit where no comment can go. */
export async function silencingEdit(
  text: string,
  offset: number,
  code: Code,
  parses: (text: string) => Promise<boolean>,
): Promise<Edit | undefined> {
  const insertion = (at: number, added: string): Edit => ({ start: at, end: at, text: added })
  const parsesWith = (at: number, added: string): Promise<boolean> => parses(text.slice(0, at) + added + text.slice(at))
  const comment = `ts-variance-ignore ${code}`
  const [own = { line: '', start: 0 }, ...above] = linesBefore(text, offset)

  let top = own
  for (const [index, other] of above.entries()) {
    if (!BLANK_OR_COMMENT.test(other.line)) break
    const existing = OWN_COMMENT.exec(other.line)
    if (existing) return insertion(other.start + existing[0].length, `, ${code}`)
    if (DIRECTIVE.test(other.line) && top === (above[index - 1] ?? own)) top = other
  }

  const indent = indentOf(top.line)
  const start = top.start + indent.length
  if (!(await parsesWith(start, NOT_CODE))) return insertion(start, `// ${comment}\n${indent}`)
  // In JSX, a comment between two lines of text would remove the space that joins them.
  const splitsText = !/[<{]/.test(text.charAt(start)) && !/[>}]/.test(text.slice(0, start).trimEnd().slice(-1))
  if (!splitsText && !(await parsesWith(start, `{${NOT_CODE}}`)))
    return insertion(start, `{/* ${comment} */}\n${indent}`)

  // No comment can go above the line, so the line is broken where its code starts, as after a `${`.
  const broken = `\n${indentOf(own.line)}// ${comment}\n${indentOf(own.line)}`
  for (const { index } of own.line.matchAll(BREAK_POINT)) {
    const at = own.start + index + 1
    if (!(await parsesWith(at, NOT_CODE)) && (await parsesWith(at, broken))) return insertion(at, broken)
  }
  return undefined
}
