import type { Backend } from '@omnifft/core';
import { sharedWisdom } from '@omnifft/core/internal';
import { basicWasm } from '@omnifft/wasm/internal';
import type { CheckedOptions } from '../selection/options.js';
import { registeredBackends } from '../selection/registry.js';
import { Blocking } from './blocking.js';
import type { PlannableCall } from './call.js';
import { chirpRunner } from './chirp-runner.js';
import type { PreparedCall } from './prepared-call.js';
import { sharedRunner } from './shared-runner.js';
import type { Runner } from './unchecked-plan.js';

/**
 * Finds a way to run a call on code that calls of other sizes share: whole on `wasm`'s shared kernels, if its arrays have
 * at most `mostSharedBytes`, or else in blocks. The choice depends on the call alone and not on earlier calls, so that
 * equal calls give equal bits.
 */
export function quickRoute(
  call: PlannableCall,
  { problem, bytes, key }: PreparedCall,
  checked: CheckedOptions,
  mostSharedBytes: number,
): Runner | Blocking | undefined {
  const backend = quickBackend(checked);
  if (!backend || call.recurs || sharedWisdom.recall(problem, checked.options).length > 0) return undefined;
  const { kind } = problem.arithmetic;
  const mayShare = backend === basicWasm && bytes <= mostSharedBytes && (kind === 'f32' || kind === 'f64');
  const sum = mayShare ? call.sumOf?.(problem) : undefined;
  const byChirp = sum && chirpRunner(sum, problem);
  if (byChirp) return byChirp;

  const { blockBytes } = backend.capabilities;
  const blocks = blockBytes ? call.blocksOf?.(call.spec, problem, call.problemOf) : undefined;
  const blocking = blocks && new Blocking(blocks, problem.arithmetic, blockBytes as number, key.controls);
  if (blocking && (blocks.recurs || !blocking.isOneBlock)) return blocking;
  return (mayShare ? sharedRunner(problem, call.isBlock) : undefined) ?? blocking;
}

/**
 * Under 'auto' this is `wasm`, which no built-in backend can beat on one short run. It is undefined if the caller has asked
 * for something that only ordinary planning heeds.
 */
function quickBackend({ isAutomatic, candidates, options, team }: CheckedOptions): Backend | undefined {
  if (team || options.memoryLimit !== undefined) return undefined;
  const backend = isAutomatic ? basicWasm : candidates[0];
  if (isAutomatic && registeredBackends().length > 0) return undefined;
  return backend !== basicWasm || opensAtOnce(backend) ? backend : undefined;
}

/** Ordinary planning will meet any failure too, and then work round it or report it. */
function opensAtOnce(backend: Backend): boolean {
  try {
    const device = backend.open();
    if (device instanceof Promise) device.catch(() => {});
    return !(device instanceof Promise);
  } catch {
    return false;
  }
}
