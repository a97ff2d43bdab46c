import { asTooLarge } from './errors.js';

/**
 * A generator that yields each value that might be a promise, and is resumed with the result. The same planning code
 * can then be run by either `finishSync` or `finishAsync`. A long computation also yields nothing every so often, which
 * is where `finishInSlices` may give the event loop a turn.
 */
export type Coroutine<Result> = Generator<unknown, Result, unknown>;

/** The coroutine's form of `await`, written `yield* wait(value)`. */
export function* wait<Value>(value: Value | Promise<Value>): Coroutine<Value> {
  return (yield value) as Value;
}

/** Calls `work` on consecutive ranges from 0 to `count`, each short enough to take about a millisecond at most. */
export function* inRanges(count: number, work: (first: number, end: number) => void, size = 4096): Coroutine<void> {
  for (let first = 0; first < count; first += size) yield work(first, Math.min(count, first + size));
}

/** Wraps a coroutine so that it fails with `TOO_LARGE` if the engine runs out of memory. */
export function* catchingOutOfMemory<Result>(steps: Coroutine<Result>): Coroutine<Result> {
  try {
    return yield* steps;
  } catch (error) {
    throw asTooLarge(error);
  }
}

/** Runs a coroutine to its end, awaiting each value that it yields. */
export async function finishAsync<Result>(work: Coroutine<Result>): Promise<Result> {
  const steps = catchingOutOfMemory(work);
  let step = steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (error) => steps.throw(error),
    );
  }
  return step.value;
}

/** Runs a coroutine to its end without waiting. The coroutine must not yield a promise. */
export function finishSync<Result>(work: Coroutine<Result>): Result {
  const steps = catchingOutOfMemory(work);
  let step = steps.next();
  while (!step.done) step = steps.next(step.value);
  return step.value;
}
