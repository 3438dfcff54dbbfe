// Calls in a process that has already made some.
import assert from 'node:assert/strict'
import fs from 'node:fs'
import { checkVariance, createProject } from 'ts-variance'
import { timeCalls } from './measure.mjs'

const store = (name) => `export interface ${name}<K, V> {
  readonly size: number
  readonly entries: Map<K, V>
  readonly recent: Array<K>
  get(key: K): Promise<V | undefined>
  set(key: K, value: V): Promise<void>
  keys(): Promise<Array<K>>
  subscribe: (listener: (key: K, value: V) => void) => () => void
}
export type ${name}Loader<K, V> = (keys: Array<K>) => Promise<Map<K, V>>
`

/** Milliseconds for 100 lines of text. No two calls have the same. */
export function smallCall() {
  const source = Array.from({ length: 10 }, (_, index) => store(`Store${index}`)).join('')
  return timeCalls(2000, (round) => assert.equal(checkVariance(`${source}// ${round}`).declarations.length, 20))
}

/** Milliseconds for a new project, and for a check after a new declaration in `file`: of all files, and of that one. */
export function oneEdit(project, file) {
  const fresh = timeCalls(15, () => checkVariance({ project }))
  const text = fs.readFileSync(file, 'utf8')
  const open = createProject({ project })
  const afterEdit = (options) =>
    timeCalls(100, (round) => {
      open.setText(file, `${text}\nexport interface Edit${round}<T> { value: T }\n`)
      assert.ok(open.check(options).declarations.some(({ name }) => name === `Edit${round}`))
    })
  const times = { fresh, all: afterEdit(), one: afterEdit({ only: [file] }) }
  open.close()
  return times
}
