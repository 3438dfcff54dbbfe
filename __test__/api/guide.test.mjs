// Each comment in the examples of the guide is a claim, held here against the compilers, the package and a run.
import assert from 'node:assert/strict'
import { test } from 'node:test'
import { checkVariance } from 'ts-variance'
import { folderWith } from '../support/folder.mjs'
import { blocksOf } from '../support/markdown.mjs'
import { compile, execute, VERSIONS } from '../support/typescript.mjs'

const [prelude, ...blocks] = blocksOf('docs/guide.md')
const examples = blocks.map(({ text, line }) => ({ file: `line${line}.ts`, source: `${prelude.text}${text}export {}` }))

/** `[line, claim]` for each comment that matches. */
function claims(source, pattern) {
  return source.split('\n').flatMap((text, index) => {
    const [claim] = pattern.exec(text.split('// ')[1] ?? '') ?? []
    return claim ? [[index + 1, claim]] : []
  })
}

for (const version of VERSIONS) {
  test(`TypeScript ${version} refuses just the lines marked \`refused\``, () => {
    const errors = compile(version, folderWith(Object.fromEntries(examples.map(({ file, source }) => [file, source]))))
    const marked = examples.flatMap(({ file, source }) => claims(source, /refused/).map(([line]) => `${file}:${line}`))
    assert.notDeepEqual(marked, [])
    assert.deepEqual(errors.map(({ file, line }) => `${file}:${line}`).sort(), marked.sort())
  })
}

for (const { file, source } of examples) {
  test(`the example at ${file} has the variances, findings and crashes that it claims`, () => {
    const { declarations, diagnostics } = checkVariance(source)
    const variances = declarations
      .filter(({ line }) => !diagnostics.some((found) => found.line === line))
      .map(({ line, typeParameters: [{ name, variance, soundVariance }] }) => [
        line,
        `${name}: ${variance}${soundVariance === variance ? '' : `, sound: ${soundVariance}`}`,
      ])
    assert.deepEqual(variances, claims(source, /^T: .*/))
    assert.deepEqual(
      diagnostics.map(({ line, code }) => [line, `reported: ${code}`]),
      claims(source, /reported: .*/),
    )

    const [[crash] = []] = claims(source, /throws/)
    execute(
      source
        .split('\n')
        .slice(0, crash && crash - 1)
        .join('\n'),
    )
    if (crash) assert.throws(() => execute(source), { name: 'TypeError', message: /is not a function/ })
  })
}
