// Texts that the compiler accepts, chosen where a parser for JavaScript is likely to be stricter. One to a line,
// in which `¶` stands for a line end and `´` for a backtick.

const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.replaceAll('¶', '\n').replaceAll('´', '`'))

export const FORMS = {
  'a.ts': lines(String.raw`
var await = 1; function f(await: number) { return await }
declare function await(x: number): void; await(1)
function f() { var await = 1; return await + 1 }
const a = await Promise.resolve(1); for await (const b of [a]) {} export {}
type await = 1; let a: await
var async: any; async = 1; for (async.x of []) {}
var type: any, of: any, declare: any, abstract: any; type¶of¶declare¶abstract
var as: any, satisfies: any; as as any; satisfies satisfies any
var using: any; using¶using[0]; for (using in {}) {}
{ using a = null, b = null } async function f() { await using c = null; for (await using d of []) {} for (using e of []) {} }
class A { get¶a() { return 1 } set = 1; static¶b = 1; async¶c() {} declare¶d = 1; readonly¶e = 1; accessor¶f = 1 }
class A { get?: 1; set!: 1; async<T>() {} declare!: 1; readonly?: 1; abstract() {} accessor() {} override() {} }
class A { get<T>() {} set<T>() {} static<T>() {} public<T>() {} private?: 1; protected!: 1 }
class A { static static() {} static async *[Symbol.iterator]() {} static get get() { return 1 } static accessor #a = 1 }
class A { 'constructor'(a: 1); 'constructor'(a: 1) {} }
class A { static constructor() {} }
class A { ['constructor'] = 1; 1n = 1; 0x10 = 2 }
class A { get¶*a() {} }
class A { static [key: string]: any; static readonly [key: number]: any; readonly [key: symbol]: any }
class A { a?(): void; b?<T>(): void; [Symbol.iterator]?(): void; 'c'?: 1; async d?() {} *e?() {} }
class A { declare readonly a: 1; private declare b: 1; declare private c: 1; declare static d: 1; static declare e: 1; readonly declare f: 1 }
abstract class A { abstract accessor a: 1; abstract get b(): 1; abstract set b(v); protected abstract readonly c: 1; abstract d?(): 1 }
class B { a = 1 } class A extends B { constructor(override a: 1, public readonly b?: 1, ...c: 1[]) { super() } }
class A { constructor(readonly: 1, override?: 1, declare = 1, readonly async = 2) {} }
class A { static { var a = 1 } static {} #a = 1; m() { return #a in this } }
class A { set a(v: 1,) {} set b({ c }: any) {} set d(v = 1) {} }
const a = { set a(v: 1,) {}, get<T>() {}, set<T>() {}, async<T>() {}, async *b<T>() {}, get: 1 as 1 }
class A { m(this: this, ...[a, b]: [1, 2]) {} n(...{ length }: 1[]) {} }
class A<in out T, const U, const in V, in const W> { a?: [T, U]; b?: (v: V, w: W) => 1 }
interface A<out> { a: out } interface B<out out> { a: out } interface C<in out out> { a: out } type D<in out> = { a: 1 }
const A = class<in out T> {}, B = class implements Object {}, C = class<T,> extends Array<T> {}
class A extends (class {} as new () => {}) {} class B extends Array<1>¶{} class C extends null {}
declare const f: <T>(a: T) => new <U>() => {}; class A extends f<1>(1)<2> implements Object, Object {}
declare const f: any; class A extends f!.b {} class B extends f?.b {} class C extends f´´ {}
interface A { get: 1; set?: 1; new?: 1; readonly: 1; delete(): 1; 'new'(): 1; readonly readonly2: 1 }
interface A { get(): 1; set<T>(): 1; new: 1; readonly?(): 1; get a(): 1, set a(v: 1), get [Symbol.toStringTag](): '' }
interface A { readonly¶c: 1 }
interface A { get get(): 1; set set(v); get 1(): 1; get 'a'(): 1; readonly new: 1; readonly get: 1 }
interface A { set a({ b }: any); set c([d]: any,) }
interface A { a: 1¶<T>(): 1¶(): 2¶[key: string]: any¶new (): 1 }
interface A { a: Object¶<T>(): 1 } interface B { a: typeof Object¶<T>(): 1 }
interface A { a: 1¶extends: 1¶is: 1¶m(a: any): a¶is2: 1 } type a = 1
interface A { m(): this¶is(a: 1): 1¶p(): asserts this is 1 }
type asserts = 1; interface A { m(): asserts¶a: 1 }
interface A { public: 1; private(): 1; static?: 1; in: 1; class: 1; function(): 1; 1.5: 1; async(): 1 }
type A = { [a in 'a']: 1; }; type B = { [a in 'a'] }; type C = { +readonly [a in 'a' as a]-?: 1 }; type D = { [a in 'a']? }
type A = { [readonly in 'a']: 1 }; type B = { [as in 'a' as as]: as }; type C = { [keyof: string]: 1 }
type A = [a: 1, b?: 2, ...c: 3[]]; type B = [1, b: 2]; type C = [new: 1, function?: 2]; type D = [...1[], 2,]; type E = [readonly: 1, this: 1]
type A<T> = [(T extends 1 ? 2 : 3)?, (() => 1)?]
type A<T> = T extends [infer U extends 1 ? 1 : 2] ? 1 : T extends (infer U extends 1) ? 1 : T extends infer U extends 1 ? U : 0
type A<T> = T extends { [K in infer U extends keyof T]: 1 } ? U : T extends (() => infer R extends 1) ? R : 0
type A<T> = T extends (a: any) => a is infer U ? U : T extends abstract new () => infer R ? R : 0
type A = | 1; type B = & 1; type C = | & 1; type D = -1 | -1n | 1_0 | 0b1 | .5 | - 1; type E = | (() => 1)
type A = (a) => 1; type B = ({ a }) => 1; type C = ([a]) => 1; type D = (...a) => 1; type E = (a?) => 1; type F = (this) => 1
type A = ({ a: { b }, c: [d], ...e }: any, [, f, ...g]: any) => 1; type B = ({ 'a': b, 1: c, ['d']: e }) => 1
type A = <const T,>(a: T,) => 1; type B = new <const T>() => 1; type C = Array<<T>() => T>; type D = abstract new <T>() => 1
declare function f<T>(): any; f<<T>() => T>(); new Array<<T>() => T>();
let a: Array<Array<1>>= [], b: Array<1>= []; type C<T = Array<1>>= T; function f<T extends Array<Array<1>>>() {}
type abstract = 1; type A = abstract; type type = 1; type of = type; type async = of; type declare = 1; type from = 1; type get = 1
namespace string { export type A = 1 } let a: string.A; namespace any.b { export type C = 1 } let b: any.b.C
namespace a { export type b = 1 } declare const c: { default: 1; class: { new: 1 } }; type D = typeof c.class.new | typeof c.default
type A = typeof undefined | typeof globalThis.Array<1> | (typeof Array)['prototype']; function f() { let a: typeof arguments }
type intrinsic2 = 1; type A = (1)[]; type B = readonly (readonly 1[])[]; type C = keyof keyof 1[]; type D = ´a$´ | ´\´´
enum A { 'a-b' = 1, ['c'] = 2, [´d´] = 3, default, new, } const enum B {} declare const enum C { a }
declare namespace a.default.class { const b: 1 }
namespace a { export import b = a; export declare const c: 1; export abstract class D {} export async function e() {} }
namespace module {} namespace namespace {} namespace global {} namespace declare.type {} namespace async {}
export {}; declare global { var a: 1 } declare module 'a' { global { var b: 1 } }
import type from './b'; import type type2, {} from './b'
import type from from './b'
import type, { A } from './b'
import type = require('./b')
import type A = require('./b'); export import B = require('./b'); export import type C = require('./b')
import { type } from './b'; import { type as } from './b'; import { type A as B, type default as C } from './b'
import { type as as } from './b'
import { type as as as } from './b'
import { 'a-b' as a, type 'a-b' as b } from './b'; export { a as 'c d', type b as 'e' }; export * as 'f' from './b'
export type * from './b'; export type * as a from './b'; export type { A } from './b'; export * as default from './b'; export type {}
import defer * as a from './b'; import defer from './b'
import source from './b'
import type { A } from './b' with { 'resolution-mode': 'import' }; type B = import('./b', { with: { 'resolution-mode': 'import' } }).A
type B = import('./b', { with: { 'resolution-mode': 'require', }, }).A; type C = typeof import('./b', { with: {'resolution-mode': 'import'} })
import('./b', {},); import.meta.url; import.defer('./b')
export default abstract class<T> { abstract a: T }
export default interface A {} export default function A(): void; export default function A() {}
export default async function f(): Promise<void>; export default async function f() {}
var abstract: any; export default abstract
var async: any; export default async¶function f() {}
export default <T>(a: T) => a
export default enumerate; function enumerate() {}
declare const d: any; @d export default class {} @d() @d.a.b @(d[0]) abstract class A {} export @d abstract class B {}
declare const d: any; export default @d abstract class {}
declare const d: any; @d! class A { @d!.a m() {} @d<1>() n() {} @d ['a'] = 1; @d static accessor b = 1; @d *c() {} } const B = @d class {}
declare const a: any; const b = a ? (c): 1 => c : 2, d = a ? (a) : e => e, f = a ? (g, h) => (g) : (i): 1 => i
declare const a: any; const b = a ? async (c): Promise<1> => c : 2, d = a ? (a) ? (a) : (a) : (a), e = a ? <T>(a: T): T => a : 1
declare const a: any; switch (a) { case a ? (a) : a: break }
declare const a: any; a < a > a; a < (a >> a); a < a || a > (a); a<a>a; if (a < a || a >= a) {} a << a > a
declare const f: <T>() => T; f<1>; f<1>?.(); (f<1>).name; const a = f<1>¶let b = [f<1>, f<1> as any, f<1> ?? 1, f?.<1>()]
declare const a: any; a!!; a! = 1; a!++; (a as any) = 1; (<any>a)++; [a as any, a!] = []; ({ b: a as any } = { b: 1 }); (a satisfies any) = 1
declare const a: any; for ((a as any) of []) {} for (a! in {}) {} a?.b!.c; a?.[0]!(); new a!(); a!´´; delete a!.b
declare const a: any; a as any as 1 < 2; a as 1 > 2; a as number >= 2; a as any >> 1; a as number / 2; a as any ? 1 : 2; <const>['a']; <any>/a/
declare const a: any; (-a) ** 2; (<any>a) ** 2; a! ** 2; a as any ** 2; a ?? (a || a); a as any ?? a
const f = async <T,>(a?: T, { b }: any = {}, ...c: T[]): Promise<void> => {}, g = (a?, b?) => 1, h = (a): a is 1 => true, i = (): (() => 1) => () => 1
function f(a?: 1, { b }?: any, [c]?: any): void; function f() {} declare function g(...a: any[],): void
let a!: 1, b!: 2; try {} catch (e: unknown) {} try {} catch ({ message }: any) {} try {} catch {}
function* f() { yield¶yield* []; yield /a/; const a = yield <1>1 }
a: b: for (;;) { continue a } type: for (;;) { break type } do ; while (0) 1
const a = /[/]\/(?<a>.)\k<a>/dgimsy, b = /[\p{L}--[a-z]]/v, c = /(?i:a)/, d = 1..toString(), e = '\u{10FFFF}\ud800\0', f = String.raw´\u\x\01´
var \u0061b = 1, \u{62}c = 2, ゛ = 3, ℮a = 1, 𐐀 = 1, a‌b = 1; interface \u0041<T> { a: T }
let a = 1, b = 2; a-->b; a<!--b
function f() { return new.target } if (1) { type A = 1; interface B {} enum C {} abstract class D {} }
switch (1) { case 1: type A = 1; interface B {} default: enum C {} }
function f(this: 1): asserts this {} function g(a: any): asserts a is 1 {} function h(this: any): this is 1 { return true }
var undefined2: undefined, object: object, unique: any, keyof: any, infer: any, is: any, out: any, global: any; global¶{}
declare var a: 1, b: 2; declare let c; declare const d = 1, e = -1n; declare function f(); declare abstract class G { constructor(); a; b() }
for (var a = ('a' in {}) ? 1 : 2; ; ) {} for (var of of []) {} for (let of in {}) {} for (let b: 1 = 1 as 1; ; ) {}
class A { static?(): void; declare?<T>(): void; accessor?(): void; static accessor?(): void }
var module: any, namespace: any; module¶namespace¶module
var type: any, readonly: any; type in {}; const a = (readonly as number)
export {}; function f(await: 1) { return await } type A = (await: 1) => { [await in 'a']: 1 }
interface A { m(asserts: any): asserts is 1 } namespace as { export type B = 1 } type C = as.B
declare const a: any; type A = typeof a.void
type A = import('./b', { assert: { 'resolution-mode': 'import' } }).A
type A = 1¶[1].length; let b: A¶[1].length
let a: new () => 1, b: (new () => 1)[], c: () => () => 1, d: typeof import('./b'), e: import('./b').A[], f: void[]
`),
  'a.d.ts': lines(String.raw`
export const a: 1; export function f(): 1; export class A { m(); get a(); set a(v); private constructor(); #private; static b }
export default function (): 1; export default function <T>(a: T): 1
export default class<T> { a: T }
declare const a: 1; export = a; export as namespace b
declare module 'a'; declare module 'b'¶declare module 'c' { export default 1; } declare module '*.d' { const a: 1; export = a }
declare module 'a' { import b = require('b'); import * as c from 'b'; export * from 'b'; export { b, c as default } } declare module 'b' {}
declare namespace a { const b: 1; export { b as delete, b as default }; function await(): 1; let yield: 1, let2: 1 }
declare function f(package: 1, interface: 1, static: 1, yield: 1, await: 1, arguments: 1, eval: 1, private: 1, let: 1): 1
export declare function f(package: 1, interface: 1, public: 1, implements: 1, await: 1, protected?: 1): 1
export interface A { m(package: 1, static: 1, private: 1, await: 1, yield: 1): 1; n: (public: 1, await: 1) => 1; new (private: 1): 1 }
export declare class A { constructor(private: 1, public?: 1); m(static: 1, await: 1, protected: 1): 1 }
declare var static: 1, package: 1, public: 1; declare function eval(): 1; declare namespace private {} declare const await: 1
export declare const await: 1; export declare namespace a { const await: 1; type A = typeof await }
export declare function await(): 1; export { await as b }
declare namespace a { var static: 1; interface package {} class implements {} enum private {} type public = 1; let b: public | package }
export declare class A { accessor a: 1; static accessor b; readonly c = 1; static readonly d: unique symbol; get e(): 1 }
export declare enum A { a = 1 << 2, b = 'b'.length } export declare const b = A.a, c = ´c´
`),
  'a.tsx': lines(String.raw`
const a = <T,>(a: T) => a, b = <T extends 1>(a: T) => a, c = <const T,>(a: T) => a, d = <T = 1,>(a: T) => a, e = async <T,>() => 1
declare const A: any; <A<1> a="\" b='"' c-d:e={1} {...A} f=<A/> g />; <A.b.c></A.b.c>; <></>; <a:b></a:b>; <a-b />
declare const A: any; <A>it's {/* a */} "b" // c¶ &amp; &#1; &#x110000; &nope; {...[]} ´ \ </A>; <A extends />; <A extends="1">a</A>
declare const A: any; function f(this: any) { return <this.a></this.a> } <A /* a */ b // c¶ />;
declare const a: any; a ? <a /> : <a></a>; a < a; (a as Array<1>) ; let b: <T>(a: T) => T; interface C { <T>(a: T): T } <a b="¶" />
`),
}
