// Reads a stream as lines, and hands them on whenever its writer pauses.
import type { Readable } from 'node:stream'
import { TextDecoder } from 'node:util'
import { encodingOf } from '../files/text.js'

/** A compiler prints the errors of one compilation in one go, with no pause as long as this. */
const PAUSE_MS = 100

/** The text, in the encoding that a byte-order mark gives, and without the mark. PowerShell writes UTF-16. */
async function* decoded(input: Readable): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined
  let pending = Buffer.alloc(0)
  for await (const chunk of input as AsyncIterable<Buffer>) {
    pending = Buffer.concat([pending, chunk])
    if (!decoder && pending.length < 2) continue
    decoder ??= new TextDecoder(encodingOf(pending))
    yield decoder.decode(pending, { stream: true })
    pending = Buffer.alloc(0)
  }
  yield decoder ? decoder.decode() : pending.toString()
}

/** Whether `work` is still not done after a pause. */
async function outlastsPause(work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined
  const pause = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, PAUSE_MS, true)))
  return Promise.race([pause, work.then(() => false)]).finally(() => clearTimeout(timer))
}

/** Yields the lines with their line ends, so that they join up to the whole text. It takes linear time. */
export async function* lineBatches(input: Readable): AsyncGenerator<string[]> {
  const chunks = decoded(input)
  let [lines, unfinished]: [string[], string[]] = [[], []]
  for (;;) {
    const next = chunks.next()
    if (lines.length > 0 && (await outlastsPause(next))) {
      yield lines
      lines = []
    }
    const chunk = await next
    if (chunk.done) break
    for (const piece of chunk.value.split(/(?<=\n)/)) {
      unfinished.push(piece)
      if (!piece.endsWith('\n')) continue
      lines.push(unfinished.join(''))
      unfinished = []
    }
  }
  yield [...lines, unfinished.join('')].filter(Boolean)
}
