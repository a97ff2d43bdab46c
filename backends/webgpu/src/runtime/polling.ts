declare function setImmediate(callback: () => void): unknown;

/** Work that ends sooner than this is never slept on, because a sleep would be much of its time. */
const EAGER_MS = 0.5;
const SLEEP_MS = 0.05;

/** When each piece of unsettled work began, oldest first. */
const startTimes = new Map<Promise<unknown>, number>();
let isLooping = false;

/**
 * Dawn for Node polls in every turn of the event loop while it has a promise pending, and so takes a whole core from a
 * software driver. This puts a short sleep into each turn until `work` settles.
 */
export function sleepBetweenPolls(work: Promise<unknown>): void {
  if (typeof SharedArrayBuffer === 'undefined') return;
  startTimes.set(work, performance.now());
  const forget = (): boolean => startTimes.delete(work);
  work.then(forget, forget);
  if (isLooping) return;
  isLooping = true;
  const neverNotified = new Int32Array(new SharedArrayBuffer(4));
  const turn = (): void => {
    const [oldest] = startTimes.values();
    isLooping = oldest !== undefined;
    if (!isLooping) return;
    if (performance.now() - oldest > EAGER_MS) Atomics.wait(neverNotified, 0, 0, SLEEP_MS);
    setImmediate(turn);
  };
  setImmediate(turn);
}
