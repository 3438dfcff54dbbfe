// A widened value that is written to or fed, in the same body or in a callee.
import { adopt, Animal, Cat, cat, Dog, dog, dogs, type Queue } from './animals'

export interface Draft { owner: string | null; note?: string }
export interface Signed { owner: string; note: string }
declare const signed: Signed
declare const signedList: Signed[]
declare const dogQueue: Queue<Dog>
declare const dogsByName: Map<string, Dog>
declare const dogSet: Set<Dog>
declare const dogRecord: Record<string, Dog>
declare const home: { readonly pets: Dog[]; readonly spare?: Dog[] }

adopt(dogs) // harm
adopt(home.pets) // harm
if (home.spare) adopt(home.spare) // harm
adopt([...dogs])
adopt(dogs.slice())
adopt([dog])
adopt(dogs as Animal[])

function first(animals: Animal[]): void { animals[0] = cat }
function front(animals?: Animal[]): void { animals?.unshift(cat) }
function insert(animals: Animal[]): void { animals.splice(0, 0, cat) }
function merge(animals: Animal[]): void { animals.push(...[cat]) }
const viaArrow = (animals: Animal[]): void => { animals.fill(cat) }
const viaType: (animals: Animal[]) => void = (animals) => { animals.push(cat) }
function viaAlias(animals: Animal[]): void { const same = animals; same.push(cat) }
function viaClosure(animals: Animal[]): void { [1].forEach(() => animals.push(cat)) }
function viaPattern({ pets }: { readonly pets: Animal[] }): void { pets.push(cat) }
first(dogs) // harm
front(dogs) // harm
insert(dogs) // harm
merge(dogs) // harm
viaArrow(dogs) // harm
viaType(dogs) // harm
viaAlias(dogs) // harm
viaClosure(dogs) // harm
viaPattern(home) // harm
viaPattern({ pets: dogs }) // harm
viaPattern({ pets: [dog] })

function register(map: Map<string, Animal>): void { map.set('Tom', cat) }
function enrol(set: Set<Animal>): void { set.add(cat) }
function file(record: Record<string, Animal>, key: string): void { record[key] = cat }
function enqueue(queue: Queue<Animal>): void { queue.add(cat) }
function erase(draft: Draft): void { delete draft.note }
function releaseAll(drafts: readonly Draft[]): void { for (const draft of drafts) draft.owner = null }
function releaseEach(drafts: readonly Draft[]): void { drafts.forEach((draft) => { draft.owner = null }) }
register(dogsByName) // harm
enrol(dogSet) // harm
file(dogRecord, 'Tom') // harm
enqueue(dogQueue) // harm
erase(signed) // harm
releaseAll(signedList) // harm
releaseEach(signedList) // harm
releaseAll([signed]) // harm
erase({ ...signed })

// What is written fits, or came from the value itself.
function addDog(animals: Animal[]): void { animals.push(new Dog('Rex')) }
function rotate(animals: Animal[]): void { animals.push(animals.shift()!) }
function swap(animals: Animal[]): void { const kept = animals[0]; animals[0] = animals[1]; animals[1] = kept }
function rename(draft: Draft): void { draft.owner = 'Ann' }
function search(animals: Animal[]): boolean { return animals.includes(cat) }
function names(animals: Animal[]): string[] { return animals.map((animal) => animal.name) }
function total(animals: Animal[]): number { let sum = 0; for (const { name } of animals) sum += name.length; return sum }
function peek(queue: Queue<Animal>): string { return queue.take().name }
declare function show(animals: readonly Animal[]): void
function handOn(animals: Animal[]): void { show(animals) }
addDog(dogs)
rotate(dogs)
swap(dogs)
rename(signed)
search(dogs)
names(dogs)
total(dogs)
peek(dogQueue)
handOn(dogs)

// What matters of a parameter is the argument.
function append(animals: Animal[], animal: Animal): void { animals.push(animal) }
function appendAll(animals: Animal[], ...more: Animal[]): void { animals.push(...more) }
function copy(to: Draft, from: Draft): void { to.owner = from.owner }
declare const draft: Draft
append(dogs, cat) // harm
append(dogs, dog)
appendAll(dogs, dog, cat) // harm
copy(signed, draft) // harm
copy(signed, signed)

// The value is replaced, tested, handed on or given back.
declare function areCats(animals: Animal[]): animals is Cat[]
function onCopy(animals: Animal[]): void { animals = [...animals]; animals.push(cat) }
function guarded(animals: Animal[]): void { if (areCats(animals)) animals.push(cat) }
function indirect(animals: Animal[]): void { adopt(animals) }
function keep(animals: Animal[]): Animal[] { return animals }
function untyped(list: any[]): void { list.push(1) }
onCopy(dogs)
guarded(dogs) // widening
indirect(dogs) // harm
export const kept = keep(dogs) // widening
untyped(dogs)

export function local(): void {
  const written: Animal[] = dogs // harm
  written.push(cat)
  const passed: Animal[] = dogs // harm
  adopt(passed)
  let assigned: Animal[] = []
  assigned = dogs // harm
  assigned.push(cat)
  let replaced: Animal[] = dogs // widening
  replaced = []
  replaced.push(cat)
  const fed: Queue<Animal> = dogQueue // harm
  fed.add(cat)
  const inside: { list: Animal[] } = { list: dogs } // harm
  inside.list.push(cat)
  const view: readonly Animal[] = dogs
  void view
}

export function literals(circles: { kind: 'circle'; size: number }[]): void {
  const same: { kind: string; size: number }[] = circles // widening
  same.push({ kind: 'circle', size: 1 })
  const other: { kind: string; size: number }[] = circles // harm
  other.push({ kind: 'square', size: 1 })
}

export class Shelter {
  private animals: Animal[] = []
  private dogs: Dog[] = []
  take(more: Dog[]): void {
    this.animals = more // harm
    this.animals.push(cat)
  }
  admit(animals: Animal[]): void { animals.push(cat) }
  mix(): void { this.admit(this.dogs) } // harm
  all(): Animal[] { return this.dogs } // widening
  own(): Dog[] { return this.dogs }
  built(): Animal[] { const list: Dog[] = [dog]; return list }
}
adopt(new Shelter().own()) // harm

function patch(draft: Draft): void { Object.assign(draft, { owner: null }) }
function distinct(animals: Animal[]): number { return new Set(animals).size + Array.from(animals).length }
function report(animals: Animal[]): string { return `${total(animals)} ${JSON.stringify(animals)}` }
function label(draft: Draft): string { return draft.owner ?? draft.note?.trim() ?? Object.keys(draft).join() }
function indexed(animals: Animal[]): Animal | undefined {
  for (let at = 0; at < animals.length; at++) if (animals[at].name) return animals[at]
}
patch(signed) // harm
distinct(dogs)
report(dogs)
label(signed)
indexed(dogs)

export function others(
  dial: { get level(): number; set level(next: number) },
  exact: { feed(lines: number): void },
  pair: [Dog, Dog],
  nested: { readonly inner: Signed },
): void {
  const loose: { get level(): number; set level(next: number | null) } = dial // harm
  loose.level = null
  const lax: { feed(lines?: number): void } = exact // harm
  lax.feed()
  const two: [Animal, Animal] = pair // harm
  two[1] = cat
  const outer: { readonly inner: Draft } = nested // harm
  outer.inner.owner = null
  const optional: { owner?: string } = signed // harm
  optional.owner = undefined
  const anything: unknown[] = dogs // harm
  anything.push('text')
}

export class Pound<T> {
  constructor(readonly items: T[], extra: T) { items.push(extra) }
}
export const pound = new Pound<Animal>(dogs, cat) // harm
export function generic<A extends Animal>(own: A[]): void {
  const wide: Animal[] = own // harm
  wide.push(cat)
}
