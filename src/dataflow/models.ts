// What the standard library does with the values that it is given, written as the simplest code that moves them in the
// same way. This file is never run. It is embedded in the addon, and analysed in place of the library, which has no
// function bodies.
//
// A class stands for the library's interface of that name, and for its read-only form. A function stands for a global
// function or constructor. `list[each]` is any element. `list[test]` is an element that a callback has picked. A
// promise is the value that it resolves to. A map holds a pair for each key. `[...[item]]` is a list with `item` at any
// position. `invoke(f, self, ...rest)` calls `f` with `self` as its `this`, and `copy(to, from)` copies all properties.
// A name that ends in `$N` is used for calls with N arguments.

class Array {
  push(...items) { this[each] = items[each] }
  unshift(...items) { this[each] = items[each] }
  splice(start, count, ...items) { this[each] = items[each]; return [...this] }
  fill(item) { this[each] = item; return this }
  at() { return this[each] }
  pop() { return this[each] }
  shift() { return this[each] }
  slice() { return [...this] }
  values() { return [...this] }
  toReversed() { return [...this] }
  reverse() { return this }
  flat() { return [...this, ...this[each]] }
  concat(...more) { return [...this, ...more[each], ...more] }
  with(index, item) { return [...this, item] }
  entries() { return [...[[0, this[each]]]] }
  sort(compare) { compare(this[each], this[each]); return this }
  toSorted(compare) { compare(this[each], this[each]); return [...this] }
  forEach(visit) { visit(this[each], 0, this) }
  some(test) { test(this[each], 0, this) }
  every(test) { test(this[each], 0, this) }
  findIndex(test) { test(this[each], 0, this) }
  findLastIndex(test) { test(this[each], 0, this) }
  find(test) { test(this[each], 0, this); return this[test] }
  findLast(test) { test(this[each], 0, this); return this[test] }
  filter(test) { test(this[each], 0, this); return [...[this[test]]] }
  map(visit) { return [...[visit(this[each], 0, this)]] }
  flatMap(visit) { const made = visit(this[each], 0, this); return [...made, made] }
  reduce(add, sum = this[each]) { while (each) sum = add(sum, this[each], 0, this); return sum }
  reduceRight(add, sum = this[each]) { while (each) sum = add(sum, this[each], 0, this); return sum }
  includes() {}
  indexOf() {}
  lastIndexOf() {}
  join() {}
  keys() {}
}

class Set {
  add(item) { this[each] = item; return this }
  values() { return [...this] }
  keys() { return [...this] }
  forEach(visit) { visit(this[each], this[each], this) }
  has() {}
  delete() {}
  clear() {}
}

class Map {
  set(key, value) { this[key] = [key, value]; return this }
  getOrInsert(key, value) { this[key] = [key, value]; return this[key][1] }
  get(key) { return this[key][1] }
  keys() { return [...[this[each][0]]] }
  values() { return [...[this[each][1]]] }
  entries() { return [...this] }
  forEach(visit) { visit(this[each][1], this[each][0], this) }
  has() {}
  delete() {}
  clear() {}
}

class Iterator {
  next() { return { value: this[each] } }
}

class WeakRef {
  deref() { return this[each] }
}

class Promise {
  then(fulfilled, rejected) { return each ? fulfilled(this) : rejected(each) }
  catch(rejected) { return each ? this : rejected(each) }
  finally(settled) { settled(); return this }
}

class Function {
  call(self, ...rest) { return invoke(this, self, ...rest) }
  apply(self, rest) { return invoke(this, self, ...rest) }
  bind$1(self) { return (...rest) => invoke(this, self, ...rest) }
  bind$2(self, first) { return (...rest) => invoke(this, self, first, ...rest) }
  bind$3(self, first, second) { return (...rest) => invoke(this, self, first, second, ...rest) }
}

class ArrayConstructor {
  from$1(items) { return [...items] }
  from$2(items, visit) { return [...[visit(items[each], 0)]] }
  of(...items) { return [...items] }
  isArray() {}
}

class ObjectConstructor {
  assign(target, ...sources) { copy(target, sources[each]); return target }
  freeze(value) { return value }
  seal(value) { return value }
  values(holder) { return [...holder] }
  entries(holder) { return [...[['', holder[each]]]] }
  fromEntries(pairs) { return [...[pairs[each][1]]] }
  keys() {}
  is() {}
  hasOwn() {}
}

class PromiseConstructor {
  resolve(value) { return value }
  all(promises) { return promises }
  race(promises) { return promises[each] }
  any(promises) { return promises[each] }
  allSettled(promises) { return [...[{ value: promises[each] }]] }
}

class JSON {
  stringify() {}
}

class Console {
  log() {}
  debug() {}
  info() {}
  warn() {}
  error() {}
}

namespace globals {
  function Set(items) { return [...items] }
  function WeakSet(items) { return [...items] }
  function Map(pairs) { return [...pairs] }
  function WeakMap(pairs) { return [...pairs] }
  function WeakRef(target) { return [...[target]] }
  function Promise(start) { let result; start((value) => { result = value }, () => {}); return result }
  function setTimeout(run, delay, ...rest) { run(...rest) }
  function setInterval(run, delay, ...rest) { run(...rest) }
  function setImmediate(run, ...rest) { run(...rest) }
  function queueMicrotask(run) { run() }
  function structuredClone() {}
  function String() {}
  function Boolean() {}
}

// A JSX element whose tag is a class, which is given as `this`.
function renderClass(props) { const made = new this(props); made.props = props; return made.render() }
