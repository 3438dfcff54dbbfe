// Renders diagnostics as SARIF 2.1.0, the format that code scanning reads.
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import type * as Sarif from 'sarif'
import type { Diagnostic, Edit, Place, Report } from '../../index.js'
import { findUp, isInside, portablePath } from '../files/paths.js'
import { manifest } from '../manifest.js'
import { CODES, rulePage, RULES } from '../rules.js'
import { offersOf } from './diagnostic.js'
import { plain, toJson } from './escape.js'

/**
 * SARIF reads `[text](target)` in a message as a link, and `{0}` as a placeholder. Brackets may nest or follow a
 * backslash, so in a text that could have a link, all of them and all backslashes are escaped.
 */
function literal(text: string): Sarif.Message {
  const shown = plain(text)
  const unlinked = shown.includes('](') ? shown.replace(/[\\[\]]/g, '\\$&') : shown
  return { text: unlinked.replace(/\{\d+\}/g, '{$&}') }
}

function toRule(code: Diagnostic['code']): Sarif.ReportingDescriptor {
  const { level, description } = RULES[code]
  return {
    id: code,
    shortDescription: { text: description },
    fullDescription: { text: `${description}.` },
    help: { text: `See ${rulePage(code)} in the ts-variance package.` },
    defaultConfiguration: { enabled: level !== 'off', level: level === 'error' ? 'error' : 'warning' },
  }
}

/** Code scanning reads paths from the root of the repository, wherever the command runs. */
function sourceRoot(diagnostics: Diagnostic[], cwd: string): string {
  const workspace = process.env.GITHUB_WORKSPACE
  const places = [cwd, ...diagnostics.map(({ file }) => file)]
  if (workspace && places.some((place) => isInside(workspace, place))) return workspace
  const git = findUp('.git', cwd)
  return git ? path.dirname(git) : cwd
}

export function renderSarif({ diagnostics, leftOut }: Report, cwd: string): string {
  const root = sourceRoot(diagnostics, cwd)
  const artifact = (file: string): Sarif.ArtifactLocation =>
    isInside(root, file)
      ? { uri: portablePath(root, file).split('/').map(encodeURIComponent).join('/'), uriBaseId: 'SRCROOT' }
      : { uri: pathToFileURL(file).href }
  const location = ({ file, line, column, endLine, endColumn }: Place): Sarif.Location => ({
    physicalLocation: {
      artifactLocation: artifact(file),
      region: { startLine: line, startColumn: column, endLine, endColumn },
    },
  })
  const replacement = ({ start, end, text }: Edit): Sarif.Replacement => ({
    deletedRegion: { charOffset: start, charLength: end - start },
    insertedContent: { text },
  })
  const codeFlow = (steps: NonNullable<Diagnostic['path']>): Sarif.CodeFlow => ({
    threadFlows: [
      { locations: steps.map((step) => ({ location: { ...location(step), message: literal(step.message) } })) },
    ],
  })
  const toResult = (diagnostic: Diagnostic): Sarif.Result => {
    const { file, code, severity, message, related, fix, evidence, path: steps } = diagnostic
    const offers = [
      ...(fix ? [{ message: 'Apply the fix', changes: [{ file, edits: fix }] }] : []),
      ...offersOf(diagnostic),
    ]
    return {
      ruleId: code,
      ruleIndex: CODES.indexOf(code),
      level: severity,
      message: literal(message),
      locations: [location(diagnostic)],
      relatedLocations: related.map((other, id) => ({ id, ...location(other), message: literal(other.message) })),
      ...(steps && { codeFlows: [codeFlow(steps)] }),
      ...(evidence && { properties: { evidence } }),
      fixes: offers
        .filter(({ changes }) => changes.some(({ edits }) => edits.length > 0))
        .map(({ message, changes }) => ({
          description: literal(message),
          artifactChanges: changes.map(({ file, edits }) => ({
            artifactLocation: artifact(file),
            replacements: edits.map(replacement),
          })),
        })),
    }
  }
  const run: Sarif.Run = {
    tool: { driver: { name: manifest.name, version: manifest.version, rules: CODES.map(toRule) } },
    originalUriBaseIds: { SRCROOT: { uri: pathToFileURL(path.join(root, path.sep)).href } },
    columnKind: 'utf16CodeUnits',
    results: diagnostics.map(toResult),
    ...(leftOut && { properties: { leftOut } }),
  }
  return toJson({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] })
}
