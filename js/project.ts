// The object that `createProject` returns.
import type { CheckOptions, Project, Report } from '../index.js'
import { answer, answerAsync, ask, type Asking } from './asking.js'
import { usageError } from './errors.js'
import { leaveOutWeaker } from './evidence.js'
import { resolvePath } from './files/resolve.js'
import { expectOptions, Session, type Request, type SessionOptions } from './session.js'

/**
 * A baseline is compared with the declarations, and one of version 1 recognises a reworded finding partly by its cures.
 * So with a baseline the session must give both, even to a host that shows neither.
 */
export function forSession(options: SessionOptions): SessionOptions {
  if (options.baseline === undefined) return options
  return { ...options, ...(options.diagnosticsOnly === true && { diagnosticsOnly: false }), withoutCures: false }
}

/** Opens a project: a session, and the baseline that its reports are compared with. Closing it closes `opened` too. */
export function openProject(options: SessionOptions, opened?: Session): Project {
  if (options.baseline !== undefined && typeof options.baseline !== 'string') {
    throw usageError('`baseline` must be the path of a file')
  }
  const session = opened ?? new Session(forSession(options))
  const cwd = resolvePath(options.cwd ?? '')
  const baseline = options.baseline === undefined ? undefined : resolvePath(cwd, options.baseline)

  function toRequest(given: CheckOptions = {}): Request & { kind: 'check' } {
    const { only, ...rest } = expectOptions(given)
    const [unknown] = Object.keys(rest)
    if (unknown) throw usageError(`unknown option \`${unknown}\`; a check takes \`only\``)
    if (only !== undefined && !(Array.isArray(only) && only.every((file) => typeof file === 'string'))) {
      throw usageError('`only` must be a list of paths')
    }
    return { kind: 'check', only: only?.map((file) => resolvePath(cwd, file)) }
  }

  function* check(request: Request & { kind: 'check' }): Asking<Report> {
    const report = yield* ask(session, request)
    if (baseline === undefined) return leaveOutWeaker(report, options.evidence)
    const { applyBaseline } = require('./baseline/apply.js') as typeof import('./baseline/apply.js')
    const entries = options.entries?.map((file) => resolvePath(cwd, file))
    const held = yield* applyBaseline(report, baseline, {
      session,
      only: request.only,
      options: { ...options, cwd, entries },
    })
    // The baseline sees every finding first, so that the entry of one that is left out is not taken to be stale.
    return leaveOutWeaker(options.diagnosticsOnly ? { ...held, declarations: [] } : held, options.evidence)
  }

  // A check against a baseline is several requests, so the session stays open until those in flight are done.
  let [isClosed, inFlight] = [false, 0]

  function expectOpen(): void {
    if (isClosed) throw usageError('the project is closed')
  }

  return {
    check(given) {
      expectOpen()
      return answer(check(toRequest(given)))
    },
    async checkAsync(given) {
      expectOpen()
      inFlight++
      try {
        return await answerAsync(check(toRequest(given)))
      } finally {
        if (--inFlight === 0 && isClosed) session.close()
      }
    },
    setText(file, text) {
      expectOpen()
      if (typeof file !== 'string' || (typeof text !== 'string' && text !== null)) {
        throw usageError('`setText` takes a path, and a string or null')
      }
      session.setText(resolvePath(cwd, file), text)
    },
    files() {
      expectOpen()
      const files = session.ask({ kind: 'files' })
      return baseline === undefined ? files : { ...files, watched: [...files.watched, baseline] }
    },
    close() {
      isClosed = true
      if (inFlight === 0) session.close()
    },
  }
}
