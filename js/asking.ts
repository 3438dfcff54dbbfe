// Work that makes several requests of a session is written as a generator that yields each request. The same code then
// serves both the synchronous and the asynchronous API.
import type { Answers, Request, Session } from './session.js'

export type Asking<T> = Generator<[Session, Request], T, unknown>

export function* ask<R extends Request>(session: Session, request: R): Asking<Answers[R['kind']]> {
  return (yield [session, request]) as Answers[R['kind']]
}

export function answer<T>(work: Asking<T>): T {
  let step = work.next()
  while (!step.done) step = work.next(step.value[0].ask(step.value[1]))
  return step.value
}

export async function answerAsync<T>(work: Asking<T>): Promise<T> {
  let step = work.next()
  while (!step.done) step = work.next(await step.value[0].askAsync(step.value[1]))
  return step.value
}
