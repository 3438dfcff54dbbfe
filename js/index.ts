// The main entry. Its size is paid for in every cold start, so it is bundled into one small file that
// loads the addon on first use, and the project object and baselines only when they are asked for.
import type { Assignability, Options, Project, Query, Report, WrapperAnalysis } from '../index.js'
import { isRecord, usageError } from './errors.js'
import { leaveOutWeaker } from './evidence.js'
import { closing, closingAsync, expectOptions, Session } from './session.js'
import { contravariantWrapper as wrap } from './wrapper.js'

type Callable = (...args: unknown[]) => unknown

function toOptions(input: string | Options, options: Options = {}): Options {
  return typeof input === 'string' ? { ...expectOptions(options), source: input } : expectOptions(input)
}

function compare<K extends 'assignable' | 'wrapper'>(kind: K, query: Query) {
  const { from, to, ...options } = expectOptions(query)
  if (typeof from !== 'string' || typeof to !== 'string') {
    throw usageError('`from` and `to` must be type expressions, as strings')
  }
  return closing(new Session(options), (session) => session.ask({ kind, from, to }))
}

export function createProject(options: Options = {}): Project {
  return (require('./project.js') as typeof import('./project.js')).openProject(expectOptions(options))
}

export function checkVariance(input: string | Options, more?: Options): Report {
  const options = toOptions(input, more)
  return options.baseline === undefined
    ? closing(new Session(options), (session) => leaveOutWeaker(session.ask({ kind: 'check' }), options.evidence))
    : closing(createProject(options), (project) => project.check())
}

export async function checkVarianceAsync(input: string | Options, more?: Options): Promise<Report> {
  return closingAsync(createProject(toOptions(input, more)), (project) => project.checkAsync())
}

export function checkAssignable(query: Query): Assignability {
  return compare('assignable', query)
}

export function contravariantWrapper(subject: Callable | Query, narrow?: Callable): Callable | WrapperAnalysis {
  if (typeof subject === 'function') return narrow ? wrap(subject, narrow) : wrap(subject)
  if (!isRecord(subject)) throw usageError('`contravariantWrapper` takes a function, or `{ from, to }`')
  return compare('wrapper', subject)
}
