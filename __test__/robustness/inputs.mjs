// Hostile projects. Each is the text of one file or a map of files, made on demand. `Subject<T>` is contravariant.

const DEEP = 100_000
const CHAIN = 10_000

const each = (count, item, separator = '\n') => Array.from({ length: count }, (_, index) => item(index)).join(separator)
const nest = (open, core, close, levels = DEEP) => open.repeat(levels) + core + close.repeat(levels)
const subject = (type) => `\nexport interface Subject<T> { readonly it: ${type} }\n`
const SINK = '((value: T) => void)'
const DIGIT = `type D = ${each(10, (digit) => `'${digit}'`, ' | ')}\n`

/** Past a limit of the parser. */
export const REFUSED = {
  'type arguments': () => subject(nest('Array<', 'T', '>')),
  'object types': () => subject(nest('{ a: ', 'T', ' }')),
  'tuple types': () => subject(nest('[', 'T', ']')),
  'function types': () => subject(nest('() => ', 'T', '')),
  'array types': () => subject(nest('', 'T', '[]')),
  'conditional types': () => subject(nest('T extends 1 ? 1 : ', 'T', '')),
  'type operators': () => subject(nest('keyof ', 'T', '')),
  namespaces: () => nest('namespace A {', '', '}'),
  'dotted namespaces': () => `namespace ${nest('A.', 'A', '')} {}`,
  parentheses: () => `const a = ${nest('(', '1', ')')}`,
  'unclosed brackets': () => `const a = ${nest('[{ a: ', '', '')}`,
  'arrow functions': () => `const a = ${nest('a => ', '1', '')}`,
  'binary operators': () => `const a = ${nest('1 + ', '1', '')}`,
  'unary operators': () => `const a = ${nest('- ', '1', '')}`,
  calls: () => `const a = ${nest('', 'a', '.b()')}`,
  templates: () => `const a = ${nest('`${', '1', '}`')}`,
  'else if': () => nest('if (a) {} else ', '{}', ''),
  'class expressions': () => `const a = ${nest('class extends ', 'Object', ' {}')}`,
  'JSX elements': () => ({ 'input.tsx': `const a = ${nest('<a>', '', '</a>')}` }),
  'JSX attributes': () => ({ 'input.tsx': `const a = ${nest('<a b={', '1', '} />')}` }),
  'brackets that look like a regular expression': () => `const a = {} / ${nest('[', '1', ']', 10 * DEEP)} / 2`,
  'a chain that looks like a regular expression': () => `const a = {} / ${nest('', 'a', '!', 60 * DEEP)} / 2`,
  'a type that looks like a regular expression': () => `const a = {} / (a as ${nest('', 'a', '[]', 5 * DEEP)}) / 2`,
  'statements that look like a regular expression': () => `const a = {} / (() => { ${nest('if(a)', 'a', '')} }) / 2`,
  'comparisons that look like type arguments': () => `const a = ${nest('1 + a < (', '1', ')', DEEP)}`,
  '5,000 type parameters': () =>
    `type A<${each(5000, (i) => `T${i} = 1`, ', ')}> = (${each(5000, (i) => `a${i}: T${i}`, ', ')}) => void${subject('A<T>')}`,
  '3,000 conditional types in true branches': () =>
    `type A<K> = ${nest('K extends [K] ? ', 'K', ' : 0', 3000)}${subject('(value: T) => A<1>')}`,
  '300,000 operands': () => `const a = ${nest('1 | ', '1', '', 300_000)}${subject('(value: T) => typeof a')}`,
  'a file of 65 MiB': () => ' '.repeat(65 << 20),
}

const row = (i) =>
  `/** ${'Generated. '.repeat(9)}*/\n` +
  `export interface Row${i}<T> { id: ${i}; value?: T; next: Row${i >> 1}<T>; all(limit: number): T[] }`

/** A little over 8 MB of declarations. */
export const generated = () => each(40_000, row) + subject('(row: Row39999<T>) => void')

/** Within every limit, and so answered exactly. */
export const ORDINARY = {
  'a union of 50,000 literals': () => subject(`(key: ${each(50_000, (i) => `'k${i}'`, ' | ')}, value: T) => void`),
  'a type of 50,000 members': () => subject(`{ ${each(50_000, (i) => `m${i}: (value: T) => ${i}`)} }`),
  'an interface merged 10,000 times': () => each(CHAIN, (i) => `export interface Subject<T> { m${i}: ${SINK} }`),
  'a namespace merged 10,000 times': () =>
    each(CHAIN, (i) => `namespace N { export type A${i} = A${i >> 1}[] | Date }`) + subject(SINK),
  '3,000 files that import from their own barrel': () => ({
    ...Object.fromEntries(
      Array.from({ length: 3000 }, (_, i) => [
        `all/${i}.ts`,
        `import { A${i >> 1} as B } from '.'\nexport interface A${i}<T> { b: B<T>; put: ${SINK} }`,
      ]),
    ),
    'all/index.ts': each(3000, (i) => `export * from './${i}'`),
    'input.ts': `import { A2999 } from './all'${subject('A2999<T>')}`,
  }),
  '20,000 declarations on one line': () => each(20_000, (i) => `type É${i}<T> = T`, ';') + subject(SINK),
  '10,000 misplaced modifiers': () => `class A { ${each(CHAIN, (i) => `static declare a${i}: 1`)} }${subject(SINK)}`,
  '300 type parameters': () =>
    `type A<${each(300, (i) => `T${i} = 1`, ', ')}> = (${each(300, (i) => `a${i}: T${i}`, ', ')}) => void${subject('A<T>')}`,
  '50 levels of object types': () => subject(nest('{ a: ', SINK, ' }', 50)),
  '900 levels of an expression': () => `const a = ${nest('[', '1', ']', 900)}${subject(SINK)}`,
  'a flat list of 1,500 comparisons': () => `declare const a: 1\nconst b = [${'a < a, '.repeat(1500)}]${subject(SINK)}`,
  '1,500 members that each end in a comparison': () =>
    `const a = { ${each(1500, (i) => `is${i}: (n: number) => n < ${i},`)} }${subject(SINK)}`,
  '4,000 chained calls': () => `declare const a: any\na${'.b()'.repeat(4000)}${subject(SINK)}`,
  'imports in a circle': () => ({
    'a.ts': `import { B } from './b'\nexport * from './b'${subject('B<T>')}`,
    'b.ts': `import { Subject } from './a'\nexport * from './a'\nexport interface B<T> { back: Subject<T>; put: ${SINK} }`,
  }),
}

const chain = (link, last) => `${each(CHAIN, link)}\n${last}${subject('A0<T>')}`
const files = (link, last) => ({
  ...Object.fromEntries(Array.from({ length: CHAIN }, (_, i) => [`chain/${i}.ts`, link(`'./${i + 1}'`, i)])),
  [`chain/${CHAIN}.ts`]: last,
  'input.ts': `import { A } from './chain/0'${subject('A<T>')}`,
})

/** Near a limit, or past one in a part that `Subject` does not depend on. */
export const EXTREME = {
  'a chain of aliases': () => chain((i) => `type A${i}<T> = A${i + 1}<T>`, `type A${CHAIN}<T> = ${SINK}`),
  'a chain of base classes': () =>
    chain(
      (i) => `declare class A${i}<T> extends A${i + 1}<T> { m(): void }`,
      `declare class A${CHAIN}<T> { put: ${SINK} }`,
    ),
  'a chain of members': () => chain((i) => `interface A${i}<T> { next: A${i + 1}<T> }`, `type A${CHAIN}<T> = ${SINK}`),
  'a chain of constants': () =>
    `${each(CHAIN, (i) => `const a${i} = a${i + 1}`)}\nconst a${CHAIN} = 1${subject('(value: T) => typeof a0')}`,
  'a chain of import aliases': () =>
    `${each(CHAIN, (i) => `import A${i} = A${i + 1}`)}\nnamespace A${CHAIN} { export type B<T> = ${SINK} }${subject('A0.B<T>')}`,
  'a chain of re-exports': () => files((next) => `export { A } from ${next}`, `export type A<T> = ${SINK}`),
  'a chain of star exports': () =>
    files((next, i) => `export * from ${next}\nexport type B${i} = 1`, `export type A<T> = ${SINK}`),
  '900 conditional types in true branches': () =>
    `type A<K> = ${nest('K extends [K] ? ', 'K', ' : 0', 900)}${subject('(value: T) => A<1>')}`,
  '9,000 operands': () => `const a = ${nest('1 | ', '1', '', 9000)}${subject('(value: T) => typeof a')}`,
  '5,000 overloads': () => subject(`{ ${each(5000, (i) => `(key: ${i}, value: T): void`)} }`),
  'a union of 2,000 object types': () => subject(each(2000, (i) => `{ put${i}: ${SINK} }`, ' | ')),
  'intersections that each map the one before twice': () =>
    `type Same<X> = { [K in keyof X]: X[K] }; type L0<T> = { put: ${SINK} } & { id: 1 }\n` +
    each(40, (i) => `type L${i + 1}<T> = Same<L${i}<T>> & Readonly<L${i}<T>>`) +
    subject('L40<T> & { last: 1 }'),
  'an interface with 12,000 bases': () =>
    each(12_000, (i) => `interface B${i} { m${i}: 1 }`) +
    `\ninterface All<T> extends ${each(12_000, (i) => `B${i}`, ', ')} { put: ${SINK} }${subject('All<T>')}`,
  '9,000 dotted namespaces': () => `namespace ${nest('A.', 'A', '', 9000)} { export type B<T> = T }${subject(SINK)}`,
  'an initializer that doubles': () =>
    `const a0 = { a: 1 }\n${each(60, (i) => `const a${i + 1} = { a: a${i}, b: a${i} }`)}\nconst b: string = a60` +
    subject('(value: T) => typeof a60'),
  'a type whose name doubles': () =>
    `type P<T> = [T, T]\ndeclare const f: (a: ${nest('P<', '1', '>', 60)}) => void\nconst g: (a: unknown) => void = f` +
    subject(`(value: T, key: ${nest('P<', '1', '>', 60)}) => void`),
  '3,000 conditional types': () =>
    `type A<K> = ${each(3000, (i) => `K extends ${i} ? ${i} :`)} 0${subject('(value: T) => A<2999>')}`,
  'template literals that multiply': () => DIGIT + subject(`(value: T) => \`${'${D}'.repeat(12)}\``),
  'a string that doubles': () =>
    `type S0 = 'ab'\n${each(60, (i) => `type S${i + 1} = \`\${S${i}}\${S${i}}\``)}${subject('(value: T) => S60')}`,
  'a tuple that doubles': () =>
    `type S0 = [1]\n${each(60, (i) => `type S${i + 1} = [...S${i}, ...S${i}]`)}${subject('(value: T) => S60')}`,
  'unions that multiply in an intersection': () =>
    subject(`(value: T) => ${each(40, (i) => `({ a${i}: 1 } | { b${i}: 1 })`, ' & ')}`),
  'base types that double': () =>
    `interface A0<T> { put: ${SINK} }\n${each(60, (i) => `interface A${i + 1}<T> extends A${i}<T>, A${i}<T> {}`)}${subject('A60<T>')}`,
  'a type that expands for ever': () =>
    `interface A<T> { put: ${SINK}; ${each(12, (i) => `m${i}: A<[T, ${i}]>`, '; ')} }${subject('A<T>')}`,
  'methods that expand for ever': () =>
    `type A<T> = { put: ${SINK}; ${each(12, (i) => `m${i}: <U>(u: U) => A<[T, U, ${i}]>`, '; ')} }${subject('A<T>')}`,
  'a conditional type that never ends': () => `type A<K> = K extends 0 ? 0 : A<[K]>${subject('(value: T) => A<1>')}`,
  'a conditional type that branches for ever': () =>
    `type A<K> = K extends 0 ? 0 : [A<[K]>, A<[K, K]>][number]${subject('(value: T) => A<1>')}`,
  'circular aliases': () => `type A = B\ntype B = A | A['x'] | keyof B${subject('(value: T) => A')}`,
  'circular base types': () =>
    `interface A extends B {}\ninterface B extends A {}\nclass C extends C {}${subject('(value: T) => A & C')}`,
  'circular constraints and defaults': () =>
    `type A<K extends L = A, L extends K = L> = K[L]\nconst a = b, b: typeof a = a${subject('(value: T) => [A, typeof a]')}`,
  'circular re-exports': () => ({
    'a.ts': `import { A } from './b'\nexport { A }${subject('(value: T) => A')}`,
    'b.ts': "export { A } from './a'",
  }),
  'an assignment between expanding types': () =>
    `${each(2, (n) => `interface A${n}<T> { ${each(12, (i) => `m${i}(a: A${n}<[T, ${i}]>): void`, '; ')} }`)}
    declare const a: A0<1>\nconst b: A1<number> = a${subject(SINK)}`,
  'parenthesised arrow functions': () => `const a = ${nest('(a = ', '1', ') => 1', 400)}${subject(SINK)}`,
  'conditionals that look like return types': () =>
    `const a = ${nest('a ? (b) : c => ', '1', '', 400)}${subject(SINK)}`,
  'assertions that look like generic arrows': () => `const a = ${nest('<T>(a = ', '1', ')', 400)}${subject(SINK)}`,
}

/** Past a limit on depth or work, so that the verdict on `Subject` is approximate. */
export const CUT_OFF = {
  'a cycle of 10,000 interfaces': () =>
    chain((i) => `interface A${i}<T> { next: A${i + 1}<T> }`, `interface A${CHAIN}<T> { first: A0<T>; put: ${SINK} }`),
  'a chain of base interfaces': () =>
    chain((i) => `interface A${i}<T> extends A${i + 1}<T> { m${i}: 1 }`, `interface A${CHAIN}<T> { put: ${SINK} }`),
  'an intersection of 2,000 object types': () => subject(each(2000, (i) => `{ put${i}: ${SINK} }`, ' & ')),
  'a base that is a type argument, and grows': () =>
    `interface A<T extends object> extends T {}\ninterface B<T> extends A<B<[T]>> { put: ${SINK} }${subject('B<T>')}`,
  '9,000 levels of function types': () => subject(nest('() => ', SINK, '', 9000)),
  '9,000 levels of array types': () => subject(nest('', SINK, '[]', 9000)),
  '900 levels of type arguments': () => subject(nest('Array<', SINK, '>', 900)),
  '900 levels of callbacks': () => subject(nest('{ a: (b: ', SINK, ') => void }', 450)),
  'unions that multiply in a tuple': () => subject(`(value: T) => [${each(40, () => '...([1] | [2])', ', ')}]`),
  'unions that multiply by distribution': () =>
    `${DIGIT}type Pair<A, B> = A extends A ? B extends B ? [A, B] : never : never\ntype Square<A> = Pair<A, A>` +
    subject(`(value: T) => ${nest('Square<', 'D', '>', 5)}`),
  'aliases that double': () =>
    `type A0<T> = ${SINK}\n${each(60, (i) => `type A${i + 1}<T> = A${i}<{ a: T }> | A${i}<{ b: T }>`)}${subject('A60<T>')}`,
}
