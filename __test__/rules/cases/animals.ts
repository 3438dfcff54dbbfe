// What the other files import.
export class Animal {
  constructor(readonly name: string) {}
}
export class Dog extends Animal {
  bark(): void {}
}
export class Cat extends Animal {
  purr(): void {}
}
export interface Box<T> { readonly item: T }
export interface Sink<T> { readonly put: (item: T) => void }
export interface Queue<T> { add(item: T): void; take(): T }

export declare const dog: Dog
export declare const cat: Cat
export declare const dogs: Dog[]
export declare function walk(dog: Dog): void
export declare function feed(animal: Animal): void
export function adopt(animals: Animal[]): void { animals.push(new Cat('Tom')) }
