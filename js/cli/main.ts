#!/usr/bin/env node
// The `ts-variance` command. Each subcommand is loaded only when it is used, to keep the start fast.
import './reserve.js'
import { manifest } from '../manifest.js'
import { HELP, parseArguments } from './arguments.js'
import { exitOnClosedPipe, printError } from './terminal.js'

async function main(): Promise<unknown> {
  const args = parseArguments(process.argv.slice(2))
  switch (args.command) {
    case 'help':
      return process.stdout.write(HELP)
    case 'version':
      return process.stdout.write(`${manifest.version}\n`)
    case 'explain':
      return (require('./explain.js') as typeof import('./explain.js')).explain(args)
    case 'cure':
      return (require('./cure.js') as typeof import('./cure.js')).cure(args)
    case 'diff':
      return (require('./diff.js') as typeof import('./diff.js')).diff(args)
    case 'speedup':
      return (require('./speedup/command.js') as typeof import('./speedup/command.js')).speedup(args)
    case 'lsp':
      return (require('./lsp.js') as typeof import('./lsp.js')).lsp(args)
    case 'init':
      return (require('./init.js') as typeof import('./init.js')).init(args)
    case 'check':
      if (args.watch) return (require('./watch.js') as typeof import('./watch.js')).watch(args)
      if (!args.updateBaseline) return (require('./check.js') as typeof import('./check.js')).check(args)
      return (require('./update-baseline.js') as typeof import('./update-baseline.js')).updateBaseline(args)
  }
}

exitOnClosedPipe()
main().catch((error: unknown) => {
  printError(error)
  // Open watchers would keep the process alive.
  process.stderr.write('', () => process.exit(2))
})
