import fs from 'node:fs'
import path from 'node:path'
import { repository } from './folder.mjs'

/** The fenced blocks of a page, as `{ language, text, line }`. `line` is that of the first line of text. */
export function blocksOf(page) {
  const markdown = fs.readFileSync(path.join(repository, page), 'utf8')
  return [...markdown.matchAll(/^```(\w+)\n([^]*?)^```$/gm)].map(({ 1: language, 2: text, index }) => ({
    language,
    text,
    line: markdown.slice(0, index).split('\n').length + 1,
  }))
}

/** The text of the one block of a page that matches. */
export function blockWith(page, pattern) {
  const found = blocksOf(page).filter(({ text }) => pattern.test(text))
  if (found.length !== 1) throw new Error(`${found.length} blocks of ${page} match ${pattern}`)
  return found[0].text
}
