import type { Signal } from './aborts.js';
import type { Coroutine } from './coroutine.js';
import { asTooLarge } from './errors.js';
import { milliseconds, pause, pauseForTurn } from './host.js';

/** How long all the work that goes in slices may hold the event loop in one turn. It leaves a page half of each frame. */
const TURN_MS = 8;

/** How many computations are in progress. Each gets a slice in every turn, so they divide the turn's time. */
let computations = 0;

/**
 * Runs a generator to its end without holding up the event loop. The generator yields at least every millisecond or so,
 * and the event loop gets a turn before the first slice of work and then every few milliseconds. A promise that the
 * generator yields is awaited. If the signal aborts, its reason is thrown into the generator, which can then clean up.
 */
export async function finishInSlices<Result>(steps: Coroutine<Result>, signal?: Signal): Promise<Result> {
  computations++;
  try {
    let deadline = -Infinity;
    for (let value: unknown; ; ) {
      let step: IteratorResult<unknown, Result> | undefined;
      try {
        if (typeof (value as Promise<unknown> | undefined)?.then === 'function') value = await value;
        if (milliseconds() >= deadline) {
          await (deadline === -Infinity ? pauseForTurn() : pause());
          deadline = milliseconds() + TURN_MS / computations;
        }
        signal?.throwIfAborted();
      } catch (error) {
        step = steps.throw(error);
      }
      step ??= steps.next(value);
      if (step.done) return step.value;
      value = step.value;
    }
  } catch (error) {
    throw signal?.aborted ? error : asTooLarge(error);
  } finally {
    computations--;
  }
}
