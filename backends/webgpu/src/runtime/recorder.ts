import { FFTError } from '@omnifft/core';
import { GRID_WIDTH } from '../limits.js';
import type { TextureLayout } from '../shader/textures.js';
import type { Range } from './allocations.js';
import { overlap } from './arrays.js';
import type { Context } from './context.js';
import type { Staging } from './staging.js';
import { type TextureOperand, viewOf } from './textures.js';
import { WeakCache } from './weak-cache.js';

/** A dispatch, compiled. */
export interface Kernel {
  readonly pipeline: GPUComputePipeline;
  /** For each binding, a port's number or the plan's own memory. */
  readonly bindings: readonly (number | Range)[];
  readonly lines: number;
  readonly linesPerGroup: number;
}

export type Operand = Range | TextureOperand;

/** How the operands of a recording differ from separate buffers. */
export interface OperandForms {
  /** Inputs and outputs, by their ports, that start at the same byte. */
  readonly sharedPorts: readonly (readonly [input: number, output: number])[];
  /** For each port, its layout if it is a texture. */
  readonly textures: readonly (TextureLayout | undefined)[];
}

/** Gives a plan's kernels for the ways in which its operands may be given. */
export interface KernelSource {
  /** Whether the plan is right if this input and this output, by their ports, start at the same byte. */
  mayShare(input: number, output: number): boolean;
  kernelsFor(forms: OperandForms): readonly Kernel[];
  /** Drops the kernels that were compiled without waiting to see whether that succeeded. */
  forgetVariants(): void;
}

/** A kernel with its bind group. */
interface Step extends Omit<Kernel, 'bindings'> {
  readonly group: GPUBindGroup;
}

/** How many lists of operands a plan keeps the bind groups of. */
const CACHED_OPERAND_LISTS = 256;
const COPY_THREADS = 64;

/**
 * Copies an input that a run would overwrite. A shader needs only the storage usage of its buffers, whereas
 * `copyBufferToBuffer` would require the caller's buffer to have COPY_SRC too.
 */
export const COPY_SHADER = `
@group(0) @binding(0) var<storage, read_write> source: array<u32>;
@group(0) @binding(1) var<storage, read_write> copy: array<u32>;
@compute @workgroup_size(${COPY_THREADS})
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) grid: vec3u) {
  let at = id.y * grid.x * ${COPY_THREADS}u + id.x;
  if (at < arrayLength(&source)) { copy[at] = source[at]; }
}`;

export interface RecorderParts {
  readonly kernels: KernelSource;
  readonly copy: GPUComputePipeline;
  readonly staging: Staging;
  readonly inputCount: number;
  readonly runsInPlace: boolean;
}

/** Records a plan's dispatches. They carry no state but their bindings, so one pass may hold them many times. */
export class Recorder {
  private readonly context: Context;
  private readonly parts: RecorderParts;
  private readonly steps = new WeakCache<readonly Step[]>(CACHED_OPERAND_LISTS);

  constructor(context: Context, parts: RecorderParts) {
    this.context = context;
    this.parts = parts;
  }

  /** The dispatches on the `given` operand of each port, with their bind groups made or found in the cache. */
  stepsFor(given: readonly Operand[]): readonly Step[] {
    const name = given.map((each) => ('buffer' in each ? each.offset : each.layout.format)).join();
    return this.steps.get(given.map(resourceOf), name, () => this.newSteps(given));
  }

  /** Drops what is cached after a fault, because a bind group or a pipeline that failed to be made stays invalid. */
  forgetBindings(): void {
    this.steps.clear();
    this.parts.kernels.forgetVariants();
  }

  private newSteps(given: readonly Operand[]): Step[] {
    const { kernels: source, copy, staging, inputCount, runsInPlace } = this.parts;
    const ports = [...given];
    const copies: Kernel[] = [];
    const sharedPorts: [number, number][] = [];
    for (const [input, range] of given.slice(0, inputCount).entries()) {
      if (!('buffer' in range)) continue;
      // Of two inputs that overlap, only the first is copied.
      const [other, ...more] = [...given.keys()].filter(
        (port) => port > input && collide(range, given[port]) && !(runsInPlace && port >= inputCount),
      );
      if (other === undefined) continue;
      const { offset, size } = given[other] as Range;
      const isAlone = more.length === 0 && sharedPorts.every(([, output]) => output !== other);
      if (other >= inputCount && isAlone && offset === range.offset && source.mayShare(input, other)) {
        sharedPorts.push([input, other]);
        ports[other] = { ...range, size: Math.max(range.size, size) };
      } else {
        const own = staging.of(input);
        ports[input] = own;
        copies.push({
          pipeline: copy,
          bindings: [range, own],
          lines: range.size / 4,
          linesPerGroup: COPY_THREADS,
        });
      }
    }
    const textures = given.map((each) => ('layout' in each ? each.layout : undefined));
    const kernels = source.kernelsFor({ sharedPorts, textures });
    checkTexturesApart(given, kernels, inputCount);
    const resources = ports.map((each) => ('buffer' in each ? each : viewOf(each)));
    return [...copies, ...kernels].map(({ bindings, ...kernel }) => {
      const entries = bindings.map((each, binding) => ({
        binding,
        resource: typeof each === 'number' ? resources[each] : each,
      }));
      const layout = kernel.pipeline.getBindGroupLayout(0);
      return { ...kernel, group: this.context.device.createBindGroup({ layout, entries }) };
    });
  }
}

function resourceOf(operand: Operand): object {
  return 'buffer' in operand ? operand.buffer : operand.texture;
}

/** Whether two operands are known to share memory. A view cannot be traced to its texture. */
export function collide(a: Operand, b: Operand): boolean {
  return 'buffer' in a && 'buffer' in b ? overlap(a, b) : resourceOf(a) === resourceOf(b);
}

function checkTexturesApart(given: readonly Operand[], kernels: readonly Kernel[], inputCount: number): void {
  for (const [input, operand] of given.slice(0, inputCount).entries()) {
    const output = given.findLastIndex((other) => collide(operand, other));
    if ('buffer' in operand || output < inputCount) continue;
    const lastRead = kernels.findLastIndex(({ bindings }) => bindings.includes(input));
    if (kernels.findIndex(({ bindings }) => bindings.includes(output)) > lastRead) continue;
    const reason = 'input and output are one texture, and this plan stores before it has finished loading';
    throw new FFTError('INVALID_ARGUMENT', `${reason}; pass two textures`);
  }
}

/**
 * Records steps. The last argument is the fraction of each kernel's lines to run, as [numerator, denominator].
 *
 * More workgroups than one dimension allows are laid out as a rectangle. The rectangle may have a few too many, which
 * the kernels ignore.
 */
export function record(pass: GPUComputePassEncoder, steps: readonly Step[], [slices, allSlices] = [1, 1]): void {
  for (const { pipeline, group, lines, linesPerGroup } of steps) {
    const workgroups = Math.ceil(((lines / allSlices) * slices) / linesPerGroup);
    const rows = Math.ceil(workgroups / GRID_WIDTH);
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
  }
}
