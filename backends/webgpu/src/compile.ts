import { FFTError } from '@omnifft/core';
import {
  checkMemory,
  type LogicalBuffer,
  type PlanIR,
  type Program,
  regionCopier,
  scalarsIn,
} from '@omnifft/core/backend';
import { assignStorage, batchSliceCount, isDense, scalarsRead } from '@omnifft/core/ir';
import { Kernels } from './kernels.js';
import type { Lowered } from './lowering.js';
import { Allocations } from './runtime/allocations.js';
import { bytesFor } from './runtime/arrays.js';
import type { Context } from './runtime/context.js';
import { GpuProgram, type PortMemory } from './runtime/program.js';
import { COPY_SHADER, Recorder } from './runtime/recorder.js';
import { ScaledProgram } from './runtime/scaled-program.js';
import { Scales } from './runtime/scales.js';
import { Staging } from './runtime/staging.js';
import { describeDispatch } from './schedule/counts.js';

const total = (sizes: readonly number[]): number => sizes.reduce((sum, size) => sum + size, 0);

/** The device memory of a plan. Slots are numbered with the ports first, and then the scratch buffers. */
export interface PlanMemory {
  readonly slotOf: ReadonlyMap<LogicalBuffer, number>;
  readonly portBytes: readonly number[];
  readonly scratchBytes: readonly number[];
  /** The plan has finished with its inputs before it first writes an output. */
  readonly runsInPlace: boolean;
}

/** Fails with `TOO_LARGE` if the plan passes the device's limits or the caller's. It allocates nothing. */
export function memoryFor(
  { plan, dialect, tables, sizes }: Lowered,
  device: GPUDevice,
  memoryLimit: number,
): PlanMemory {
  const { wire } = dialect;
  // A tile's locals are in registers and workgroup memory, so they take no slots.
  const stages = plan.stages.map((tile) => ({ ...tile, locals: [] }));
  const { slotOf, scratch, runsInPlace } = assignStorage(
    { ...plan, stages },
    (buffer) => (buffer.length * sizes.elementOf(buffer)) / wire.scalarBytes,
  );

  const ports = [...plan.inputs, ...plan.outputs];
  const portBytes = ports.map(({ buffer }) => bytesFor(scalarsIn(buffer), wire));
  const scratchBytes = scratch.map((scalars) => bytesFor(scalars, wire));
  checkBindingSizes([...portBytes, ...scratchBytes, tables.bytes], device);
  // The count includes all that later use may add: each port's staging buffer and resident buffer, and the buffer
  // through which each output is read back.
  const heldBytes =
    2 * total(portBytes) + total(portBytes.slice(plan.inputs.length)) + total(scratchBytes) + tables.bytes;
  checkMemory(heldBytes, memoryLimit, Infinity);
  return { slotOf, portBytes, scratchBytes, runsInPlace };
}

/** Allocates a lowered plan's memory and compiles its shaders. */
export async function createProgram(context: Context, lowered: Lowered, memory: PlanMemory): Promise<Program> {
  const { plan, dispatches, dialect, shaders, tables } = lowered;
  const { slotOf, portBytes, scratchBytes, runsInPlace } = memory;
  const { wire } = dialect;
  const ports = [...plan.inputs, ...plan.outputs];
  const contents = tables.contents();
  const allocations = new Allocations(context);
  let scales: Scales | undefined;
  try {
    return await context.guard(async () => {
      const scratch = scratchBytes.map((bytes) => allocations.storage('scratch', bytes));
      const constants = allocations.storage('tables', Math.max(8, tables.bytes));
      if (tables.bytes > 0) context.device.queue.writeBuffer(constants.buffer, 0, contents);
      if (wire.isNarrow) scales = new Scales(context, allocations, ports.length);
      const [copy, ...pipelines] = await Promise.all(
        [COPY_SHADER, ...shaders.map(({ code }) => code)].map((code) => context.pipeline(code)),
      );

      const staging = new Staging(allocations, portBytes);
      const own = { slotOf, scratch, staging, tables: constants, scales: scales?.range };
      const kernels = new Kernels(context, lowered, own, pipelines);
      const memories = ports.map(
        (port, at): PortMemory => ({
          ...port,
          side: at < plan.inputs.length ? 'input' : 'output',
          precision: plan.arithmetic.kind,
          name: port.buffer.name.replace(/^(in|out)/, '$1put').replace(/Re$|Im$/, (part) => `.${part.toLowerCase()}`),
          scalars: scalarsIn(port.buffer),
          bytes: portBytes[at],
          copyRegion: isDense(port) ? undefined : regionCopier(port),
        }),
      );
      const [inputs, outputs] = [memories.slice(0, plan.inputs.length), memories.slice(plan.inputs.length)];
      const slowestLoops = dispatches.map(({ geometry }) => geometry.lineLoops[0]);
      const program = new GpuProgram(context, {
        inputs,
        outputs,
        wire,
        recorder: new Recorder(context, { kernels, copy, staging, inputCount: inputs.length, runsInPlace }),
        // A plan in halves is never run in pieces. A piece's last workgroup may run on lines left by the piece before,
        // and their values would count towards the peak that sets the output's scale.
        slices: scales ? 1 : batchSliceCount(plan, slowestLoops),
        staging,
        allocations,
        describe: describer(lowered, allocations),
      });
      if (!scales) return program;
      return new ScaledProgram(program, { inputs, outputs, scales, scalarsRead: readerOf(plan) });
    });
  } catch (error) {
    allocations.destroyStorage();
    scales?.dispose();
    throw error;
  }
}

/** This closure is made outside `createProgram` so that it does not keep the contents of the tables alive. */
function readerOf(plan: PlanIR): (input: number) => Uint8Array {
  return (input) => scalarsRead(plan, plan.inputs[input].buffer);
}

function checkBindingSizes(sizes: readonly number[], { limits }: GPUDevice): void {
  const needed = Math.max(...sizes);
  const passed = (['maxStorageBufferBindingSize', 'maxBufferSize'] as const).filter((name) => needed > limits[name]);
  if (passed.length === 0) return;
  const found = passed.map((name) => `${name} is ${limits[name]}`).join(' and its ');
  const advice = "ask for more in requestDevice's requiredLimits, if the adapter has more";
  throw new FFTError(
    'TOO_LARGE',
    `the plan needs a buffer of ${needed} bytes, and this GPUDevice's ${found}; ${advice}`,
  );
}

/**
 * Gives the program's `describe`. Counting a dispatch's memory traffic takes longer than planning, so it is put off
 * until `explain()` asks.
 */
function describer({ notes, dispatches, sizes }: Lowered, allocations: Allocations): () => string {
  return () =>
    [...notes, ...dispatches.map((dispatch, at) => describeDispatch(dispatch, at, sizes)), allocations.describe()].join(
      '\n',
    );
}
