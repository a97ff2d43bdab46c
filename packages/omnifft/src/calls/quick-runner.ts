import type { Backend } from '@omnifft/core';
import { type Blocks, sharedWisdom } from '@omnifft/core/internal';
import { wasm } from '@omnifft/wasm';
import type { CheckedOptions } from '../selection/options.js';
import { registeredBackends } from '../selection/registry.js';
import { capacityFor } from './block-operands.js';
import { BlockRunner } from './block-runner.js';
import type { Call } from './call.js';
import type { PreparedCall } from './prepared-call.js';
import { sharedRunner } from './shared-runner.js';
import type { Runner } from './unchecked-plan.js';

/** The most bytes of input and output for shared kernels. A larger problem runs for longer than it takes to compile. */
export const MOST_SHARED_BYTES = 2 ** 23;

/**
 * The backend on which a call may do without a program of its own. Under 'auto' that is `wasm`, which no built-in backend
 * can beat on one short run. Undefined if the caller has asked for something that only ordinary planning heeds.
 */
export function quickBackend(
  { problem }: PreparedCall,
  { isAutomatic, candidates, options, team }: CheckedOptions,
): Backend | undefined {
  if (team || options.memoryLimit !== undefined || sharedWisdom.recall(problem, options).length > 0) return undefined;
  if (!isAutomatic) return candidates[0];
  return registeredBackends().length === 0 ? wasm : undefined;
}

/** A problem's blocks and their capacity on a backend, if it has blocks and the backend takes them. */
export function blocksFor(
  call: Call,
  { problem }: PreparedCall,
  { capabilities }: Backend,
): { blocks: Blocks; capacity: number } | undefined {
  const { blockBytes } = capabilities;
  const blocks = blockBytes ? call.blocksOf?.(call.spec, problem, call.problemOf) : undefined;
  return blocks && { blocks, capacity: capacityFor(blocks, problem, blockBytes as number) };
}

/**
 * Runs a call in this thread on code that calls of other sizes share, if there is such code. The choice depends on the
 * call alone and not on earlier calls, so that equal calls give equal bits.
 */
export function quickRunner(call: Call, prepared: PreparedCall, checked: CheckedOptions): Runner | undefined {
  const backend = quickBackend(prepared, checked);
  if (!backend) return undefined;
  const { problem, bytes } = prepared;
  const inBlocks = blocksFor(call, prepared, backend);
  const { kind } = problem.arithmetic;
  const mayShare = backend === wasm && bytes <= MOST_SHARED_BYTES && (kind === 'f32' || kind === 'f64');
  const shared = mayShare && !inBlocks?.blocks.recurs ? sharedRunner(problem) : undefined;
  return shared ?? (inBlocks && new BlockRunner(inBlocks.blocks, inBlocks.capacity, checked));
}
