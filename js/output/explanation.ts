// Draws the uses of each type parameter as a tree. Uses whose paths begin alike share a branch.
import type { Declaration, Hole, TypeParameter, Use } from '../../index.js'
import { groupBy } from '../collections.js'
import type { Explanations } from '../session.js'
import { plain } from './escape.js'
import { excerpt } from './excerpt.js'
import { count, SCREEN_LINES } from './style.js'
import type { View } from './view.js'

export const POSITIONS: Record<Use['position'], string> = { input: 'input', output: 'output', both: 'input and output' }

export const HOLES: Record<Hole, string> = {
  method: 'the compiler compares method parameters both ways',
  write: 'the compiler overlooks writes',
  any: '`any` hides this from the compiler',
  conditional: 'the compiler overlooks that this chooses a branch',
  cycle: 'the compiler goes round this cycle of types only once',
}

interface Branch {
  label: string
  /** The lines right under the label. */
  body: string[]
  branches: Branch[]
}

type Leaf = (use: Use) => Branch

/** The branches for uses that share their first `depth` steps. A branch that does not fork takes one line. */
function toBranches(uses: Use[], depth: number, leaf: Leaf): Branch[] {
  const ended = uses.filter(({ path }) => path.length === depth)
  const deeper = uses.filter(({ path }) => path.length > depth)
  const forks = [...groupBy(deeper, ({ path }) => path[depth] ?? '')].map(([step, group]): Branch => {
    const branches = toBranches(group, depth + 1, leaf)
    const [only] = branches
    if (!only || branches.length > 1) return { label: plain(step), body: [], branches }
    const separator = group.every(({ path }) => path.length === depth + 1) ? ': ' : ' › '
    return { ...only, label: plain(step) + separator + only.label }
  })
  return [...ended.map(leaf), ...forks]
}

function draw(branches: Branch[], prefix: string): string[] {
  return branches.flatMap(({ label, body, branches: inner }, index) => {
    const last = index === branches.length - 1
    const below = prefix + (last ? '   ' : '│  ')
    return [`${prefix}${last ? '└─' : '├─'} ${label}`, ...body.map((line) => below + line), ...draw(inner, below)]
  })
}

export function titleOf({ kind, name, typeParameters }: Declaration): string {
  const names = typeParameters.map((parameter) => parameter.name)
  return plain(`${kind === 'alias' ? 'type' : kind} ${name}<${names.join(', ')}>`)
}

function verdict({ name, variance, soundVariance, annotation, approximate, approximateReason }: TypeParameter): string {
  const parts = [`${name} is ${variance}`]
  if (annotation) parts.push(`, by its annotation \`${annotation}\``)
  if (soundVariance !== variance) parts.push(`; its sound variance is ${soundVariance}`)
  if (approximate) parts.push(approximateReason ? ` (approximate: ${approximateReason})` : ' (approximate)')
  return plain(parts.join(''))
}

/**
 * The shortest input and the shortest output, which are enough to make the variance what it is. One that the compiler
 * overlooks counts only where it sees none of that kind.
 */
export function decidingUses(uses: Use[]): Use[] {
  const deciding = (['output', 'input'] as const).map((side) => {
    const ofKind = uses.filter(({ position }) => position === side || position === 'both')
    return ofKind.find(({ hole }) => !hole) ?? ofKind[0]
  })
  return uses.filter((use) => deciding.includes(use))
}

/** From the most to the least: every use, the deciding ones, and those without their source lines. */
type Detail = 'all' | 'deciding' | 'bare'

function render({ explanations, excerpts }: Explanations, view: View, detail: Detail): string {
  const { paint } = view
  const leaf: Leaf = (use) => {
    const hole = use.hole ? paint('yellow', ` (${HOLES[use.hole]})`) : ''
    const [label, place] = [paint('cyan', POSITIONS[use.position]) + hole, paint('dim', view.place(use))]
    if (detail === 'bare') return { label: `${label}  ${place}`, body: [], branches: [] }
    const body = [place]
    const source = excerpts[use.file]?.[use.line]
    if (source !== undefined) {
      const { text, indent, length } = excerpt(source, use)
      const margin = Math.min(indent.length, text.length - text.trimStart().length)
      body.push(text.slice(margin), indent.slice(margin) + paint('cyan', '^'.repeat(length)))
    }
    return { label, body, branches: [] }
  }

  let hidden = 0
  const tree = (parameter: TypeParameter): string => {
    const { uses = [] } = parameter
    const shown = detail === 'all' ? uses : decidingUses(uses)
    hidden += uses.length - shown.length
    return [paint('bold', verdict(parameter)), ...draw(toBranches(shown, 0, leaf), '')].join('\n')
  }

  const sections = explanations.flatMap(({ declaration, advice }) => {
    const { typeParameters } = declaration
    const trees = typeParameters.map(tree).join(detail === 'bare' ? '\n' : '\n\n')
    const about = (parameter: string): string => (typeParameters.length > 1 ? ` for ${plain(parameter)}` : '')
    const help = advice.map(
      ({ parameter, message }) => `${paint('green', 'help')}${about(parameter)}: ${plain(message)}`,
    )
    return [`${paint('bold', titleOf(declaration))}  ${paint('dim', view.place(declaration))}`, trees, help.join('\n')]
  })
  if (hidden > 0) sections.push(paint('dim', `\`--all\` shows ${count(hidden, 'more use')}`))
  return `${sections.filter(Boolean).join('\n\n')}\n`
}

/** As much as fits on one screen, or with `all`, every use. */
export function renderExplanations(answer: Explanations, view: View, { all }: { all: boolean }): string {
  if (all) return render(answer, view, 'all')
  const drafts = (['all', 'deciding'] as const).map((detail) => render(answer, view, detail))
  return drafts.find((text) => text.split('\n').length <= SCREEN_LINES) ?? render(answer, view, 'bare')
}
