import { assign, createActor, fromPromise, setup, type ActorRefFrom, type AnyStateMachine } from 'xstate'

const checkout = setup({
  types: { context: {} as { items: string[] }, events: {} as { type: 'add'; item: string } | { type: 'pay' } },
  actors: { charge: fromPromise(async ({ input }: { input: { count: number } }) => input.count > 0) },
  guards: { hasItems: ({ context }) => context.items.length > 0 },
}).createMachine({
  context: { items: [] },
  initial: 'shopping',
  states: {
    shopping: {
      on: {
        add: { actions: assign({ items: ({ context, event }) => [...context.items, event.item] }) },
        pay: { guard: 'hasItems', target: 'paying' },
      },
    },
    paying: { invoke: { src: 'charge', input: ({ context }) => ({ count: context.items.length }), onDone: 'paid' } },
    paid: { type: 'final' },
  },
})

export const machines: AnyStateMachine[] = [checkout]
export const actor: ActorRefFrom<typeof checkout> = createActor(checkout).start()
