// Escapes control characters in names and lines from the user's code, so that they cannot move the cursor, start a new
// line or reorder the text that follows.

const UNSAFE = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu
const UNSAFE_IN_JSON = /[\u007f-\u009f\p{Bidi_Control}\u2028\u2029]/gu

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
}

/** One line of text with every control character spelled out. */
export function plain(text: string): string {
  return text.replace(UNSAFE, escapeCharacter)
}

/** Indented JSON that is safe to print to a terminal. */
export function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(UNSAFE_IN_JSON, escapeCharacter)}\n`
}
