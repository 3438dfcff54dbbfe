// Runs asynchronous tasks one at a time, in order. A task that fails does not stop the later ones.

export class Queue {
  #last: Promise<unknown> = Promise.resolve()

  run<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.#last.then(task)
    this.#last = result.catch(() => undefined)
    return result
  }
}
