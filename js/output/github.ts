// Workflow commands, which GitHub Actions shows as annotations.
import type { Diagnostic } from '../../index.js'
import { displayPath } from '../files/paths.js'
import { plain } from './escape.js'
import { View } from './view.js'

function percentEncode(text: string, reserved: RegExp): string {
  return plain(text).replace(reserved, encodeURIComponent)
}

export function renderGithub(diagnostics: Diagnostic[], { cwd, paint }: View): string {
  // GitHub reads paths from the root of the checkout, wherever the step runs.
  const view = new View(process.env.GITHUB_WORKSPACE || cwd, paint)
  const commands = diagnostics.map((diagnostic) => {
    const { file, line, endLine, column, endColumn, code, severity, message, related } = diagnostic
    const columns = line === endLine ? { col: column, endColumn } : {}
    const properties = Object.entries({
      file: displayPath(view.cwd, file),
      line,
      endLine,
      ...columns,
      title: `ts-variance(${code})`,
    })
    const head = properties.map(([name, value]) => `${name}=${percentEncode(String(value), /[%:,]/g)}`)
    const body = [message, ...related.map((other) => `${view.place(other)}: ${other.message}`)]
    return `::${severity} ${head.join(',')}::${body.map((text) => percentEncode(text, /%/g)).join('%0A')}\n`
  })
  return commands.join('')
}
