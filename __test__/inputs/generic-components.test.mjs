// The type parameters in `generic="T"` and `generics="T"`.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'

for (const [filename, attribute] of Object.entries({ 'List.vue': 'setup generic', 'List.svelte': 'generics' })) {
  const script = (list, code) => `<script lang="ts" ${attribute}="${list}">\n${code}\n</script>`
  const findings = (source) =>
    checkVariance({ filename, source }).diagnostics.map(({ line, code }) => `${line} ${code}`)

  test(`${filename}: no finding rests on a parameter's constraint, or on taking it for \`any\``, () => {
    const code = `interface Pet { name: string }
interface Sink<V> { readonly put: (item: V) => void }
interface Source<V> { readonly get: () => V }
type Flags<P, K extends keyof P = keyof P> = K extends any ? (P[K] extends boolean | undefined ? K : never) : never
interface Props { item?: T; open?: boolean }
declare const pets: Sink<Pet>, props: Props & { [K in Flags<Props>]-?: boolean }, names: Source<T['name']>
declare const open: Source<typeof props.open>, either: Source<string | number>
const narrower: Sink<T> = pets, texts: Source<string> = names
const flag: Source<boolean> = open
const wrong: Source<string> = either`
    assert.deepEqual(findings(script('T extends Pet', code)), ['11 variance-mismatch'])
  })

  test(`${filename}: a parameter hides a type of the other script`, () => {
    const other = '<script lang="ts">type T = unknown</script>'
    const own = script('T extends string', 'declare const all: Set<T>\nconst names: Set<string> = all')
    for (const source of [other + own, own + other]) assert.deepEqual(findings(source), [])
  })
}
