// Colours, the width of text in a terminal, and the wording of counts and lists.
const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 }

/** How many lines an explanation may take, unless all of it is asked for. */
export const SCREEN_LINES = 40

export type Colour = keyof typeof CODES
export type Paint = (colour: Colour, text: string) => string

export const noColour: Paint = (_, text) => text
const ansi: Paint = (colour, text) => text && `\x1b[${CODES[colour]}m${text}\x1b[0m`

export function paintFor(stream: { isTTY?: boolean }): Paint {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env
  if (NO_COLOR) return noColour
  if (FORCE_COLOR !== undefined) return FORCE_COLOR === '0' || FORCE_COLOR === 'false' ? noColour : ansi
  return stream.isTTY && TERM !== 'dumb' ? ansi : noColour
}

/** The number of terminal cells that a text takes. */
export function width(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length
  return (require('string-width') as { default: (text: string) => number }).default(text)
}

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`
}

/** A list of the first three items, which ends with the number of the others. */
export function firstFew(items: string[]): string {
  const shown = items.slice(0, 3).join(', ')
  return items.length > 3 ? `${shown} and ${items.length - 3} more` : shown
}
