import type { CallTimes } from './records.js';

/**
 * Makes an asynchronous call, and finds the longest gap between the ticks of a 1 ms timer while it is pending. The
 * first gap starts when the call returns its promise and the last ends with the result, so work that is done in
 * microtasks, and never lets the timer tick at all, is counted in full.
 */
export async function watchEventLoop<Result>(call: () => Promise<Result>): Promise<[Result, CallTimes]> {
  const began = performance.now();
  const pending = call();
  const returned = performance.now();
  let lastTick = returned;
  let longest = 0;
  const tick = (): void => {
    const now = performance.now();
    longest = Math.max(longest, now - lastTick);
    lastTick = now;
  };
  // The timer must not keep the process alive for a promise that nothing will ever settle.
  const timer = setInterval(tick, 1).unref();
  try {
    const result = await pending;
    tick();
    return [
      result,
      {
        returnSeconds: (returned - began) / 1000,
        stallSeconds: longest / 1000,
        totalSeconds: (lastTick - began) / 1000,
      },
    ];
  } finally {
    clearInterval(timer);
  }
}
