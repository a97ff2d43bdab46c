import type { Backend } from '../contract/backend.js';
import { scalarBytes } from '../math/ring.js';
import { scalarsOf } from '../problem/layout.js';
import type { Signature } from '../problem/signature.js';
import { show } from '../support/checks.js';
import { FFTError } from '../support/errors.js';
import type { PlanRequest } from './request.js';

/** Fails if the backend's capabilities rule the request out. It opens no device, and leaves sizes to `checkArraySizes`. */
export function admit(backend: Backend, { problem, options, synchronous }: PlanRequest): void {
  const { name, capabilities } = backend;
  const offers = (what: string, wanted: string | undefined, offered: readonly string[]): void => {
    if (wanted === undefined || offered.includes(wanted)) return;
    throw new FFTError('UNSUPPORTED', `the ${name} backend has no ${what} ${show(wanted)}; it has ${show(offered)}`);
  };
  offers('precision', problem.arithmetic.kind, capabilities.precisions);
  offers('strategy', options.strategy, capabilities.strategies);
  for (const wanted of problem.operations ?? []) offers('IR operation', wanted, capabilities.operations ?? []);
  if (options.device !== undefined && !capabilities.takesDevice) {
    throw new FFTError('UNSUPPORTED', `the ${name} backend takes no device; 'webgpu' does`);
  }
  if (synchronous && !capabilities.synchronous) {
    throw new FFTError('UNSUPPORTED', `the ${name} backend is asynchronous; plan on it with await`);
  }
}

/** Fails with `TOO_LARGE` if an input or an output is larger than the backend takes. */
export function checkArraySizes(problem: Signature, { name, capabilities }: Backend): void {
  for (const layout of [...problem.inputs, ...problem.outputs]) {
    const side = layout.name ?? (problem.inputs.includes(layout) ? 'input' : 'output');
    const bytes = scalarsOf(layout) * scalarBytes(problem.arithmetic);
    if (bytes <= capabilities.maxArrayBytes) continue;
    const limit = `the limit of the ${name} backend is ${capabilities.maxArrayBytes}`;
    throw new FFTError('TOO_LARGE', `the ${side} of shape [${layout.shape.join(', ')}] takes ${bytes} bytes; ${limit}`);
  }
}
