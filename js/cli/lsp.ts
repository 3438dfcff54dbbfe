// `ts-variance lsp`: starts the language server with the settings of the command line.
import path from 'node:path'
import { usageError } from '../errors.js'
import { serve } from '../lsp/server.js'
import type { Arguments } from './arguments.js'

export function lsp({ operands, settings: { project, config, baseline, rules, evidence } }: Arguments): void {
  if (operands.length > 0) throw usageError('`lsp` takes no paths: it serves the files that the editor opens')
  const absolute = (file: string | undefined): string | undefined => file && path.resolve(file)
  serve({ project: absolute(project), config: absolute(config), baseline: absolute(baseline), rules, evidence })
}
