// What tests, assignments and calls leave of a type.
import { Cat, Dog, flag, known, unsure } from './support'

type Shape = { kind: 'circle'; radius: number } | { kind: 'square'; side: string }
declare function isCircle(kind: string): kind is 'circle'
declare function isAbsent(value: unknown): value is null | undefined

export function constructed(pet: Dog | Cat) {
  if (pet.constructor === Dog) known([pet])
}

declare const Even: { new (): Cat; [Symbol.hasInstance](value: unknown): value is Dog }
export function custom(pet: Dog | Cat) {
  if (pet instanceof Even) known([pet])
}

export const paired: (...all: ['size', number] | ['name', string]) => void = (kind, value) => {
  if (kind === 'size') known([value])
}

class Base { fail(): never { throw new Error() } }
export class Heir extends Base {
  run(id: string | undefined) {
    if (!id) super.fail()
    known([id])
  }
}

export function eitherFails(log: Base | { fail: () => void }, id: string | undefined) {
  if (!id) log.fail()
  known([id])
}

export function queried(name: string | undefined) {
  if (!name) return
  type Name = typeof name
  known([null! as Name])
  known([new Set<typeof name>()])
}

export function generic<T extends Shape>(shape: T) {
  if (shape.kind === 'circle') {
    known([shape])
    known([shape.radius])
    const { radius } = shape
    known([radius])
  }
}

export function open<T>(value: T | 0, other: unknown) {
  if (value === 0) known([value])
  if (!isAbsent(other)) known([other])
}

enum Key { Name = 'name' }
export function indexed(pet: { name?: string }, list: (string | undefined)[], at: number) {
  if (pet[Key.Name]) known([pet[Key.Name]])
  if (list[at]) known([list[at]])
  let moving = 0
  if (list[moving++] && list[moving]) known([list[moving]])
}

export function chained(box: { shape?: Shape } | undefined, shape: Shape) {
  if (!box?.shape) known([box?.shape])
  if (isCircle(shape.kind)) known([shape])
}

export function onTheSpot() {
  let pet: Dog | undefined
  ;(() => { pet = new Dog() })()
  known([pet])
}

export function defaults<Many extends boolean>(size: number | undefined = 1, props: { many?: Many }) {
  const { many = false } = props
  known([size])
  known([many])
  if (flag) size = undefined
  known([size])
}

export function late(name: string | undefined) {
  if (flag) {
    name = 'a'
    return () => known([name])
  }
}

export function unfollowed(loose: any, pet: Dog, table: { a: 1 } | undefined, props: { size?: never }) {
  if (typeof loose.name === 'string') known([[loose.name, 1] as const])
  if (!pet.bark) known([pet.bark])
  for (const _ in table) known([table])
  if (props.size) known([[props.size, 1] as const])
}

export function fallbacks(found: { size: 1 } | void, own: boolean | undefined, shared?: boolean) {
  known([found?.size])
  if (!(own ?? true)) known([own])
  if (!(own ?? shared ?? true)) known([own])
}

export function stored<T extends 'a' | 'b'>(value: T, make: () => T, slot?: 'a' | 'b' | 'c') {
  slot = value
  known([slot])
  slot = make()
  unsure([slot])
}

export function later(name: string | undefined, page?: { tags?: { first: 1 } }) {
  name = 'set'
  void (async () => known([name]))()
  known([page?.tags!.first])
}

declare function exit(): never
known([async () => { try { new Dog() } finally { exit() } }])

export function picked(host: Pick<{ fail: () => never }, 'fail'>, name?: string) {
  if (!name) host.fail()
  unsure([name])
}

declare const NOTHING: unique symbol
export function held<R>(value: R | undefined) {
  if (value !== undefined && value !== NOTHING) known([value])
}
