// Seeded generic declarations, each with the parameters T and U, that use most of the type language.
import { seeded } from '../support/random.mjs'

const CONSTANTS = ['string', 'number', 'unknown', 'any', 'never', 'void', 'undefined', "'a'", '1', 'object', '{}']
const WRAPPERS = ['Array', 'ReadonlyArray', 'Promise', 'Set', 'ReadonlySet', 'Iterable', 'Partial', 'Required']
const UTILITIES = ['Readonly', 'NonNullable', 'Awaited', 'NoInfer']

const DECLARATIONS = 12
export const PARAMETERS_PER_SEED = DECLARATIONS * 2

/** One line for each declaration. With `cyclic`, they refer to each other in any direction; else only to earlier ones. */
export function generate(seed, { cyclic }) {
  const { below, pick } = seeded(seed)
  const kinds = Array.from({ length: DECLARATIONS }, () => pick(['interface', 'interface', 'class', 'object', 'alias']))
  let current = 0
  let names = 0

  /** An alias may lead back to itself only from inside an object type, which is what `deferred` says. */
  function reference(scope, depth, deferred) {
    const index = below(cyclic && deferred ? DECLARATIONS : current)
    if (index === current && !(cyclic && deferred)) return pick(scope)
    const argument = () => (below(3) ? pick(scope) : type(scope, depth, false))
    return `D${index}<${argument()}, ${argument()}>`
  }

  function signature(scope, depth, arrow) {
    const own = below(4) === 0 ? `G${names++}` : undefined
    const head = own ? `<${own}${below(2) ? ` extends ${type(scope, 0)}` : ''}>` : ''
    const inner = own ? [...scope, own] : scope
    const list = Array.from({ length: below(3) }, (_, index) => `p${index}: ${type(inner, depth, true)}`)
    const last = () => type(inner, depth, true)
    const tail = pick([() => `q?: ${last()}`, () => `...r: (${last()})[]`, ...Array(6).fill(() => '')])()
    const self = below(12) === 0 && !arrow.startsWith('new') ? `this: ${last()}` : ''
    const result = below(14) === 0 && arrow === '=>' && list.length > 0 ? 'void' : below(3) ? last() : 'void'
    return `${head}(${[self, ...list, tail].filter(Boolean).join(', ')})${arrow === ':' ? ':' : ' =>'} ${result}`
  }

  function member(scope, depth, inClass) {
    const name = `m${names++}`
    const value = () => type(scope, depth, true)
    const method = () => `${name}${signature(scope, depth, ':')}`
    return pick([
      () => `${name}: ${value()}`,
      () => `readonly ${name}: ${value()}`,
      () => `${name}?: ${value()}`,
      method,
      method,
      () => `${method()}; ${method()}`,
      () => `readonly ${name}: ${signature(scope, depth, '=>')}`,
      () => `get ${name}(): ${value()}; set ${name}(v: ${value()})`,
      () => `${name}(x: unknown): x is ${value()}`,
      () => (inClass ? `${pick(['private', 'protected'])} ${name}: ${value()}` : signature(scope, depth, ':')),
    ])()
  }

  const members = (scope, depth, inClass = false) =>
    `{ ${Array.from({ length: 1 + below(2) }, () => member(scope, depth, inClass)).join('; ')} }`

  function conditional(scope, inner) {
    const check = pick(scope)
    const local = `I${names++}`
    const pattern = pick([
      `(infer ${local})[]`,
      `() => infer ${local}`,
      `{ x: infer ${local} }`,
      `[infer ${local}, ...any[]]`,
    ])
    return pick([
      () => `${check} extends ${inner()} ? ${inner()} : ${inner()}`,
      () => `[${check}] extends [${pick(CONSTANTS)}] ? ${inner()} : ${inner()}`,
      () => `${inner()} extends (${pattern}) ? ${inner([...scope, local])} : ${inner()}`,
      () => `${pick(['Exclude', 'Extract'])}<${inner()}, ${pick([...scope, ...CONSTANTS])}>`,
    ])()
  }

  function mapped(scope, inner) {
    const [source, key] = [pick(scope), `K${names++}`]
    const [readonly, optional] = [pick(['', '', 'readonly ', '-readonly ']), pick(['', '', '?', '-?'])]
    const rename = pick(['', '', '', ` as Exclude<${key}, 'a'>`, ` as \`get\${${key} & string}\``])
    return pick([
      () => `{ ${readonly}[${key} in keyof ${source}${rename}]${optional}: ${inner([...scope, `${source}[${key}]`])} }`,
      () => `{ ${readonly}[${key} in 'a' | 'b']${optional}: ${inner([...scope, key])} }`,
      () =>
        `${pick(['Omit', 'Record'])}<${pick([`keyof ${source}`, 'string'])}, ${pick(['string', `keyof ${source}`])}>`,
      () => `Omit<${inner()}, 'a'>`,
    ])()
  }

  function type(scope, depth, deferred = false) {
    if (depth === 0) return below(4) ? pick(scope) : pick(CONSTANTS)
    const inner = (within = scope) => `(${type(within, below(depth), deferred)})`
    const eager = (within = scope) => `(${type(within, below(depth), false)})`
    return pick([
      () => pick(scope),
      () => reference(scope, depth - 1, deferred),
      () => reference(scope, depth - 1, deferred),
      () => reference(scope, depth - 1, deferred),
      () => `${pick(WRAPPERS)}<${inner()}>`,
      () => `${pick(UTILITIES)}<${eager()}>`,
      () => `${inner()} | ${inner()}`,
      () => `${eager()} & ${eager()}`,
      () => signature(scope, depth - 1, '=>'),
      () => signature(scope, depth - 1, '=>'),
      () => `new ${signature(scope, depth - 1, 'new =>')}`,
      () => members(scope, depth - 1),
      () => `{ ${pick(['', 'readonly '])}[key: string]: ${inner()} }`,
      () => `${pick(['', 'readonly '])}[${inner()}${pick(['', `, ${inner()}?`, `, ...${inner()}[]`])}]`,
      () => `{ tag: 'a'; v: ${inner()} } | { tag: 'b'; w: ${inner()} }`,
      () => `keyof ${eager()}`,
      () => ((source) => `${source}[keyof ${source}]`)(pick(scope)),
      () => `\`a\${${pick(scope)} & string}\``,
      () => conditional(scope, eager),
      () => conditional(scope, eager),
      () => mapped(scope, eager),
    ])()
  }

  return kinds.map((kind, index) => {
    current = index
    const [name, scope] = [`D${index}`, ['T', 'T', 'U']]
    const bases = kinds.slice(0, index).flatMap((other, at) => (other === kind ? [`D${at}`] : []))
    const base =
      bases.length > 0 && below(3) === 0 ? ` extends ${pick(bases)}<(${type(scope, 1)}), ${pick(scope)}>` : ''
    const text = {
      interface: () => `interface ${name}<T, U>${base} ${members(scope, 2)}`,
      class: () => `declare class ${name}<T, U>${base} ${members(scope, 2, true)}`,
      object: () => `type ${name}<T, U> = ${members(scope, 2)}`,
      alias: () => `type ${name}<T, U> = ${type(scope, 2)}`,
    }[kind]()
    return `export ${text}`
  })
}
