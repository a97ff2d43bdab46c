import { FFTError } from '@omnifft/core';
import {
  assignStorage,
  checkMemory,
  isDense,
  type PlanIR,
  type Program,
  regionCopier,
  scalarsIn,
  slicesOf,
} from '@omnifft/core/backend';
import type { Limits } from './limits.js';
import { createStorage, type Range } from './runtime/arrays.js';
import type { Context } from './runtime/context.js';
import { GpuProgram, type PortMemory } from './runtime/program.js';
import { COPY_SHADER, Recorder } from './runtime/recorder.js';
import { describeDispatch } from './schedule/counts.js';
import { schedule } from './schedule/schedule.js';
import type { Dispatch } from './schedule/steps.js';
import { printShader } from './shader/print.js';
import { Tables } from './shader/tables.js';

const total = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size, 0);

/** Schedules and prints a plan, checks it against the device's limits, and only then allocates and compiles. */
export async function compile(
  original: PlanIR,
  context: Context,
  limits: Limits,
  memoryLimit: number,
): Promise<Program> {
  const { plan, dispatches } = schedule(original, limits);
  const { slotOf, scratch, runsInPlace } = assignStorage(plan);
  const tables = new Tables(plan.arithmetic);
  const shaders = dispatches.map((dispatch) => printShader(dispatch, tables));

  const ports = [...plan.inputs, ...plan.outputs];
  const portBytes = ports.map(({ buffer }) => 4 * scalarsIn(buffer));
  const scratchBytes = scratch.map((scalars) => 4 * scalars);
  checkBindingSizes([...portBytes, ...scratchBytes, tables.bytes], context.device);
  // Each port has a staging buffer and may have a resident one, and each output one to read back through.
  const heldBytes =
    2 * total(portBytes) + total(portBytes.slice(plan.inputs.length)) + total(scratchBytes) + tables.bytes;
  checkMemory(heldBytes, memoryLimit, Infinity);

  const contents = tables.contents();
  const owned: GPUBuffer[] = [];
  const allocate = (bytes: number): Range => {
    const range = createStorage(context, bytes);
    owned.push(range.buffer);
    return range;
  };
  try {
    return await context.guard(async () => {
      const slots = [...portBytes, ...scratchBytes].map(allocate);
      const constants = allocate(Math.max(8, tables.bytes));
      if (tables.bytes > 0) context.device.queue.writeBuffer(constants.buffer, 0, contents);
      const [copy, ...pipelines] = await Promise.all(
        [COPY_SHADER, ...shaders.map(({ code }) => code)].map((code) => context.pipeline(code)),
      );

      const kernels = dispatches.map(({ geometry: { lines, linesPerGroup } }, at) => {
        const bindings = shaders[at].bindings.map((binding) => {
          if (binding === 'tables') return constants;
          const slot = slotOf.get(binding) as number;
          return slot < ports.length ? slot : slots[slot];
        });
        return { pipeline: pipelines[at], bindings, lines, linesPerGroup };
      });
      const memories = ports.map(
        (port, at): PortMemory => ({
          name: port.buffer.name.replace(/^(in|out)/, '$1put').replace(/Re$|Im$/, (part) => `.${part.toLowerCase()}`),
          staging: slots[at],
          copyRegion: isDense(port) ? undefined : regionCopier(port),
        }),
      );
      return new GpuProgram(context, {
        inputs: memories.slice(0, plan.inputs.length),
        outputs: memories.slice(plan.inputs.length),
        recorder: new Recorder(context, { kernels, copy, spares: slots.slice(0, plan.inputs.length), runsInPlace }),
        slices: slicesOf(
          plan,
          dispatches.map(({ geometry }) => geometry.lineLoops[0]),
        ),
        owned,
        describe: describer(dispatches, tables.bytes, total(scratchBytes)),
      });
    });
  } catch (error) {
    for (const buffer of owned) buffer.destroy();
    throw error;
  }
}

function checkBindingSizes(sizes: readonly number[], { limits }: GPUDevice): void {
  const [needed, limit] = [Math.max(...sizes), Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize)];
  if (needed > limit)
    throw new FFTError('TOO_LARGE', `the plan needs a buffer of ${needed} bytes; this GPUDevice's limit is ${limit}`);
}

/** Following the threads takes longer than planning, so it waits until someone asks. */
function describer(dispatches: readonly Dispatch[], tableBytes: number, scratchBytes: number): () => string {
  return () =>
    [...dispatches.map(describeDispatch), `bytes: ${tableBytes} of tables, ${scratchBytes} of scratch`].join('\n');
}
