// A parameter that chooses the branch goes both ways for the compiler, although the branch changes with it.
export type IsText<T> = T extends string ? 'yes' : 'no' // T: bivariant, sound invariant
export type Against<T> = string extends T ? 'yes' : 'no' // T: invariant
export type Branches<C, Y, N> = C extends string ? Y : (value: N) => void // C: bivariant, sound invariant; Y: covariant; N: contravariant
export type Settled<T> = 'a' extends string ? T : (value: T) => void // T: covariant
export type Widened<T> = T extends string ? (string extends T ? string : T) : never // T: covariant, sound invariant

// The type after `extends` mentions the one before it.
export type SelfBound<T> = T extends { readonly parent: T } ? 'yes' : 'no' // T: invariant

// `infer`.
export type Item<T> = T extends readonly (infer E)[] ? E : never // T: bivariant, sound invariant
export type Returned<T> = (() => T) extends () => infer R ? R : never // T: covariant
export type Numeric<T> = T extends `${infer N extends number}` ? N : never // T: bivariant, sound invariant

// Templates.
export type Prefixed<T extends string> = `on${T}` // T: covariant, approximate
export type Shouted<T extends string> = Uppercase<T> // T: covariant

// An enum member has the value that is computed for it.
enum Flag {
  Read = 1 << 1,
  Write = Read * 2,
  Both = Flag.Read | Write,
  Next,
}
export type Computed<T> = [Flag.Both, Flag.Next] extends [6, 7] ? T : never // T: covariant
export type Mistaken<T> = 5 extends Flag.Both ? T : never // T: independent

// Two tuples are the same type if they have the same members, and what follows a spread is no member.
export type Blanks<N, Made extends any[] = []> = N extends Made['length'] ? Made : Blanks<N, [...Made, any]> // N: bivariant, sound invariant; Made: invariant
export type After<N> = N[] extends [...Blanks<N>, 1, ...any[]] ? 'yes' : 'no' // N: bivariant, sound invariant
export type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false // A: invariant; B: invariant
export type Swapped<T> = Same<[...1[], 2], [...2[], 1]> extends true ? T : never // T: covariant
export type Started<T> = Same<[1, ...2[]], [2, ...1[]]> extends true ? T : never // T: independent

// What is inferred from the values of a mapped type is one of them.
export type Valued<T> = { [K in keyof T]: K } extends { [_ in keyof T]: infer U } ? ({} extends U ? never : U) : never // T: invariant

// An `infer` parameter that comes back as an argument.
export type Followed<S, D> = (S extends { to: string } ? (D extends { [K in S['to']]: infer V } ? Followed<V, D> : 1) : 1) | null // S: covariant, sound invariant; D: bivariant, sound invariant

// The compiler does not put the wildcard into a whole template or cased type, and so rules the true branch out.
export type Clash<A extends string, B extends string> = Uppercase<A> extends Uppercase<B> ? 'clash' : unknown // A: independent, sound invariant; B: independent, sound invariant
export type Spelt<A extends string, B extends string> = `a${A}` extends `a${B}` ? 'clash' : unknown // A: independent, sound invariant, approximate; B: independent, sound invariant
export type Inside<T extends string> = { text: Uppercase<T> } extends { text: 'A' } ? T : never // T: independent

// The compiler relates these by their branches, which come to `never` while nothing is inferred. They still choose.
export type Unwrapped<T> = T extends { value: infer V } ? (V extends string ? V : never) : never // T: independent, sound invariant
export interface Holding<T> { readonly content?: T extends { value: infer V } ? (V extends string ? V : never) : never } // T: independent, sound invariant

// This one never takes its false branch.
export type Drained<T> = [T] extends [unknown] ? T : never // T: covariant

// `unknown` fits `Uppercase<any>`, so the true branch is not ruled out.
export type Unbound<T extends string> = OmitThisParameter<(this: Uppercase<T> | 'a') => T> // T: invariant

// A choice still counts where its result is only computed with.
export type ChosenTwice<T> = IsText<T> extends 'yes' ? 1 : 0 // T: bivariant, sound invariant
export type ChosenBound<C, T> = C extends Holding<T & {}> ? 1 : 0 // C: bivariant, sound invariant; T: independent, sound invariant
export type ChosenSize<T> = (T extends string ? [1] : [1, 2] | any[])['length'] // T: independent, sound invariant
export type ChosenText<T> = `is ${IsText<T>}` // T: bivariant, sound invariant, approximate
export type ChosenKeys<T> = keyof (T extends string ? { text: 1 } : { other: 1 }) // T: bivariant, sound invariant

// Whether a condition always holds is asked without constraints, be they only implied.
export interface Adapter<Options extends Record<string, any>> { readonly options: Options } // Options: covariant
export type OptionsOf<A, Model> = A extends Adapter<infer O> ? (string extends keyof O ? object : Model extends keyof O ? O[Model] : object) : object // A: bivariant, sound invariant; Model: covariant, sound invariant
