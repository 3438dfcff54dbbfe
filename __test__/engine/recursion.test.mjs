// Recursive types, in what goes beyond their variance. That is in cases/cycles.ts.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkAssignable, checkVariance } from 'ts-variance'

test('what is said of a type with a wrong annotation does not depend on who else uses it', () => {
  const node = 'interface N<out T> { left: N<T>; put: (v: T) => void }'
  const user = 'interface User<T> { n: N<T> }'
  const blank = ' '.repeat(user.length)
  const about = (...lines) => {
    const { declarations, diagnostics } = checkVariance(lines.join('\n'), { explain: true })
    return { declaration: declarations.find(({ name }) => name === 'N'), diagnostics }
  }
  const alone = about(blank, node)
  assert.deepEqual(
    alone.diagnostics.map(({ code }) => code),
    ['annotation-mismatch'],
  )
  assert.deepEqual(about(user, node), alone)
  assert.deepEqual(about(blank, node, user), alone)
})

test('two expanding types with optional members are compared to an end', () => {
  const source = `
    interface Tower<T> { floor?: T; above?: Tower<Tower<T>> }
    interface Spire<T> { floor?: T; above?: Spire<Spire<T>> }`
  const compare = (from, to) => {
    const { assignable, approximate } = checkAssignable({ source, from, to })
    return { assignable, approximate }
  }
  assert.deepEqual(compare('Tower<"a">', 'Spire<string>'), { assignable: true, approximate: false })
  assert.deepEqual(compare('Tower<string>', 'Spire<"a">'), { assignable: false, approximate: false })
})

test('two recursive types that are written alike are identical', () => {
  const source = 'type A = Array<A>; type B = Array<B>; type C = Array<C | 1>'
  const asks = (name) => `<T>() => T extends ${name} ? 1 : 2`
  for (const [other, expected] of [
    ['B', true],
    ['C', false],
  ]) {
    const { assignable, approximate } = checkAssignable({ source, from: asks('A'), to: asks(other) })
    assert.deepEqual({ assignable, approximate }, { assignable: expected, approximate: false }, other)
  }
})

test('a template that grows with each turn is compared to an end', () => {
  const source = `type Trail<T, Seen extends string> = {
    [K in keyof T]: K extends string ? (Seen extends '...' ? K : K | \`\${K}/\${Trail<Required<T[K]>, \`\${Seen}.\`>}\`) : never
  }[keyof T]`
  const { variance, approximateReason } = checkVariance(source).declarations[0].typeParameters[1]
  assert.equal(variance, 'bivariant')
  assert.match(approximateReason, /unreliable/)
})

test('a cycle that goes through the hole of a template is measured', () => {
  const source = `
    type Joined<K extends string, V, Skip> = V extends Skip ? K : \`\${K}.\${Steps<V, Skip | V>}\`
    type Steps<T, Skip> = T extends readonly (infer E)[]
      ? Joined<'0', E, Skip>
      : { [K in keyof T]-?: Joined<K & string, T[K], Skip> }[keyof T]`
  const variances = checkVariance(source).declarations[0].typeParameters.map(({ variance }) => variance)
  assert.deepEqual(variances, ['covariant', 'bivariant', 'invariant'])
})

test('a parameter whose comparison runs out of steps is not taken for independent', () => {
  const meets = (count) => {
    const tags = Array.from({ length: count }, (_, index) => `'k${index}'`)
    const source = `
      type Tag<T> = unknown extends T ? ${tags.join(' | ')} : ${tags.map((tag, index) => `T extends ${index} ? ${tag} : `).join('')} never
      type Meets<T> = Tag<T> & Tag<T[keyof T]> extends never ? 0 : 1`
    const [{ variance, soundVariance, approximateReason }] = checkVariance(source).declarations[1].typeParameters
    return { variance, soundVariance, isCutOff: /limit/.test(approximateReason) }
  }
  assert.deepEqual(meets(2), { variance: 'invariant', soundVariance: 'invariant', isCutOff: false })
  assert.deepEqual(meets(80), { variance: 'invariant', soundVariance: 'invariant', isCutOff: true })
})

test('two long unions of intersections are compared member by member, within the steps', () => {
  const names = Array.from({ length: 1000 }, (_, index) => `'k${index}'`).join(' | ')
  const [{ variance, approximate }] = checkVariance(`type Known<T> = (${names}) & keyof T`).declarations[0]
    .typeParameters
  assert.deepEqual({ variance, approximate }, { variance: 'contravariant', approximate: false })
})
