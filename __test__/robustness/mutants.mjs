// Seeded mutants of a text that uses much of the language. Most edits keep it parsing, so that they reach the engine.
import { seeded } from '../support/random.mjs'

/** `%` stands for a type and `N` for a name. With few names, cycles and clashes are common. */
const STATEMENTS = [
  'interface N<T, U = %> { a: %; readonly b?: %; m(x: %, ...r: %): % }',
  'interface N<in T, out U = %> extends N<%> { (x: %): %; new (x: %): %; [k: string]: % }',
  'interface N<T> { get a(): %; set a(v: %); m<U extends %>(this: %, f: (x: %) => U): U; m(): this }',
  'type N<T, U = %> = %',
  'type N<T extends %> = %',
  'type N<out T> = %',
  'class N<T, U = %> extends N<%> implements N<%> { #a?: %; protected b = this.m; m(x: %) { return this.b } }',
  'abstract class N<T> { constructor(private a: %, readonly b?: %) {} static s: %; abstract m(x: %): % }',
  'class N<T> extends v { a = [v, { b: f(v) }]; c = (x: %) => new N<%>(); get d() { return v as % } }',
  'enum N { a, b = N.a, c = "c" }',
  'namespace N { export type N<T> = %; export import N = N.N }',
  'import N = N.N',
  "import { N, default as N } from './source'",
  "export * as N from './source'",
  'export { N as N }',
  'export default N',
  'declare global { interface Array<T> { a: % } }',
  "declare module './source' { interface N<T> { b: % } }",
  'declare const v: %',
  'const v: % = w, w: % = { m(x: %) {}, a: [v] } satisfies %',
  'function f<T>(x: %, { a }: % = v): % { const y: % = x; y.push(v); y.a = f(y); return y }',
  'function g(x: %, k: (x: %) => %) { if (x) k(x); for (const y of [x]) v.m(y); x[0] = w; return x ? k : g(v, k) }',
  'let z: %; z = v; z = f<%>(w); new N<%>(z).m(...v); switch (z.k) { case 1: z.a = v as % }',
  'function k(x: %, y = v) { let z; while (f(x)) { z = z ? [z] : k(x.a); if (typeof x.a === "string") continue; x = z } return z }',
  'const m = f((x) => ({ ...x, a: f(m, (y) => y.m(x)) }), ...w), [n = m, { a: o, ...p }] = f<%>(v).m.bind(v, m)',
  'function q(x: %): asserts x is %; function q<T>(x: %, k: (y: T) => %): T; function q(x) { return x instanceof N && "a" in x }',
  'const r = []; l: for (const s in v) { try { r.push(r, q(w, (t) => r)); q(v); break l } finally { w ??= v?.[s]?.(r) } }',
  'const h: % = async function* <U extends %>(x: %) { try { yield x } finally { return await h(x) } }',
]

/** Some types that are declared without a fault, so that not every name leads to one. */
const FAULTLESS = `interface E<T, U = T> { a: T; m(x: U): E<U, T> }
  class F<T, U = T[]> implements E<T, U> { a!: T; m(x: U): F<U, T> { return new F() } }
  type G<T, U = 1> = T extends readonly [infer H, ...infer R] ? [U, H, ...R] : { [K in keyof T]?: E<T[K], U> }`

const LEAVES =
  `T T T T U N N<T> N<T> N<T> N<U> N.N<T> this any never unknown string 1 'a' undefined void object {}`.split(' ')

const TYPES = [
  ...[
    'N<%>',
    'E<%>',
    'F<%, %>',
    'G<%>',
    'N<%, %>',
    'N<N<%>>',
    '(% | %)',
    '(% & %)',
    '(%)[]',
    '(readonly (%)[])',
    '[%, (%)?]',
    '[...%, %]',
  ],
  ...['(keyof %)', '(%)[%]', "(%)['a']", '{ a: % }', '{ m(x: %): % }', '{ k: 1; a: % }', '((x: %) => %)'],
  ...['(<U extends %>(x: U) => %)', '((...r: %) => void)', '((x: any) => x is %)', '(new (x: %) => %)'],
  ...['(% extends % ? % : %)', '(% extends N<infer U> ? % : %)', '(% extends [infer U extends %, ...infer T] ? % : %)'],
  ...['(% extends `${infer U}a${infer T}` ? % : %)', '(% extends (x: infer U) => % ? U : %)', '`a${%}${%}`'],
  ...['{ [U in keyof %]: % }', '{ -readonly [U in % as %]+?: % }', '(typeof v)', '(typeof v.a)', '(typeof f<%>)'],
  ...['(typeof N)', "import('./source').N<%>", 'Promise<%>', 'Map<%, %>', 'Partial<%>', 'Omit<%, %>', 'Awaited<%>'],
  ...['ReturnType<%>', 'Parameters<%>', 'Record<%, %>', 'Uppercase<%>', 'NoInfer<%>'],
]

const NOISE = [...'<>(){}[]`\'"/\\@#?.,;=\r\0\u2028é😀', '/*', '${', '=>', ' extends ', '\\u{', '\ud83d']

export function mutant(seed) {
  const { below, pick } = seeded(seed)
  const fill = (text, depth) =>
    text.replace(/%|\bN\b/g, (hole) =>
      hole === 'N' ? pick('ABCD') : fill(pick(below(depth + 1) === 0 ? LEAVES : TYPES), depth - 1),
    )
  let source = Array.from({ length: 2 + below(7) }, () => fill(pick(STATEMENTS), below(4))).join(';\n')
  source += `;\n${FAULTLESS}`
  for (let edits = Math.max(0, below(10) - 6); edits > 0; edits--) {
    const [at, from] = [below(source.length), below(source.length)]
    const inserted = pick(['', pick(NOISE), source.slice(from, from + below(30))])
    source = source.slice(0, at) + inserted + source.slice(at + pick([0, 1, below(20)]))
  }
  const type = () => fill('%', 2).replace(/\b(?:T|this)\b/g, () => pick(['1', 'number']))
  return {
    source,
    compilerOptions: { strict: below(5) > 0, exactOptionalPropertyTypes: below(5) === 0 },
    query: { from: type(), to: type() },
  }
}
