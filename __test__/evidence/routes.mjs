// Ways for a value to travel. Each gives a module whose `run` brings its argument to `then(name)`, which is a
// statement. `Wide` is the type under which the value travels.
const run = (body, modifier = '') => `export ${modifier}function run(v: Wide) { ${body} }`

export const ROUTES = {
  'a conditional and a default': (then) => `
    function take(given: Wide | undefined, { spare = given }: { spare?: Wide | undefined } = {}) { if (spare) {${then('spare')}} }
    ${run('take(Date.now() > 0 ? v : undefined)')}`,
  'try and finally': (then) =>
    run(`let kept: Wide | undefined
      try { kept = v; throw new Error() } catch { void 0 } finally { if (kept) {${then('kept')}} }`),
  'the next turn of a loop': (then) =>
    run(`let last: Wide | undefined
      for (let turn = 0; turn < 2; turn++) { if (last) {${then('last')}} last = v }`),
  'a switch that falls through': (then) =>
    run(`let kept: Wide | undefined
      switch (Math.sign(Date.now())) { case 1: kept = v; case 2: if (kept) {${then('kept')}} }`),
  'rest and spread arguments': (then) => `
    function last(count: number, value: Wide) {${then('value')}}
    function forward(...all: [number, Wide]) { last(...all) }
    ${run('forward(1, v)')}`,
  'a tuple': (then) => `
    const pair = (value: Wide): [string, Wide] => ['', value]
    ${run(`const [, second] = pair(v);${then('second')}`)}`,
  'the rest of an object': (then) => `
    function apply({ id, ...others }: { id: number; deep: { value: Wide } }) {${then('others.deep.value')}}
    ${run('apply({ id: 1, deep: { value: v } })')}`,
  'mutual recursion that returns it': (then) => `
    function even(value: Wide, n: number): Wide { return n === 0 ? value : odd(value, n - 1) }
    function odd(value: Wide, n: number): Wide { return even(value, n - 1) }
    ${run(`const back = even(v, 4);${then('back')}`)}`,
  'overloads and a namespace': (then) => `
    namespace Tools {
      export function apply(value: Wide): void
      export function apply(value: Wide, times: number): void
      export function apply(value: Wide, times?: number) {${then('value')}}
    }
    ${run('Tools.apply(v)')}`,
  currying: (then) => `
    const staged = (label: string) => (value: Wide) => (times: number) => {${then('value')}}
    ${run("staged('')(v)(1)")}`,
  composition: (then) => `
    const compose = <A, B, C>(first: (it: A) => B, second: (it: B) => C) => (it: A) => second(first(it))
    const both = compose((value: Wide) => ({ value }), ({ value }) => {${then('value')}})
    ${run('both(v)')}`,
  'an immediately invoked function': (then) => run(`(function (value: Wide) {${then('value')}})(v)`),
  'call, apply and bind': (then) => `
    function inner(this: { tag: string }, count: number, value: Wide) {${then('value')}}
    function middle(value: Wide) { inner.bind({ tag: '' }, 1)(value) }
    function outer(value: Wide) { middle.apply(undefined, [value]) }
    ${run('outer.call(undefined, v)')}`,
  'a tagged template': (then) => `
    function tag(texts: TemplateStringsArray, ...values: Wide[]) {${then('values[0]')}}
    ${run('tag`a${v}b`')}`,
  'a store that closures share': (then) => `
    function cell<T>() { let held: T | undefined; return { set(value: T) { held = value }, get: () => held } }
    ${run(`const box = cell<Wide>(); box.set(v); const got = box.get(); if (got) {${then('got')}}`)}`,
  'a method of a literal': (then) => `
    const job = { target: undefined as Wide | undefined, aim(value: Wide) { this.target = value; return this },
      fire() { if (this.target) {${then('this.target')}} } }
    ${run('job.aim(v).fire()')}`,
  'a getter of a literal': (then) => run(`const view = { get current() { return v } };${then('view.current')}`),
  'a setter': (then) => `
    class Panel { set model(value: Wide) {${then('value')}} }
    ${run('new Panel().model = v')}`,
  'a field that is set later': (then) => `
    class Task { target?: Wide; start = () => { if (this.target) {${then('this.target')}} } }
    ${run('const task = new Task(); task.target = v; const { start } = task; start()')}`,
  'a static field': (then) => `
    class Registry { static last: Wide | undefined; static flush() { if (Registry.last) {${then('Registry.last')}} }
      static keep(value: Wide) { this.last = value } }
    ${run('Registry.keep(v); Registry.flush()')}`,
  'a template method': (then) => `
    abstract class Step { constructor(protected readonly target: Wide) {} start() { this.work(this.target) } protected abstract work(value: Wide): void }
    class Middle extends Step { protected work(value: Wide) { void value } }
    class Last extends Middle { protected override work(value: Wide) { super.work(value);${then('value')}} }
    ${run('const step: Step = new Last(v); step.start()')}`,
  'a call of super': (then) => `
    class Base { constructor(readonly label: string, readonly target: Wide) {} work(value: Wide) {${then('value')}} }
    class Heir extends Base { constructor(target: Wide) { super('', target) } go() { super.work(this.target) } }
    ${run('new Heir(v).go()')}`,
  'a mixin': (then) => `
    class Root { name = '' }
    const withWork = <B extends new (...all: any[]) => object>(base: B) => class extends base { work(value: Wide) {${then('value')}} }
    class Worker extends withWork(Root) {}
    ${run('new Worker().work(v)')}`,
  'a builder': (then) => `
    class Builder { #parts: { value: Wide }[] = []; add(value: Wide) { this.#parts.push({ value }); return this }
      build() { return this.#parts.map((part) => part.value) } }
    ${run(`for (const each of new Builder().add(v).build()) {${then('each')}}`)}`,
  'a context that is filled afterwards': (then) => `
    interface Context { value?: Wide }
    class Service { constructor(private context: Context) {} work() { const { value } = this.context; if (value) {${then('value')}} } }
    ${run('const context: Context = {}; const service = new Service(context); context.value = v; service.work()')}`,
  'an out parameter': (then) => `
    function collect(into: { found: Wide[] }, value: Wide) { const { found } = into; found.push(value) }
    ${run(`const result = { found: [] as Wide[] }; collect(result, v);${then('result.found[0]')}`)}`,
  'a linked list': (then) => `
    interface Link { value: Wide | null; next: Link | null }
    ${run(`const head: Link = { value: null, next: { value: v, next: null } }
      for (let at: Link | null = head; at; at = at.next) if (at.value) {${then('at.value')}}`)}`,
  'a queue': (then) => `
    const waiting: Wide[] = []
    function drain() { let next; while ((next = waiting.shift())) {${then('next')}} }
    ${run('waiting.unshift(v); drain()')}`,
  'a chain of array methods': (then) =>
    run(
      `[v].concat([]).filter(Boolean).map((value) => ({ value })).slice(0).reverse().forEach(({ value }) => {${then('value')}})`,
    ),
  reduce: (then) => run(`const all = [v].reduce<Wide[]>((sum, value) => [...sum, value], []);${then('all[0]')}`),
  'a map': (then) => `
    const byId = new Map<number, Wide>()
    let count = 0
    function visit(id: number) { const found = byId.get(id); if (found) {${then('found')}} }
    ${run('const id = ++count; byId.set(id, v); visit(id)')}`,
  'the entries of a map': (then) => run(`for (const [, value] of new Map([['a', v]])) {${then('value')}}`),
  'a set': (then) => `
    const members = new Set<Wide>()
    ${run(`members.add(v); Array.from(members).forEach((member) => {${then('member')}})`)}`,
  'a weak map': (then) => `
    const extras = new WeakMap<object, Wide>()
    class Node { attach(value: Wide) { extras.set(this, value) } work() { const extra = extras.get(this)!;${then('extra')}} }
    ${run('const node = new Node(); node.attach(v); node.work()')}`,
  'a record': (then) => `
    const table: Record<string, Wide> = {}
    function enter(name: string, value: Wide) { table[name] = value }
    ${run(`enter('a', v); for (const value of Object.values(table)) {${then('value')}}`)}`,
  'Object.assign': (then) => run(`const merged = Object.assign({ size: 1 }, { value: v });${then('merged.value')}`),
  'a table of functions': (then) => `
    const actions = { skip(value: Wide) { void value }, work(value: Wide) {${then('value')}} }
    function perform(name: keyof typeof actions, value: Wide) { actions[name](value) }
    ${run("perform('work', v)")}`,
  'an emitter': (then) => `
    class Emitter<T> {
      private listeners = new Map<string, ((value: T) => void)[]>()
      on(name: string, listener: (value: T) => void) {
        if (!this.listeners.has(name)) this.listeners.set(name, [])
        this.listeners.get(name)!.push(listener)
      }
      emit(name: string, value: T) { this.listeners.get(name)?.forEach((listener) => listener(value)) }
    }
    const events = new Emitter<Wide>()
    events.on('change', (value) => {${then('value')}})
    ${run("events.emit('change', v)")}`,
  subscribers: (then) => `
    const subscribers = new Set<(value: Wide) => void>()
    function subscribe(it: (value: Wide) => void) { subscribers.add(it) }
    subscribe((value) => {${then('value')}})
    ${run('for (const each of subscribers) each(v)')}`,
  middleware: (then) => `
    type Layer = (context: { value: Wide }, next: () => void) => void
    const layers: Layer[] = [(context, next) => next(), ({ value }) => {${then('value')}}]
    function dispatch(at: number, context: { value: Wide }) { layers[at]?.(context, () => dispatch(at + 1, context)) }
    ${run('dispatch(0, { value: v })')}`,
  'a reducer': (then) => `
    type Action = { type: 'set'; value: Wide } | { type: 'reset' }
    function reduce(action: Action) { switch (action.type) { case 'set': {${then('action.value')}} } }
    ${run("reduce({ type: 'set', value: v })")}`,
  'a visitor': (then) => `
    interface Visitor { leaf(it: Leaf): void }
    class Leaf { constructor(readonly value: Wide) {} accept(visitor: Visitor) { visitor.leaf(this) } }
    ${run(`new Leaf(v).accept({ leaf(it) {${then('it.value')}} })`)}`,
  'a factory of implementations': (then) => `
    interface Strategy { apply(value: Wide): void }
    class Idle implements Strategy { apply() {} }
    class Busy implements Strategy { apply(value: Wide) {${then('value')}} }
    function choose(isBusy: boolean): Strategy { return isBusy ? new Busy() : new Idle() }
    class Runner { private strategy = choose(true); go(value: Wide) { this.strategy.apply(value) } }
    ${run('new Runner().go(v)')}`,
  'a lazy singleton': (then) => `
    class Session { value?: Wide }
    let only: Session | undefined
    const session = () => (only ??= new Session())
    function finish() { const { value } = session(); if (value) {${then('value')}} }
    ${run('session().value = v; finish()')}`,
  'a generator': (then) => `
    function* inner(value: Wide) { yield value }
    function* outer(value: Wide) { yield* inner(value) }
    ${run(`for (const each of outer(v)) {${then('each')}}`)}`,
  'an iterable class': (then) => `
    class Bag { constructor(private items: Wide[]) {} *[Symbol.iterator](): Generator<Wide> { yield* this.items } }
    ${run(`for (const each of new Bag([v])) {${then('each')}}`)}`,
  'an asynchronous generator': (then) => `
    async function* stream(value: Wide) { yield value }
    ${run(`for await (const each of stream(v)) {${then('each')}}`, 'async ')}`,
  'a chain of promises': (then) =>
    run(`Promise.resolve(v).then((value) => ({ value })).then(({ value }) => {${then('value')}})`),
  'a promise that is resolved later': (then) =>
    run(
      `const [, value] = await Promise.all([1, new Promise<Wide>((resolve) => queueMicrotask(() => resolve(v)))]);${then('value')}`,
      'async ',
    ),
  'a timer': (then) => `
    function work(value: Wide) {${then('value')}}
    ${run('setTimeout(work, 0, v)')}`,
  'a function as a child': (then) => `
    function Provider({ value, children }: { value: Wide; children: (value: Wide) => null }) { return children(value) }
    function Wrapper(props: { value: Wide }) { return <Provider {...props}>{(value) => {${then('value')}return null }}</Provider> }
    ${run('void <Wrapper value={v} />')}`,
  'a class component': (then) => `
    class View extends Component<{ value: Wide }> { render() {${then('this.props.value')};return null } }
    ${run('void <View value={v} />')}`,
}
