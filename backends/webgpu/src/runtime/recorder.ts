import { GRID_WIDTH } from '../limits.js';
import type { Range } from './allocations.js';
import { overlap } from './arrays.js';
import type { Context } from './context.js';
import type { Staging } from './staging.js';
import { WeakCache } from './weak-cache.js';

/** A dispatch, compiled. */
export interface Kernel {
  readonly pipeline: GPUComputePipeline;
  /** For each binding, a port's number or the plan's own memory. */
  readonly bindings: readonly (number | Range)[];
  readonly lines: number;
  readonly linesPerGroup: number;
}

/** Gives a plan's kernels for the ways in which its operands may be given. */
export interface KernelSource {
  /** Whether the plan is right if this input and this output, by their ports, start at the same byte. */
  mayShare(input: number, output: number): boolean;
  kernelsFor(sharedPorts: readonly (readonly [input: number, output: number])[]): readonly Kernel[];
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

  /** The dispatches on the `given` range of each port, with their bind groups made or found in the cache. */
  stepsFor(given: readonly Range[]): readonly Step[] {
    const buffers = given.map(({ buffer }) => buffer);
    return this.steps.get(buffers, given.map(({ offset }) => offset).join(), () => this.newSteps(given));
  }

  /** Drops what is cached after a fault, because a bind group or a pipeline that failed to be made stays invalid. */
  forgetBindings(): void {
    this.steps.clear();
    this.parts.kernels.forgetVariants();
  }

  private newSteps(given: readonly Range[]): Step[] {
    const { kernels, copy, staging, inputCount, runsInPlace } = this.parts;
    const ports = [...given];
    const copies: Kernel[] = [];
    const sharedPorts: [number, number][] = [];
    for (const [input, range] of given.slice(0, inputCount).entries()) {
      // Of two inputs that overlap, only the first is copied.
      const [other, ...more] = [...given.keys()].filter(
        (port) => port > input && overlap(range, given[port]) && !(runsInPlace && port >= inputCount),
      );
      if (other === undefined) continue;
      const isAlone = more.length === 0 && sharedPorts.every(([, output]) => output !== other);
      if (other >= inputCount && isAlone && given[other].offset === range.offset && kernels.mayShare(input, other)) {
        sharedPorts.push([input, other]);
        ports[other] = { ...range, size: Math.max(range.size, given[other].size) };
      } else {
        ports[input] = staging.of(input);
        copies.push({
          pipeline: copy,
          bindings: [range, ports[input]],
          lines: range.size / 4,
          linesPerGroup: COPY_THREADS,
        });
      }
    }
    return [...copies, ...kernels.kernelsFor(sharedPorts)].map(({ bindings, ...kernel }) => {
      const entries = bindings.map((each, binding) => ({
        binding,
        resource: typeof each === 'number' ? ports[each] : each,
      }));
      const layout = kernel.pipeline.getBindGroupLayout(0);
      return { ...kernel, group: this.context.device.createBindGroup({ layout, entries }) };
    });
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
