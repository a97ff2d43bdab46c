import { afterEach, expect, test, vi } from 'vitest';
import { sleepBetweenPolls } from '../dist/runtime/polling.js';

afterEach(() => vi.restoreAllMocks());

test('the event loop sleeps once a turn, only while some work has gone on for long, and is then let go', async () => {
  const turns = [];
  let now = 0;
  vi.spyOn(globalThis, 'setImmediate').mockImplementation((turn) => turns.push(turn));
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const wait = vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  const sleepsInTurn = async () => {
    await Promise.resolve();
    wait.mockClear();
    for (const turn of turns.splice(0)) turn();
    return wait.mock.calls.length;
  };
  const settlers = [];
  sleepBetweenPolls(new Promise((resolve) => settlers.push(resolve)));
  sleepBetweenPolls(new Promise((_, reject) => settlers.push(reject)));
  const [finish, fail] = settlers;

  expect(await sleepsInTurn()).toBe(0);
  now = 1;
  expect(await sleepsInTurn()).toBe(1);
  finish();
  expect(await sleepsInTurn()).toBe(1);
  fail(new Error('lost'));
  expect(await sleepsInTurn()).toBe(0);
  expect(turns).toEqual([]);
});
