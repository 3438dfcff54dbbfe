import { z } from 'zod'

const address = z.object({ street: z.string().min(1), zip: z.string().regex(/^\d+$/).optional() })
const customer = z.object({ name: z.string(), addresses: z.array(address), joined: z.coerce.date() })
const event = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('joined'), customer }),
  z.object({ kind: z.literal('moved'), to: address.partial() }),
])

const read = <T>(schema: z.ZodType<T>, text: string): T => schema.parse(JSON.parse(text))

export const first = read(event, '{}')
export const name = read(customer.pick({ name: true }).transform((it) => it.name), '{}')
