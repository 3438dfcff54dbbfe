// Renders the hover for a generic type or a type parameter, as Markdown or plain text.
import path from 'node:path'
import type { Location, MarkupContent, MarkupKind } from 'vscode-languageserver'
import type { Place, TypeParameter, Use } from '../../index.js'
import { plain } from '../output/escape.js'
import { decidingUses, HOLES, POSITIONS, titleOf } from '../output/explanation.js'
import type { TypeAt } from '../session.js'

/** The ways in which Markdown and plain text differ. */
interface Markup {
  block(text: string): string
  code(text: string): string
  strong(text: string): string
  link(label: string, place: Place, location: Location): string
}

/** A run of backticks that is longer than any run in `text`. */
function fence(text: string): string {
  return '`'.repeat(Math.max(1, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)))
}

const MARKUPS: Record<MarkupKind, Markup> = {
  markdown: {
    block: (text) => `\`\`\`typescript\n${text}\n\`\`\``,
    code: (text) => (text.includes('`') ? `${fence(text)} ${text} ${fence(text)}` : `\`${text}\``),
    strong: (text) => `**${text}**`,
    link: (label, _, { uri, range: { start } }) =>
      `[${label}](${uri.replaceAll('(', '%28').replaceAll(')', '%29')}#L${start.line + 1},${start.character + 1})`,
  },
  plaintext: {
    block: (text) => text,
    code: (text) => text,
    strong: (text) => text,
    link: (label, { file }, { range }) => `${label} (${plain(path.basename(file))}:${range.start.line + 1})`,
  },
}

export function renderHover(
  { declaration, parameter: index }: TypeAt,
  kind: MarkupKind,
  locate: (place: Place) => Location | undefined,
): MarkupContent {
  const markup = MARKUPS[kind]

  function describeUse(use: Use): string {
    const label = use.path.length > 0 ? markup.code(plain(use.path.join(' › '))) : 'the type itself'
    const location = locate(use)
    const hole = use.hole ? `, but ${HOLES[use.hole]}` : ''
    return `- ${POSITIONS[use.position]} in ${location ? markup.link(label, use, location) : label}${hole}`
  }

  function describe(parameter: TypeParameter): string {
    const { name, variance, soundVariance, annotation, approximate, approximateReason } = parameter
    const verdict = [
      `${markup.code(plain(name))} is ${markup.strong(variance)}`,
      annotation ? `, by its annotation ${markup.code(annotation)}` : '',
      `; its sound variance is ${soundVariance === variance ? 'the same' : markup.strong(soundVariance)}`,
      approximate ? ` (approximate${approximateReason ? `: ${approximateReason}` : ''})` : '',
    ]
    return [verdict.join(''), ...decidingUses(parameter.uses ?? []).map(describeUse)].join('\n')
  }

  const shown = declaration.typeParameters.filter((_, at) => index === undefined || at === index)
  return { kind, value: [markup.block(titleOf(declaration)), ...shown.map(describe)].join('\n\n') }
}
