// The messages of a ticket, and their files. A file is a row too, so it is saved, deleted and backed up with its message.
import type { Selectable, Transaction } from 'kysely'
import { NotFound } from './queries.js'
import type { Database, Tables } from './schema.js'

export interface Message {
  author: string
  text: string
  sent: Date | string
  attachment?: { id: number, name: string }
  replies: Message[]
}

export interface Draft { author: string, text: string, attachment?: File }

/** A ticket's first message, with the replies below it. */
export async function threadOf (db: Database, ticketId: number): Promise<Message> {
  const rows = await db.selectFrom('messages')
    .leftJoin('attachments', 'messageId', 'messages.id')
    .select(['messages.id', 'parentId', 'author', 'text', 'sent', 'attachments.id as fileId', 'attachments.name as fileName'])
    .where('ticketId', '=', ticketId)
    .orderBy('messages.id')
    .execute()

  function repliesTo (parentId: number | null): Message[] {
    return rows.filter(row => row.parentId === parentId).map(({ id, author, text, sent, fileId, fileName }) => {
      const attachment = fileId === null ? undefined : { id: fileId, name: fileName ?? '' }
      return { author, text, sent, attachment, replies: repliesTo(id) }
    })
  }

  const [first] = repliesTo(null)
  if (!first) throw new NotFound()
  return first
}

export async function addMessage (
  transaction: Transaction<Tables>,
  place: { ticketId: number, parentId: number | null },
  { author, text, attachment }: Draft
): Promise<void> {
  const { id } = await transaction.insertInto('messages').values({ ...place, author, text }).returning('id').executeTakeFirstOrThrow()
  if (!attachment) return

  const { name, type } = attachment
  const content = Buffer.from(await attachment.arrayBuffer())
  await transaction.insertInto('attachments').values({ messageId: id, name, type, content }).execute()
}

export function addReply (db: Database, ticketId: number, reply: Draft): Promise<void> {
  return db.transaction().execute(async transaction => {
    const first = await transaction.selectFrom('messages')
      .select('id')
      .where('ticketId', '=', ticketId)
      .where('parentId', 'is', null)
      .executeTakeFirstOrThrow(NotFound)
    await addMessage(transaction, { ticketId, parentId: first.id }, reply)
  })
}

export function findAttachment (db: Database, id: number): Promise<Selectable<Tables['attachments']>> {
  return db.selectFrom('attachments').selectAll().where('id', '=', id).executeTakeFirstOrThrow(NotFound)
}
