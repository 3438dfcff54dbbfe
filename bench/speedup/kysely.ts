import type { ExpressionBuilder, Generated, Kysely, Transaction, Updateable } from 'kysely'

interface Library {
  book: { id: Generated<number>; title: string; year: number }
  reader: { id: Generated<number>; email: string }
  loan: { book_id: number; reader_id: number; returned: boolean }
}

declare const db: Kysely<Library>

function isLent(eb: ExpressionBuilder<Library, 'book'>) {
  return eb.exists(eb.selectFrom('loan').select('book_id').whereRef('book_id', '=', 'book.id'))
}

export const lentBooks = db.selectFrom('book').where(isLent).select(['id', 'title']).orderBy('year').execute()

export const borrowers = db
  .selectFrom('loan')
  .innerJoin('reader', 'reader.id', 'loan.reader_id')
  .select((eb) => ['reader.email', eb.fn.count<number>('loan.book_id').as('books')])
  .groupBy('reader.email')
  .execute()

function amend(where: Kysely<Library>, id: number, change: Updateable<Library['book']>) {
  return where.updateTable('book').set(change).where('id', '=', id).execute()
}

export async function lend(trx: Transaction<Library>, book_id: number, reader_id: number) {
  await amend(trx, book_id, { year: 2000 })
  await trx.insertInto('loan').values({ book_id, reader_id, returned: false }).execute()
}
