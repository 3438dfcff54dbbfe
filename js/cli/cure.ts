// `ts-variance cure`: lists the variance errors by cause, and with `--write` applies their cures round after round.
import fs from 'node:fs'
import { errorsIn, type Cure, type CureAnswer } from '../causes.js'
import { usageError } from '../errors.js'
import { displayPath } from '../files/paths.js'
import { applyEdits, decode } from '../files/text.js'
import { renderCures, type CureReport } from '../output/causes.js'
import { toJson } from '../output/escape.js'
import { count } from '../output/style.js'
import { closingAsync, Session } from '../session.js'
import { loadSettings } from '../settings.js'
import { withPaths, type Arguments } from './arguments.js'
import { Referee, type Edited, type Errors } from './referee.js'
import { note, terminalView, withProgress } from './terminal.js'
import { Transaction } from './transaction.js'

/** Each round ends an error or rules out a cure, so this is reached only on a very large project. */
const MOST_ROUNDS = 200

class Treatment {
  readonly applied: Cure[] = []
  readonly #rejected: string[] = []
  /** How many cures the next round may apply. It is halved when the compiler objects, to find the cure at fault. */
  #most: number | undefined
  #errors: Errors | undefined
  #exhausted: string[] = []

  constructor(
    readonly session: Session,
    readonly referee: Referee | undefined,
  ) {}

  get blocker(): string | undefined {
    return this.#errors?.blocker
  }

  /** How many errors of any kind the compiler has reported. */
  get compilerErrors(): number | undefined {
    return this.blocker === undefined ? this.#errors?.strict.length : undefined
  }

  #compile(): Promise<Errors | undefined> {
    return withProgress('Compiling', this.referee?.errors() ?? Promise.resolve(undefined))
  }

  async search(): Promise<CureAnswer> {
    this.#errors ??= await this.#compile()
    const errors = this.blocker === undefined ? this.#errors?.strict : undefined
    const request = {
      kind: 'cure',
      errors,
      rejected: this.#rejected,
      exhausted: this.#exhausted,
      most: this.#most,
    } as const
    const answer = await withProgress('Searching for cures', this.session.askAsync(request))
    this.#exhausted = answer.exhausted
    return answer
  }

  /** Applies the batch of an answer, and takes it back unless the compiler confirms it. It returns what happened. */
  async apply({ causes, batch }: CureAnswer, transaction: Transaction): Promise<string> {
    if (!batch) return 'nothing to do'
    const cures = causes.flatMap((cause) => cause.cures).filter(({ key }) => batch.keys.includes(key))
    const edited: Edited = new Map()
    const written = batch.changes.map(({ file, edits }, index) => {
      const before = fs.readFileSync(file)
      const text = decode(before)
      if (text !== batch.texts[index]) throw usageError(`${file} was changed by another program in the meantime`)
      const after = applyEdits(before, edits)
      transaction.write(file, before, after)
      edited.set(file, { text, edits })
      return { file, before, after }
    })
    const errors = await this.#compile()
    const objection = errors && this.#errors && this.referee?.objection(this.#errors, errors, edited, batch.refused)
    if (!objection) {
      this.applied.push(...cures)
      this.#errors = errors
      this.#most &&= this.#most * 2
      return `applied ${count(cures.length, 'cure')} to ${count(written.length, 'file')}`
    }
    for (const { file, before, after } of written) transaction.write(file, after, before)
    if (batch.keys.length === 1) this.#rejected.push(...batch.keys)
    this.#most = Math.ceil(batch.keys.length / 2)
    const reason =
      objection === 'no gain'
        ? 'reports no fewer errors'
        : `reports TS${objection.code} at ${displayPath(process.cwd(), objection.file)}:${objection.line}`
    return `took back ${count(cures.length, 'cure')}, since the compiler then ${reason}`
  }
}

async function treat(session: Session, { strict, write }: Arguments): Promise<CureReport> {
  const referee = Referee.of(await session.askAsync({ kind: 'tsconfigs' }), strict)
  const treatment = new Treatment(session, referee)
  let answer = await treatment.search()
  const [errorsAtFirst, { blocker }] = [errorsIn(answer.causes), treatment]
  if (blocker !== undefined && answer.causes.length > 0) {
    const problem = `the compiler stops before it checks types, so it cannot confirm a cure: ${blocker}`
    if (write) throw usageError(problem)
    note(`ts-variance: ${problem}`)
  }
  await Transaction.run(async (transaction) => {
    for (let round = 1; write && answer.batch && round <= MOST_ROUNDS; round++) {
      const left = count(errorsIn(answer.causes), 'error')
      note(`Round ${round}, ${left}: ${await treatment.apply(answer, transaction)}.`)
      answer = await treatment.search()
    }
  })
  const { compilerErrors, applied } = treatment
  const version = referee?.compiler.version
  return {
    causes: answer.causes,
    ...(write && {
      errorsAtFirst,
      applied: applied.map(({ changes, message, ends }) => ({ message, ends, files: changes.map(({ file }) => file) })),
    }),
    ...(version !== undefined && compilerErrors !== undefined && { compiler: { version, errors: compilerErrors } }),
  }
}

export async function cure(args: Arguments): Promise<void> {
  const { format, operands, strict } = args
  if (operands.length > 0)
    throw usageError('`cure` takes no paths, since it must see every use; name a tsconfig with -p')
  if (format !== 'pretty' && format !== 'json') throw usageError('`cure` prints the formats pretty and json')
  const compilerOptions = strict ? { strictFunctionTypes: true } : undefined
  const { options } = loadSettings({ ...withPaths(args, []), compilerOptions })
  const report = await closingAsync(new Session(options), (session) => treat(session, args))
  process.exitCode = report.causes.length > 0 ? 1 : 0
  process.stdout.write(format === 'json' ? toJson(report) : renderCures(report, terminalView(), args))
}
