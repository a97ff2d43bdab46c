import { GRID_WIDTH } from '../limits.js';
import { overlap, type Range } from './arrays.js';
import type { Context } from './context.js';

/** A dispatch, compiled. */
export interface Kernel {
  readonly pipeline: GPUComputePipeline;
  /** For each binding, a port's number or the plan's own memory. */
  readonly bindings: readonly (number | Range)[];
  readonly lines: number;
  readonly linesPerGroup: number;
}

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
  readonly kernels: readonly Kernel[];
  readonly copy: GPUComputePipeline;
  /** A range for each input, to which the input is copied first if it overlaps another operand. */
  readonly inputCopies: readonly Range[];
  readonly runsInPlace: boolean;
}

/** Records a plan's dispatches. They carry no state but their bindings, so one pass may hold them many times. */
export class Recorder {
  private readonly context: Context;
  private readonly parts: RecorderParts;
  private last?: { readonly ports: readonly Range[]; readonly groups: readonly GPUBindGroup[] };

  constructor(context: Context, parts: RecorderParts) {
    this.context = context;
    this.parts = parts;
  }

  /**
   * Records the dispatches on the `given` range of each port. The last argument is the fraction of each kernel's lines
   * to run, as [numerator, denominator].
   */
  record(pass: GPUComputePassEncoder, given: readonly Range[], [slices, allSlices] = [1, 1]): void {
    const { kernels, copy, inputCopies, runsInPlace } = this.parts;
    const outputs = given.slice(inputCopies.length);
    const needsCopy = (input: Range, port: number): boolean =>
      given.some((other, at) => at !== port && overlap(input, other) && !(runsInPlace && outputs.includes(other)));
    const ports = given.map((range, port) => {
      if (port >= inputCopies.length || !needsCopy(range, port)) return range;
      this.dispatch(pass, copy, this.bind(copy, [range, inputCopies[port]]), Math.ceil(range.size / 4 / COPY_THREADS));
      return inputCopies[port];
    });

    const same = (range: Range, port: number): boolean =>
      range.buffer === ports[port].buffer && range.offset === ports[port].offset;
    if (!this.last?.ports.every(same)) {
      const groups = kernels.map(({ pipeline, bindings }) =>
        this.bind(
          pipeline,
          bindings.map((binding) => (typeof binding === 'number' ? ports[binding] : binding)),
        ),
      );
      this.last = { ports, groups };
    }
    for (const [at, { pipeline, lines, linesPerGroup }] of kernels.entries()) {
      this.dispatch(pass, pipeline, this.last.groups[at], Math.ceil(((lines / allSlices) * slices) / linesPerGroup));
    }
  }

  /** Drops the cached bind groups after a fault, because a bind group that failed to be made stays invalid. */
  forgetBindings(): void {
    this.last = undefined;
  }

  private bind(pipeline: GPUComputePipeline, ranges: readonly Range[]): GPUBindGroup {
    const entries = ranges.map((resource, binding) => ({ binding, resource }));
    return this.context.device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  }

  /**
   * More workgroups than one dimension allows are laid out as a rectangle. The rectangle may have a few too many, which
   * the kernels ignore.
   */
  private dispatch(
    pass: GPUComputePassEncoder,
    pipeline: GPUComputePipeline,
    group: GPUBindGroup,
    workgroups: number,
  ): void {
    const rows = Math.ceil(workgroups / GRID_WIDTH);
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
  }
}
