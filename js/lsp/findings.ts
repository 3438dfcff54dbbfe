// Converts diagnostics to those of the Language Server Protocol, and builds their code actions.
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import * as lsp from 'vscode-languageserver'
import { TextDocument } from 'vscode-languageserver-textdocument'
import type { Code, Diagnostic, Edit } from '../../index.js'
import { lineEndOf, textIfReadable } from '../files/text.js'
import { compatibleFixes } from '../fixes.js'
import { manifest, packageFolder } from '../manifest.js'
import { editedFiles, offersOf } from '../output/diagnostic.js'
import { plain } from '../output/escape.js'
import { describeEvidence, stopsOf } from '../output/evidence.js'
import { rulePage } from '../rules.js'
import { ACCEPT, keyOf, type Acceptance } from './accept.js'
import type { OpenDocument, Version } from './document.js'
import { overlaps } from './hints.js'
import { silencingEdit } from './silence.js'
import type { Workspace } from './workspace.js'

export const FIX_ALL = `${lsp.CodeActionKind.SourceFixAll}.${manifest.name}`

/** Neither a comment nor an entry of the baseline is offered for these, which say that a check failed or an API broke. */
const NEVER_DISMISSED: Code[] = ['syntax', 'limit', 'variance-changed', 'assignment-broken']
/** Placing a comment takes a few parses of the file, so a large selection gets these actions for its first findings only. */
const MOST_DISMISSED = 20

/** Gives `undefined` if the text that the finding is about has since been edited. */
export function toDiagnostic(found: Diagnostic, version: Version, workspace: Workspace): lsp.Diagnostic | undefined {
  const range = version.rangeOf(found)
  if (!range) return undefined
  return {
    range,
    severity: found.severity === 'error' ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
    source: manifest.name,
    code: found.code,
    codeDescription: { href: pathToFileURL(path.join(packageFolder, rulePage(found.code))).href },
    message: [found.message]
      .concat(describeEvidence(found) ?? [], found.notes ?? [])
      .map(plain)
      .join('\n'),
    relatedInformation: stopsOf(found, Infinity).flatMap(({ place, message }) => {
      const location = place && workspace.locate(place)
      return location ? { location, message: plain(message) } : []
    }),
  }
}

/** Says at the top of a file why it has no findings, so that it is not taken to be clean. */
export function notChecked(reason: string): lsp.Diagnostic {
  return {
    range: lsp.Range.create(0, 0, 0, 0),
    severity: lsp.DiagnosticSeverity.Warning,
    source: manifest.name,
    message: `ts-variance cannot check this file: ${plain(reason)}`,
  }
}

/** Gives `undefined` unless all the edits can still be made. New text takes the line end of the file. */
function toWorkspaceEdit(edits: Edit[], { analysed, document }: OpenDocument): lsp.WorkspaceEdit | undefined {
  const lineEnd = lineEndOf(analysed.text)
  const changes = edits.flatMap((edit) => {
    const range = analysed.rangeOfEdit(edit)
    return range ? { range, newText: edit.text.replace(/\r?\n/g, lineEnd) } : []
  })
  return changes.length > 0 && changes.length === edits.length ? { changes: { [document.uri]: changes } } : undefined
}

/** Converts the edits to a file other than the one that has the finding. That file need not be open. */
function toRemoteEdit(file: string, edits: Edit[], workspace: Workspace): lsp.WorkspaceEdit | undefined {
  const open = [...workspace.documents.values()].find((document) => document.file === file)
  if (open) return toWorkspaceEdit(edits, open)
  const text = textIfReadable(file)
  if (text === undefined) return undefined
  const saved = TextDocument.create(pathToFileURL(file).href, 'typescript', 0, text)
  const lineEnd = lineEndOf(text)
  const changes = edits.map(({ start, end, text }) => ({
    range: lsp.Range.create(saved.positionAt(start), saved.positionAt(end)),
    newText: text.replace(/\r?\n/g, lineEnd),
  }))
  return { changes: { [saved.uri]: changes } }
}

/** What a fix does, as a title. */
function describeFix(edits: Edit[], { text }: Version): string | undefined {
  const [only, ...others] = edits
  if (!only || others.length > 0) return undefined
  const [old, fresh] = [text.slice(only.start, only.end).trim(), only.text.trim()]
  const title = old && fresh ? `Change \`${old}\` to \`${fresh}\`` : fresh ? `Add \`${fresh}\`` : `Remove \`${old}\``
  return title.length <= 80 && !title.includes('\n') ? plain(title) : undefined
}

export async function toActions(
  diagnostics: Diagnostic[],
  open: OpenDocument,
  workspace: Workspace,
  { range, context: { only } }: lsp.CodeActionParams,
): Promise<lsp.CodeAction[]> {
  const actions: lsp.CodeAction[] = []
  const dismissible: [Diagnostic, Omit<lsp.CodeAction, 'title'>][] = []
  const add = (edits: Edit[], action: lsp.CodeAction): void => {
    const edit = toWorkspaceEdit(edits, open)
    if (edit) actions.push({ ...action, edit })
  }
  const isAskedFor = (kind: string): boolean => only?.some((asked) => `${kind}.`.startsWith(`${asked}.`)) ?? false

  for (const found of !only || isAskedFor(lsp.CodeActionKind.QuickFix) ? diagnostics : []) {
    const diagnostic = toDiagnostic(found, open.analysed, workspace)
    if (!diagnostic || !overlaps(diagnostic.range, range)) continue
    const common = { kind: lsp.CodeActionKind.QuickFix, diagnostics: [diagnostic] }
    const { fix = [], code } = found
    add(fix, { ...common, title: describeFix(fix, open.analysed) ?? `Fix this ${code}`, isPreferred: true })
    for (const { message, changes } of offersOf(found)) {
      const parts = changes.map(({ file, edits }) =>
        file === found.file ? toWorkspaceEdit(edits, open) : toRemoteEdit(file, edits, workspace),
      )
      // A cure is made whole or not at all.
      if (parts.includes(undefined)) continue
      const edit = { changes: Object.fromEntries(parts.flatMap((part) => Object.entries(part?.changes ?? {}))) }
      const title = plain(editedFiles(changes, found.file, (file) => path.basename(file)) + message)
      actions.push({ ...common, title, edit })
    }
    if (!NEVER_DISMISSED.includes(code)) dismissible.push([found, common])
  }
  // The rest wait until the text parses: placing a comment needs the parser, and fixing all runs unseen, on save.
  if (open.analysed !== open.latest) return actions
  const parses = async (text: string): Promise<boolean> => !(await workspace.faultIn(open.file, text))
  for (const [found, common] of dismissible.slice(0, MOST_DISMISSED)) {
    const { code, line, column } = found
    const comment = await silencingEdit(open.latest.text, open.latest.offsetOf(line, column), code, parses)
    if (comment) add([comment], { ...common, title: `Silence this ${code} with a comment` })
    // A baseline knows a finding by its file, which a document that was never saved does not have.
    if (!open.document.uri.startsWith('file:')) continue
    const title = `Accept this ${code} in the baseline`
    const acceptance: Acceptance = { uri: open.document.uri, finding: keyOf(found) }
    actions.push({ ...common, title, command: { title, command: ACCEPT, arguments: [acceptance] } })
  }
  if (isAskedFor(FIX_ALL)) {
    add(compatibleFixes(diagnostics).flat(), { kind: FIX_ALL, title: 'Apply the safe fixes of ts-variance' })
  }
  return actions
}
