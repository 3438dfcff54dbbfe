// Which literal types widen, and what becomes of object and array literals.
import { flag, known, memo, keep } from './support'

export function booleans(open: boolean, maybe: boolean | undefined) {
  let closed = true
  known([closed])
  if (open) known([open])
  if (!maybe) known([maybe])
  closed = open
  if (closed) known([closed])
  const hidden = !open
  known([hidden])
}

export function tested(key: string) {
  if (key === 'up') known([key])
  switch (key) {
    case 'left':
    case 'right':
      known([key])
  }
}

const side = () => (flag ? 'left' : 'right')
for (const each of [1].map(side)) known([each])
known([side])
known([side()])
known([memo(side)])
known([keep(() => true)])

enum Level { Low, High }
const low = Level.Low
known([low])
known([{ level: low }])
known([{ level: low as Level.Low }])
known([null! as keyof { [Level.High]: 1 }])

const ROOT = 'api'
const path = `${ROOT}/pets`
known([null! as typeof path])
known([-1n as const])

const EMPTY = Symbol()
export const emptied = (size: number | typeof EMPTY) => known([size])

const mixed = [{ name: 'a' }, { age: 1 }]
known([mixed[0].age])
const outcome = flag ? { value: 1 } : { value: 'none', error: new Error() }
known([outcome.error])
if (outcome.error) known([outcome.value])

const never = async () => { throw new Error() }
known([never])

const empty: never[] = []
known([flag ? empty : [1]])

function labelled() { return 1 }
labelled.label = 'a'
const counted = () => 1
counted.count = 0
known([labelled.label])
known([counted.count])

export function joined<A extends unknown[], B extends unknown[]>(a: A, b: B) { return [...a, ...b] }
known([joined([1], ['a'])])

const TITLE = Symbol.for('title')
const KEYS = { cast: TITLE as typeof TITLE, plain: TITLE }
declare const sheet: { [TITLE]: string; [key: symbol]: unknown }
known([sheet[KEYS.cast]])
known([[sheet[KEYS.plain]]])
