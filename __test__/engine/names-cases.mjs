// Small projects. A line `[name]` starts a file, and the text before the first is main.ts. Each alias there whose name
// starts with `_` comes to a union of literals, or to nothing that can be found.

export const CASES = {
  'named imports and exports': `
    import { A, B as C, type D, 'a-b' as E, default as F, v, Local, Gone } from './b'
    type _a = A | C | D | E | F | typeof v
    type _local = Local
    type _gone = Gone
    [b.ts]
    export type A = 1; type B = 2; type Local = 3; type Four = 4; type Five = 5; type Six = 6; export const v = 7
    export { B, type Four as D, Five as 'a-b', Six as default }`,
  'default exports': `
    import B from './b'; import C from './c'; import d from './d'; import E, { F } from './e'; import g from './g'
    import H from './h'; import type I from './i'
    type _a = keyof B | keyof C | typeof d | E.Inner | keyof E | F | ReturnType<typeof g> | H.A | keyof I
    [b.ts]
    export default interface B { b: 1 }
    export default interface B { b2: 1 }
    [c.ts]
    export default class { c = 1 }
    [d.ts]
    export default 'd' as const
    [e.ts]
    class E { e = 1 }; namespace E { export type Inner = 'inner' }; export default E; export type F = 'f'
    [g.d.ts]
    export default function (): 'g'
    [h.ts]
    import * as all from './inner'; export default all
    [i.ts]
    export { default } from './b'
    [inner.ts]
    export type A = 'a'`,
  'a default function or class that merges with a default interface': `
    import B from './b'; import C from './c'
    type _b = keyof B | ReturnType<typeof B>
    type _c = keyof C
    [b.ts]
    export default function B() { return 1 as const }
    export default interface B { b: 1 }
    [c.ts]
    export default class C { c = 1 }
    export default interface C { d: 1 }`,
  'star exports': `
    import { A, B, inner, Shadowed } from './b'; import * as all from './b'; import Default from './b'
    type _a = A | B | inner.A | Shadowed | all.inner.B | typeof all.v | keyof typeof all
    type _default = Default
    [b.ts]
    export * from './c'; export type * from './d'; export * as inner from './c'; export type Shadowed = 'own'
    [c.ts]
    export * from './b'; export * from './d'; export type A = 1; export type Shadowed = 0; export const v = 3
    export default interface Hidden {}
    [d.ts]
    export type B = 2`,
  'a type and a value of one name': `
    import { A } from './b'; import { B } from './b'; import { C } from './b'; const B = 'local value'
    type _a = A | typeof A | B | typeof B | C | typeof C
    [b.ts]
    import { C } from './c'
    export type A = 1; export const A = 2; export type B = 3; const C = 5; export { C }
    [c.ts]
    export type C = 4`,
  'an exported declaration beside an import of its name': `
    import { A } from './b'
    type _a = A | typeof A
    [b.ts]
    export { A } from './c'; export type A = 1
    [c.ts]
    export const A = 2`,
  'export = of a class, a namespace and a function': `
    import B = require('./b'); import C = require('./c'); import * as D from './c'; import E from './b'
    import { Inner, v } from './c'
    type _a = keyof B | B.Inner | C.Inner | D.Inner | keyof E | E.Inner | Inner | typeof v | ReturnType<typeof C>
    type _import = keyof import('./b') | import('./c').Inner | typeof import('./c').v
    [b.d.ts]
    declare class B { b: 1 }
    declare namespace B { type Inner = 'in b' }
    export = B
    [c.d.ts]
    export = c
    declare function c(): 'result'
    declare namespace c { type Inner = 'in c'; const v: 'v' }`,
  'export = of a value, a qualified name and another module': `
    import b = require('./b'); import C = require('./c'); import { Inner } from './d'
    import E from './e'
    type _a = typeof b.p | keyof C | Inner | E.Inner
    [b.d.ts]
    declare const b: { p: 'p' }; export = b
    [c.d.ts]
    declare namespace n { interface C { c: 1 } namespace C { type Inner = 'inner' } }
    export = n.C
    [d.d.ts]
    import c = require('./c'); export = c
    [e.d.ts]
    import * as d from './d'; export = d`,
  'import types': `
    type _a = import('./b').A | import('./b').n.G<2> | typeof import('./b').v | keyof import('./b').default
    type _b = (typeof import('./b'))['v'] | keyof typeof import('./b') | \`\${import('./b').E.a}\`
    type _gone = import('./b').Gone
    type _module = import('./gone').A
    [b.ts]
    export type A = 1; export namespace n { export type G<T> = T }; export const v = 3; export default class { d = 1 }
    export enum E { a = 'a' }`,
  'import aliases': `
    import * as b from './b'; import n = b.n; import A = n.m.A; import v = n.v
    namespace o { export import m = n.m }
    type _a = A | typeof v | o.m.A | b.again.A
    [b.ts]
    export namespace n { export const v = 2; export namespace m { export type A = 1 } }
    export import again = n.m`,
  'what a declaration file exports without saying so': `
    import { A, Imported } from './b'; import { B } from './c'; import { C, n } from './d'
    type _a = A | n.A
    type _imported = Imported
    type _listed = B
    type _default = C
    type _inner = n.m.B
    [b.d.ts]
    import { Z as Imported } from './c'; export type Z = 0; type A = 1
    [c.d.ts]
    export type Z = 0; type B = 2; export {}
    [d.d.ts]
    type C = 3; export default class {}
    export namespace n { type A = 4; namespace m { type B = 5; export {} } }`,
  namespaces: `
    namespace a.b { export type A = 1; type Hidden = 2; export type H = Hidden }
    namespace a { export namespace b { type Hidden = 3; export type B = A | Hidden }; export type C = b.B }
    declare namespace c { type D = 4; namespace d { const v: 5 } }
    type _a = a.b.H | a.C | c.D | typeof c.d.v
    type _hidden = a.b.Hidden`,
  'a name with another meaning nearer by': `
    type A = 1; const B = 2; namespace C { export type A = 3 }
    namespace n { export const A = 0; export type B = 0; type C = 0; export type All = A | typeof B | C.A }
    namespace n { export type B2 = A }
    namespace m { export type A = 4 }
    namespace m { const A = 0; export type Other = A }
    type _a = n.All | n.B2
    type _other = m.Other`,
  'a namespace without values hides no value': `
    const a = 1; namespace n { namespace a { export type A = 0 }; export type B = typeof a }
    namespace types { export namespace only { export type A = 1 }; export const v = 1 }
    type _a = n.B
    type _keys = keyof typeof types`,
  'merged declarations': `
    interface A { a: 1 } interface A { b: 1 } class A { c = 1 } namespace A { export const d = 'd'; export type E = 'e' }
    enum B { a = 'x' } enum B { b = 'y' } namespace B { export const c = 'z' }
    function f() {} namespace f { export const g = 'g' }
    interface G<T> { a: T } interface G<T> { b: [T] }
    type _a = keyof A | typeof A.d | A.E | \`\${B}\` | typeof B.c | typeof f.g | G<1>['a'] | G<2>['b'][0]
    type _keys = keyof typeof B | keyof typeof f | keyof typeof A`,
  'scripts share their declarations': `
    type _a = keyof A | n.B | n.C | typeof v | typeof globalThis.v | globalThis.n.B | keyof globalThis.A
    type _module = Own
    [b.ts]
    interface A { b: 1 } namespace n { export type B = 1 } var v: 3
    [c.d.ts]
    interface A { c: 1 } declare namespace n { type C = B | 2 }
    [d.ts]
    export {}; type Own = 4`,
  'the properties of globalThis': `
    type Has<K extends string> = K extends unknown ? (typeof globalThis extends Record<K, unknown> ? K : never) : never
    type _own = Has<'v' | 'l' | 'c' | 'f' | 'C' | 'E' | 'I' | 'values' | 'types' | 'added' | 'missing' | 'globalThis'>
    type _library = Has<'Array' | 'parseInt' | 'Intl' | 'ReadonlyArray' | 'Map' | 'onmessage'>
    type _inferred = typeof globalThis extends { v: infer V; added: infer A } ? V | A : never
    type _keys = Extract<keyof typeof globalThis, 'NaN' | 'v' | 'l'>
    [b.d.ts]
    declare var v: 1; declare let l: 2; declare const c: 3; declare function f(): void
    declare class C {} declare enum E { a } interface I {}
    declare namespace values { const a: 1 } declare namespace types { type A = 1 }
    [c.ts]
    export {}; declare global { var added: 4 }`,
  'global augmentation': `
    export {}; declare global { interface A { main: 1 } interface Array<T> { mine: T } }
    type _a = keyof A | Array<1>['mine'] | 2[]['mine'] | n.B | typeof v | A['b']
    [b.ts]
    type Local = 3; export {}
    declare global { interface A { b: Local } namespace n { type B = 4 } var v: 5 }
    [c.d.ts]
    declare module 'c' { global { interface A { c: 1 } } }`,
  'module augmentation': `
    import { A, Added, n, C, E, Passed, Renamed } from './b'; import D from './b'
    declare module './b' {
      interface A { more: Own } type Added = 'added'; namespace n { interface I { j: 1 } } interface C { d: 1 }
      enum E { b = 'y' } interface Passed { q: 1 } interface Renamed { s: 1 } export default interface D { e: 1 }
    }
    type _a = keyof A | A['more'] | Added | keyof n.I | keyof C | \`\${E}\`
    type _passed = keyof Passed | keyof import('./c').Passed
    type _renamed = keyof Renamed | keyof import('./c').Original
    type _default = keyof D
    [b.ts]
    export interface A { a: 1 } export type Own = 'own'; export namespace n { export interface I { i: 1 } }
    export class C { c = 1 } export enum E { a = 'x' } export default interface D { f: 1 }
    export * from './c'; export { Original as Renamed } from './c'
    [c.ts]
    export interface Passed { p: 1 } export interface Original { r: 1 }`,
  'two augmentations of one new name': `
    import { A, n } from './b'
    declare module './b' { interface A { a: 1 } interface A { b: 1 } namespace n { interface I { i: 1 } } }
    type _a = keyof A | keyof n.I
    [b.ts]
    export {}
    [c.ts]
    export {}; declare module './b' { interface A { c: 1 } namespace n { interface I { j: 1 } } }`,
  'a re-exported name that an augmentation adds to is in scope in the others': `
    import { Added } from './b'
    declare module './b' { interface Added { listed: Listed; passed: Passed } }
    type _a = keyof Added['listed'] | keyof Added['passed']
    [b.ts]
    export interface Added {} export { Listed } from './c'; export * from './d'
    [c.ts]
    export interface Listed { l: 1 }
    [d.ts]
    export interface Passed { p: 1 }
    [e.ts]
    export {}; declare module './b' { interface Listed { m: 1 } interface Passed { q: 1 } }`,
  'globals and ambient modules of installed files merge with the others': `
    /// <reference types="a" />
    import { I, J } from 'x'
    declare module 'x' { interface I { main: 1 } }
    type _a = keyof G | keyof I | J | typeof second | N.T | Inner | 1[]['mine'] | typeof globalThis.first
    type _missing = Private
    [z.d.ts]
    interface G { own: 1 } declare module 'x' { interface I { own: 1 } }
    [node_modules/a/index.d.ts]
    /// <reference path="b.d.ts" />
    /// <reference path="c.d.ts" />
    interface G { a: 1 } declare var first: 'first', second: 'second'; interface Array<T> { mine: T }
    declare module 'x' { interface I { a: 1 } export * from 'y' }
    [node_modules/a/b.d.ts]
    declare module 'y' { type J = 'j'; type K = 'k'; global { type Inner = K } }
    [node_modules/a/c.d.ts]
    export type Private = 1; declare global { interface G { c: 1 } namespace N { type T = 't' } }`,
  'augmentation of export =': `
    import b = require('b'); import { I } from 'b'
    declare module 'b' { interface I { more: 1 } interface Added { added: J } namespace n { interface K { l: 1 } } }
    type _a = keyof b.I | keyof I | b.Added['added'] | keyof b.n.K | b.Keys
    [node_modules/b/index.d.ts]
    export = b; declare function b(): void
    declare namespace b { interface I { i: 1 } type J = 'j'; namespace n { interface K { k: 1 } } type Keys = keyof I }`,
  'augmentation of a namespace that an augmentation has looked into': `
    import { n } from './b'; import './c'
    declare module './b' { namespace n { interface I { more: 1 } } }
    type _a = keyof n.I
    [b.d.ts]
    export namespace n { interface I { i: 1 } }
    [c.d.ts]
    import { n } from './b'; export = n
    [a.ts]
    export {}; declare module './c' { interface I {} }`,
  'ambient modules': `
    import { A, B, I } from 'a'; import c = require('c'); import { A as D } from 'node:a'; import css from './x.css'
    import long from 'long/x.css'
    declare module 'a' { interface I { main: 1 } }
    type _a = A | B | keyof I | c.A | D | typeof css | typeof long
    [b.d.ts]
    declare module 'a' { type A = 1; interface I { b: 1 } }
    declare module 'c' { import a = require('a'); export = a }
    declare module 'node:a' { export * from 'a' }
    declare module '*.css' { const it: 'css'; export default it }
    declare module 'long/*' { const it: 'long'; export default it }
    [c.d.ts]
    declare module 'a' { type B = A | 2; interface I { c: 1 } }`,
  'an ambient module that augments another': `
    import { I } from 'a'
    type _a = keyof I
    [b.d.ts]
    declare module 'b' { import 'a'; module 'a' { interface I { b: 1 } } }
    [node_modules/a/index.d.ts]
    export interface I { a: 1 }`,
  'an ambient module that uses a package': `
    import { A } from 'a'
    type _a = A
    [b.d.ts]
    declare module 'a' { import { B } from 'b'; export type A = B | import('b').C }
    [node_modules/b/index.d.ts]
    export type B = 1; export type C = 2`,
  'a module that is also a global': `
    type _a = B.A | C.A | keyof C
    [b.d.ts]
    export type A = 1; export as namespace B
    [c.d.ts]
    export = c; export as namespace C; declare class c { c: 1 } declare namespace c { type A = 2 }`,
  'a global namespace that a module exports': `
    import { I } from './b'; import b from './b'
    declare module './b' { interface I { main: 1 } }
    declare global { namespace G { interface I { global: 1 } } }
    type _a = keyof I | keyof b.I | keyof G.I
    [b.d.ts]
    export = G; declare global { namespace G { interface I { b: 1 } } }`,
  'a default import of a module without one': `
    import b from './b'; import * as c from './c'; import { default as d } from './c'
    type _a = b.A | d.A
    type _member = c.default.A
    [b.d.ts]
    export type A = 1
    [c.d.ts]
    declare function c(): void; declare namespace c { type A = 2 } export = c`,
  'enums and their members': `
    import { E } from './b'; import * as b from './b'
    type _a = \`\${E.a | b.E.b | typeof E.c | (typeof E)['d']}\` | keyof typeof E
    type _gone = E.gone
    [b.ts]
    export enum E { a, b = -2, c, d = 'd' }`,
  'type parameters and local names': `
    type T = 1; type U = 2; namespace V { export type A = 3 }
    type F<T, V> = T | V.A; type G<A> = A extends [infer U] ? U : U; type H = { [T in 'k']: T }['k']
    function f() { type T = 4; return 0 as unknown as T }
    declare class C<T> { static s: U; a: T }
    type _a = F<5, 0> | G<[6]> | G<0> | H | ReturnType<typeof f> | typeof C.s | C<7>['a']`,
  'a library name that a module hides': `
    export {}; interface Promise<T> { own: T } type Partial<T> = 'partial'; namespace Intl { export type A = 1 }
    type _a = keyof Promise<1> | Partial<1> | Intl.A | keyof globalThis.Partial<{ a: 1 }>`,
  'exports of variables': `
    import * as b from './b'
    type _a = keyof typeof b | typeof b.a | typeof b.e
    [b.ts]
    export const a = 1, { b, c: [d] } = { b: 1, c: [1] }; export declare let e: 2; export var f = 1; { var g = 1 }`,
}
