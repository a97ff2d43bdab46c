const ballast: ArrayBuffer[] = [];

/**
 * Allocates a buffer and drops it, so that this thread soon collects its garbage. V8 does not count shared memory when
 * it decides whether to collect, so it would keep any number of dead WebAssembly memories. It does count an ordinary
 * buffer, even one whose pages are never touched.
 */
export function promptGarbageCollection(bytes: number): void {
  ballast.push(new ArrayBuffer(bytes));
  ballast.pop();
}
