import { eq, gt, relations } from 'drizzle-orm'
import { integer, sqliteTable, text, type BaseSQLiteDatabase, type SQLiteSelect } from 'drizzle-orm/sqlite-core'
import type { SqliteRemoteDatabase } from 'drizzle-orm/sqlite-proxy'

const shelves = sqliteTable('shelves', { id: integer().primaryKey(), room: text().notNull() })
const books = sqliteTable('books', {
  id: integer().primaryKey(),
  title: text().notNull(),
  shelf: integer().references(() => shelves.id),
})
const shelfRelations = relations(shelves, ({ many }) => ({ books: many(books) }))
const schema = { shelves, books, shelfRelations }

declare const db: SqliteRemoteDatabase<typeof schema>

const firstTen = <Query extends SQLiteSelect>(query: Query) => query.limit(10)

export const recent = firstTen(db.select().from(books).where(gt(books.id, 100)).$dynamic())
export const rooms = db.select({ room: shelves.room }).from(shelves).innerJoin(books, eq(books.shelf, shelves.id))
export const stock = db.query.shelves.findMany({ with: { books: true } })

function shelve(where: BaseSQLiteDatabase<'async', unknown, typeof schema>, id: number, shelf: number) {
  return where.update(books).set({ shelf }).where(eq(books.id, id))
}

export const moved = db.transaction(async (tx) => void (await shelve(tx, 1, 2)))
