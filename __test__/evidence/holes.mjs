// Ways to break a widened value. `own` declares a value, and `wide` is the type that it is widened to. `give` hands it
// `bad`, after which it or `use` throws a TypeError. With `good` nothing throws. `spare` is a value of the wide type.
export const SHARED = `
export class Shape { sides = 0 }
export class Circle extends Shape { area() { return 3 } }
export class Square extends Shape {}
export abstract class Component<P> { constructor(readonly props: P) {} abstract render(): null }
export function h(tag: any, attributes: object, children?: unknown): null {
  const props = children ? { ...attributes, children } : attributes
  return tag.prototype instanceof Component ? new tag(props).render() : tag(props)
}
declare global {
  namespace JSX {
    type Element = null
    interface ElementChildrenAttribute { children: {} }
    interface ElementAttributesProperty { props: {} }
  }
}
export interface Slot<T> { read(): T; write(value: T): void }
export function slot<T>(held: T): Slot<T> { return { read: () => held, write(value) { held = value } } }
export class Stack<T> { items: T[] = []; add(item: T) { this.items.push(item); return this } all() { return this.items } }
export class Painter { paint(shape: Shape): unknown { return shape.sides } }
export class Frame { content: Shape = new Shape() }
export class Dial { #level = 0; get level(): number { return this.#level } set level(next: number) { this.#level = Number(next.toFixed()) } }
`

const shapes = { bad: 'new Square()', good: 'new Circle()' }
const list = { ...shapes, wide: 'Shape[]', own: '[new Circle()]', spare: '[]', use: 'own.map((it) => it.area())' }
const label = {
  wide: '{ label?: string | null }',
  own: "{ label: 'a' }",
  spare: '{}',
  bad: 'null',
  good: "'b'",
  use: 'own.label.trim()',
}

export const HOLES = {
  splice: { ...list, give: (v, it) => `${v}.splice(0, 0, ${it})` },
  fill: { ...list, give: (v, it) => `${v}.fill(${it})` },
  'a spread argument': { ...list, give: (v, it) => `${v}.push(...[${it}])` },
  'a computed index': { ...list, give: (v, it) => `${v}[${v}.length] = ${it}` },
  'a tuple': {
    ...list,
    wide: '[Shape, Shape]',
    own: '[new Circle(), new Circle()] as [Circle, Circle]',
    spare: '[new Shape(), new Shape()]',
    give: (v, it) => `${v}[1] = ${it}`,
  },
  'a set': {
    ...shapes,
    wide: 'Set<Shape>',
    own: 'new Set<Circle>()',
    spare: 'new Set()',
    give: (v, it) => `${v}.add(${it})`,
    use: 'own.forEach((it) => it.area())',
  },
  'a record': {
    ...shapes,
    wide: 'Record<string, Shape>',
    own: '{} as Record<string, Circle>',
    spare: '{}',
    give: (v, it) => `${v}[String(1)] = ${it}`,
    use: 'Object.values(own).forEach((it) => it.area())',
  },
  'a list in a map': {
    ...shapes,
    wide: 'ReadonlyMap<string, Shape[]>',
    own: "new Map([['a', [new Circle()]]])",
    spare: 'new Map()',
    give: (v, it) => `${v}.get('a')?.push(${it})`,
    use: "own.get('a')!.map((it) => it.area())",
  },
  'a property of each element': {
    ...label,
    wide: 'readonly { label: string | null }[]',
    own: "[{ label: 'a' }]",
    spare: '[]',
    give: (v, it) => `${v}.forEach((item) => { item.label = ${it} })`,
    use: 'own[0].label.trim()',
  },
  'a logical assignment': { ...label, give: (v, it) => `${v}.label &&= ${it}` },
  'Object.assign': { ...label, give: (v, it) => `Object.assign(${v}, { label: ${it} })` },
  delete: { ...label, give: (v, it) => (it === label.bad ? `delete ${v}.label` : `${v}.label = ${it}`) },
  'a literal that lacks a property': {
    wide: '{ point: { x: number } }',
    own: "{ point: { x: 0, name: '' } }",
    spare: '{ point: { x: 0 } }',
    bad: '{ x: 1 }',
    good: "{ x: 1, name: '' }",
    give: (v, it) => `{ const point = ${it}; ${v}.point = point }`,
    use: 'own.point.name.trim()',
  },
  'a setter': {
    wide: '{ level: number | null }',
    own: 'new Dial()',
    spare: '{ level: 0 }',
    bad: 'null',
    good: '1',
    give: (v, it) => `${v}.level = ${it}`,
    use: '',
  },
  'a container behind an interface': {
    ...shapes,
    wide: 'Slot<Shape>',
    own: 'slot(new Circle())',
    spare: 'slot(new Shape())',
    give: (v, it) => `${v}.write(${it})`,
    use: 'own.read().area()',
  },
  'a class that holds a list': {
    ...shapes,
    wide: 'Stack<Shape>',
    own: 'new Stack<Circle>()',
    spare: 'new Stack()',
    give: (v, it) => `${v}.add(${it})`,
    use: 'own.items.map((it) => it.area())',
  },
  'a list that a method gives': {
    ...shapes,
    wide: 'Stack<Shape>',
    own: 'new Stack<Circle>()',
    spare: 'new Stack()',
    give: (v, it) => `${v}.all().push(${it})`,
    use: 'own.items.map((it) => it.area())',
  },
  'an override': {
    ...shapes,
    wide: 'Painter',
    own: 'new (class extends Painter { override paint(circle: Circle) { return circle.area() } })()',
    spare: 'new Painter()',
    give: (v, it) => `${v}.paint(${it})`,
    use: '',
  },
  'a required parameter': {
    wide: '{ pad(width?: number): unknown }',
    own: '{ pad: (width: number) => width.toFixed() }',
    spare: '{ pad() {} }',
    bad: '',
    good: '1',
    give: (v, it) => `${v}.pad(${it})`,
    use: '',
  },
  'a function type from a method': {
    ...shapes,
    wide: "Painter['paint']",
    own: '(circle: Circle) => circle.area()',
    spare: '() => 0',
    give: (v, it) => `${v}(${it})`,
    use: '',
  },
  'a narrowed field': {
    ...shapes,
    wide: 'Frame',
    own: 'new (class extends Frame { override content: Circle = new Circle() })()',
    spare: 'new Frame()',
    give: (v, it) => `${v}.content = ${it}`,
    use: 'own.content.area()',
  },
}
