// Writes the lines of a summary that warn of code that was not read, and of loose compiler options.
import path from 'node:path'
import type { Report } from '../../index.js'
import { groupBy } from '../collections.js'
import { count, firstFew } from './style.js'
import type { View } from './view.js'

const EFFECTS = {
  strictFunctionTypes: 'function parameters are compared both ways',
  strictNullChecks: '`null` and `undefined` fit every type',
}

function notRead({ skippedTemplates = [], skippedComponents = [] }: Report): string[] {
  const parts = [...groupBy(skippedComponents, (file) => path.extname(file))].map(([kind, files]) =>
    count(files.length, `${kind} file`),
  )
  if (skippedTemplates.length > 0) parts.unshift(count(skippedTemplates.length, 'component template'))
  return parts.length > 0 ? [`Not read: ${parts.join(', ')}.`] : []
}

function notFollowed({ partlyFollowed }: Report): string[] {
  if (!partlyFollowed) return []
  return [`Followed only part of the way: ${count(partlyFollowed, 'widened value')}. See \`unsound-widening\`.`]
}

function loose({ looseOptions = [] }: Report, view: View): string[] {
  // Options that are off for the same projects share a sentence.
  const groups = groupBy(looseOptions, ({ tsconfigs }) => firstFew(tsconfigs.map((file) => view.path(file))))
  return [...groups].map(([projects, options]) => {
    const names = options.map(({ name }) => `\`${name}\``).join(' and ')
    const effects = options.map(({ name }) => EFFECTS[name]).join(', and ')
    return `${names} ${options.length > 1 ? 'are' : 'is'} off${projects && ` for ${projects}`}, so ${effects}.`
  })
}

/** At most two lines: one for the code that was not read or not followed, and one for the loose compiler options. */
export function describeCaveats(report: Report, view: View): string[] {
  return [[...notRead(report), ...notFollowed(report)].join(' '), loose(report, view).join(' ')].filter(Boolean)
}
