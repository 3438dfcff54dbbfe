// Renders the results of `speedup` for a terminal, and as Markdown.
import { plain } from '../../output/escape.js'
import { code, prose, rowOf, table } from '../../output/markdown.js'
import { count, width } from '../../output/style.js'
import type { View } from '../../output/view.js'
import type { Cost } from './compiler.js'
import { describeStrictness, LEAST_VARIANCE_SHARE, type ChosenAnnotation, type Result } from './result.js'

const MOST_ROWS = 10

interface Mode {
  write: boolean
  all: boolean
}

const percent = (share: number): string => `${Math.round(share * 100)}%`
const duration = (seconds: number): string =>
  seconds < 1 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`
const describeCost = (cost: Cost): string =>
  `a check of ${duration(cost.seconds)}, ${cost.instantiations.toLocaleString('en-US')} instantiations`

/** An installed file is shown from its package on. */
function placeOf({ file, line }: { file?: string; line?: number }, view: View): string {
  return file === undefined ? '' : `${view.path(file).replace(/^(?:.*[\\/])?node_modules[\\/]/, '')}:${line}`
}

function headline({ tsconfig, compiler, checkSeconds, varianceShare }: Result, view: View): string {
  const fact = `TypeScript ${compiler} spends ${percent(varianceShare)} of its ${duration(checkSeconds)} check`
  const verdict = varianceShare < LEAST_VARIANCE_SHARE ? ', so variance is not the cost' : ''
  return `${fact} of ${view.path(tsconfig)} on measuring variances${verdict}.`
}

function homeOf(annotation: ChosenAnnotation, view: View): string {
  if (annotation.inPlace) return placeOf(annotation, view)
  return annotation.module === undefined ? 'declare global' : `declare module '${annotation.module}'`
}

/** The sentences after the tables, in which backticks quote code. */
function closingLines(result: Result, view: View, { write, all }: Mode): string[] {
  const { annotations, stale, rejected, cost, changedFiles, errors, varianceShare } = result
  const lines = stale.map(
    (it) => `${write ? 'Dropped' : '`--write` will mend or drop'} \`${it.annotation}\`: ${it.reason}.`,
  )
  const shown = all ? rejected : rejected.slice(0, MOST_ROWS)
  lines.push(...shown.map((it) => `Left out \`${it.annotation}\`: ${it.reason}.`))
  if (shown.length < rejected.length) lines.push(`\`--all\` lists ${rejected.length - shown.length} more.`)
  if (cost) {
    lines.push(`Before: ${describeCost(cost.before)}`)
    lines.push(`After:  ${describeCost(cost.after)}`)
    lines.push(
      errors > 0
        ? `The compiler reports the same ${count(errors, 'error')} as before.`
        : 'The compiler reports no errors, as before.',
    )
  }
  if (changedFiles.length > 0) lines.push(`Changed ${changedFiles.map((file) => view.path(file)).join(', ')}.`)
  else if (write && annotations.length > 0) lines.push('The annotations are up to date, so nothing was changed.')
  else if (!write && annotations.length + stale.length > 0) {
    lines.push('`ts-variance speedup --write` tries annotations on the compiler, and keeps those that pay.')
  } else if (varianceShare >= LEAST_VARIANCE_SHARE) {
    lines.push(write ? 'No annotation pays, so nothing was changed.' : 'No annotation would end that.')
  }
  return [...lines, ...result.notes]
}

function textOf(result: Result, view: View, mode: Mode): string {
  const types = mode.all ? result.types : result.types.slice(0, MOST_ROWS)
  const nameWidth = Math.max(0, ...types.map(({ name }) => width(plain(name))))
  const rows = types.flatMap((type) => {
    const name = plain(type.name) + ' '.repeat(nameWidth - width(plain(type.name)))
    const figures = percent(type.share).padStart(5) + duration(type.seconds).padStart(9)
    const row = `${figures}  ${view.paint('bold', name)}  ${view.paint('dim', placeOf(type, view))}`
    return type.obstacle ? [row, `${' '.repeat(figures.length)}    ${type.obstacle}`] : [row]
  })
  if (types.length < result.types.length) rows.push(`  \`--all\` lists ${result.types.length - types.length} more.`)
  const annotations = result.annotations.flatMap((it) => [
    `  ${view.paint('cyan', plain(it.annotation))}  ${view.paint('dim', plain(homeOf(it, view)))}`,
    ...(it.stricter ? [`    ${view.paint('yellow', plain(describeStrictness(it) ?? ''))}`] : []),
  ])
  if (annotations.length > 0) annotations.unshift(mode.write ? 'Annotations:' : 'These annotations would end it:')
  const parts = [[headline(result, view)], rows, annotations, closingLines(result, view, mode).map(plain)]
  return parts.flatMap((lines) => (lines.length > 0 ? [`${lines.join('\n')}\n`] : [])).join('\n')
}

export function renderText(results: Result[], view: View, mode: Mode): string {
  return results.map((result) => textOf(result, view, mode)).join('\n')
}

function markdownOf(result: Result, view: View, mode: Mode): string[] {
  const types = result.types.map((type) => {
    const place = type.file === undefined ? '' : code(placeOf(type, view))
    return rowOf([percent(type.share), duration(type.seconds), code(type.name), place, prose(type.obstacle ?? '')])
  })
  const annotations = result.annotations.map((it) => {
    return rowOf([code(it.annotation), code(homeOf(it, view)), prose(describeStrictness(it) ?? '')])
  })
  return [
    prose(headline(result, view)),
    table(['Share', 'Time', 'Type', 'Declared in', 'Why it has no annotation'], types),
    table([mode.write ? 'Annotation' : 'Proposed annotation', 'Where', 'What it changes'], annotations),
    closingLines(result, view, { ...mode, all: true })
      .map((line) => `- ${prose(line)}`)
      .join('\n'),
  ]
}

export function renderMarkdown(results: Result[], view: View, mode: Mode): string {
  const sections = ['### ts-variance speedup', ...results.flatMap((result) => markdownOf(result, view, mode))]
  return `${sections.filter(Boolean).join('\n\n')}\n`
}
