/** Repeatable choices for property tests, from a linear congruential generator. */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1)
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * limit)
  }
  return { below, pick: (items) => items[below(items.length)] }
}
