import type { Backend, Costs, Device } from '@omnifft/core/backend';
import { type PlanRequest, settingsOf } from '@omnifft/core/internal';
import type { Work } from './work.js';

export type FullCosts = Required<Costs>;

/** The costs of `js`. A backend that states none ties with `js`, and so is ranked just after it. */
const PLAIN: FullCosts = {
  startup: 0,
  compile: 0.01,
  dispatch: 2e-7,
  flops: 5e9,
  bandwidth: 20e9,
  transfer: Infinity,
  emulated: false,
  cachesBuilds: false,
};

/** Arrays up to this size stay in a processor's caches from pass to pass. */
const CACHE_BYTES = 2 ** 23;

/** What a backend states, as corrected by its device once that is open. */
export function costsOf(backend: Backend, device: Device | undefined, { problem, options }: PlanRequest): FullCosts {
  const settings = settingsOf(options);
  const stated = [
    backend.costs?.(problem.arithmetic, settings),
    device && { startup: 0 },
    device?.costs?.(problem.arithmetic, settings),
  ];
  // Leaves out undefined, NaN and negative figures, any of which would upset the ranking.
  const usable = stated.flatMap((costs) => Object.entries(costs ?? {})).filter(([, value]) => value >= 0);
  return { ...PLAIN, ...Object.fromEntries(usable) };
}

/** The seconds of one run on data that is on the device. */
export function computeTime({ flops, bytes, traffic }: Work, costs: FullCosts): number {
  return costs.dispatch + flops / costs.flops + (bytes > CACHE_BYTES ? traffic / costs.bandwidth : 0);
}

/** The seconds that a run adds to bring its data from the host, and its result back. */
export function transferTime({ bytes }: Work, costs: FullCosts): number {
  return bytes / costs.transfer;
}
