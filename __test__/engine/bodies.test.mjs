// Generated function bodies. Each type that is not approximate must be the compiler's.
import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import { test } from 'node:test'
import { checkAssignable } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { body, PRELUDE } from './body-generator.mjs'

const ts = createRequire(import.meta.url)('typescript')
const SEEDS = Array.from({ length: Number(process.env.BODIES ?? 600) }, (_, index) => index + 1)

/** The bodies that compile, each with the compiler's text for the types that it returns. */
function typedBodies() {
  const file = folderWith({ 'a.ts': PRELUDE + SEEDS.map((seed) => body(seed)).join('') }).path('a.ts')
  const program = ts.createProgram([file], {
    strict: true,
    lib: ['lib.es2023.d.ts'],
    types: [],
    noErrorTruncation: true,
    allowUnreachableCode: false,
  })
  const [checker, tree] = [program.getTypeChecker(), program.getSourceFile(file)]
  const errors = program.getSemanticDiagnostics(tree)
  const compiles = (node) => !errors.some(({ start }) => node.pos <= start && start < node.end)
  return tree.statements
    .filter((node) => node.body && compiles(node))
    .map((node) => {
      const result = checker.getAwaitedType(checker.getSignatureFromDeclaration(node).getReturnType())
      const types = checker.isTupleType(result)
        ? checker.getTypeArguments(result).map((it) => checker.typeToString(it))
        : []
      return { name: node.name.text, text: node.getText(), types }
    })
}

test("the types in generated bodies are the compiler's", () => {
  const [wrong, bodies] = [[], typedBodies()]
  let [certain, all] = [0, 0]
  for (const { name, text, types } of bodies) {
    for (const [index, theirs] of types.entries()) {
      const ours = `Awaited<ReturnType<typeof ${name}>>[${index}]`
      // The flag tells `any` from a type that it merely fits.
      const [a, b] = [ours, theirs].map((type) => `[${type}, 0 extends 1 & (${type}) ? true : false]`)
      const answers = [
        { from: a, to: b },
        { from: b, to: a },
      ].map((pair) => checkAssignable({ source: PRELUDE + text, ...pair }))
      all++
      if (answers.some((it) => it.approximate)) continue
      certain++
      const refused = answers.find((it) => !it.assignable)
      if (refused) wrong.push(`${text}\nelement ${index} is ${theirs}: ${refused.reason.at(-1)}`)
    }
  }
  assert.equal(wrong.length, 0, wrong.join('\n\n'))
  assert.ok(all > SEEDS.length && certain > 0.95 * all, `only ${certain} of ${all} types are certain`)
})
