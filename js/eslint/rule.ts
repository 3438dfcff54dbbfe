// Creates the ESLint rules. All the rules that are on share one analysis of each file.
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Rule } from 'eslint'
import type { Code, Diagnostic, Edit } from '../../index.js'
import { usageError } from '../errors.js'
import { displayPath, SOURCE_FILE } from '../files/paths.js'
import { resolvePath } from '../files/resolve.js'
import { packageFolder } from '../manifest.js'
import { plain } from '../output/escape.js'
import { PLUG_N_PLAY } from '../plug-n-play.js'
import { rulePage, RULES } from '../rules.js'
import { analyse } from './analyse.js'

/** One pass of the linter over a file. All its rules are created before any runs, so the first can run for all. */
interface Pass {
  ast: object
  contexts: Map<Code, Rule.RuleContext>
}

let current: Pass | undefined

/** The path under which the text is analysed, if it is TypeScript or a component. */
function analysedPath({ filename, physicalFilename, cwd }: Rule.RuleContext): string | undefined {
  if (filename === '<input>' || filename === '<text>') return path.join(cwd, 'unnamed.ts')
  if (!SOURCE_FILE.test(filename)) return undefined
  if (filename === physicalFilename && path.isAbsolute(filename)) return resolvePath(filename)
  // A processor names a block `page.md/0.ts`. Its imports start from the folder of the page.
  const block = filename.slice(physicalFilename.length).replace(/[\\/]/g, '.')
  return resolvePath(cwd, physicalFilename + block)
}

function toFix(edits: Edit[]): Rule.ReportFixer {
  return (fixer) => edits.map(({ start, end, text }) => fixer.replaceTextRange([start, end], text))
}

/** A message of ESLint is one line, so it has room only for the end of a path, or for the level of weaker evidence. */
function briefEvidence({ evidence, path: steps }: Diagnostic, cwd: string): string {
  const harm = steps?.at(-1)
  if (harm) return ` (reached at ${displayPath(cwd, harm.file)}:${harm.line}:${harm.column}: ${harm.message})`
  return evidence ? ` (evidence: ${evidence})` : ''
}

function report(context: Rule.RuleContext, diagnostic: Diagnostic): void {
  const { line, column, endLine, endColumn, message, fix, suggestions = [] } = diagnostic
  // ESLint shows no suggestion that has no edits.
  const cause = suggestions.some((it) => it.message === PLUG_N_PLAY) ? `: ${PLUG_N_PLAY}` : ''
  context.report({
    loc: { start: { line, column: column - 1 }, end: { line: endLine, column: endColumn - 1 } },
    messageId: 'finding',
    data: { message: plain(message + briefEvidence(diagnostic, context.cwd)) + cause },
    fix: fix ? toFix(fix) : null,
    suggest: suggestions.map(({ message, edits }) => ({
      messageId: 'suggestion',
      data: { message: plain(message) },
      fix: toFix(edits),
    })),
  })
}

function run(first: Rule.RuleContext, { contexts }: Pass): void {
  current = undefined
  const file = analysedPath(first)
  if (file === undefined) return
  const { sourceCode, cwd, settings } = first
  const codes = [...contexts.keys()]
  const result = analyse({ file, text: sourceCode.text, cwd, settings: settings['ts-variance'], codes })
  if (!Array.isArray(result)) {
    const start = { line: 1, column: 0 }
    return first.report({ loc: { start, end: start }, messageId: 'setup', data: { message: plain(result.message) } })
  }
  for (const diagnostic of result) {
    const context = contexts.get(diagnostic.code)
    if (context) report(context, diagnostic)
  }
}

export function createRule(code: Code): Rule.RuleModule {
  const { level, description } = RULES[code]
  return {
    meta: {
      type: level === 'off' ? 'suggestion' : 'problem',
      docs: {
        description,
        recommended: level !== 'off',
        url: pathToFileURL(path.join(packageFolder, rulePage(code))).href,
      },
      fixable: 'code',
      hasSuggestions: true,
      // Any schema, even an empty one, makes ESLint load and compile a validator. `create` refuses options instead.
      schema: false,
      messages: {
        finding: '{{message}}',
        suggestion: '{{message}}',
        setup: 'ts-variance cannot check this file: {{message}}',
      },
    },
    create(context) {
      if (context.options.length > 0) throw usageError(`ts-variance/${code} takes no options, only a level`)
      if (!context.sourceCode) throw usageError('ts-variance needs ESLint 8.40 or later')
      const { ast } = context.sourceCode
      if (current?.ast === ast) {
        current.contexts.set(code, context)
        return {}
      }
      const pass = (current = { ast, contexts: new Map([[code, context]]) })
      return { Program: () => run(context, pass) }
    },
  }
}
