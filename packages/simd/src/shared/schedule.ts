import type { Arithmetic, Leaf, LogicalBuffer, PlanIR, Stage, Target, Tile } from '@omnifft/core/backend';
import { scalarBytes, scalarsIn } from '@omnifft/core/backend';
import { splitRoots } from '@omnifft/core/internal';
import { planeOf } from '../layout.js';
import type { Machine } from '../program.js';
import { LONGEST_ROOT_TABLE } from '../schedule.js';
import { StaggeredAllocator } from '../staggered-allocator.js';
import { launchesOf, type Scope } from './launches.js';
import type { SharedProgram, SharedStep } from './program.js';
import { shapeOf } from './shape.js';

/**
 * The radices in the order of preference. A first pass of at least 4 lets every later pass fill its lanes, and the
 * large primes go last, where there are no twiddles.
 */
const RADICES = [4, 8, 5, 7, 3, 2, 11, 13, 17, 19, 23, 29, 31];

/** The target for which plans are drafted that `SharedScheduler` takes. A line of any length is one tile. */
export const SHARED_TARGET: Target = {
  sharesKernels: true,
  radices: RADICES,
  tile: { contiguous: Infinity, strided: Infinity, convolution: Infinity, factor: Infinity, width: 1, nests: true },
  passCost: () => 1,
  memoryCost: 0,
};

/** Lines up to this length go side by side in the lanes. Longer ones would crowd each other out of the cache. */
const LONGEST_WIDENED_LINE = 2048;

/**
 * Schedules floating-point plans for one machine and arithmetic as calls of kernels that all plans share. It weighs no
 * alternatives, so it takes microseconds. Each value is computed by the same operations as under `scheduleForVectors`.
 */
export class SharedScheduler {
  /** The steps of the butterflies that use nothing outside their tile: with the lanes along a line, and across lines. */
  private readonly known = [new WeakMap<Leaf, SharedStep[]>(), new WeakMap<Leaf, SharedStep[]>()];
  /** The buffers outside their own tiles that the latest stages write. */
  private written: LogicalBuffer[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly arithmetic: Arithmetic,
  ) {}

  /** Returns undefined if some stage needs a kernel of its own, as one with a gather does. */
  schedule({ inputs, outputs, temporaries, stages, setupStages = 0 }: PlanIR): SharedProgram | undefined {
    const { machine, arithmetic } = this;
    const bytes = scalarBytes(arithmetic);
    const ports = inputs.concat(outputs).map(({ buffer }) => buffer);
    const scope = { machine, arithmetic, ports, loops: [], locals: [] };
    // Tiles run one after another, so their locals all start at the bottom of the scratch.
    const scratch = new StaggeredAllocator();
    this.written = [];
    const setup = this.stepsOf(stages.slice(0, setupStages), scope, scratch);
    const kept = new Map(this.written.map((buffer) => [buffer, planarScalars(buffer) * bytes]));
    const steps = setup && this.stepsOf(stages.slice(setupStages), scope, scratch);
    if (!setup || !steps) return undefined;

    const offsets = new Map<LogicalBuffer, number>();
    for (const port of ports) offsets.set(port, scratch.reserve(scalarsIn(port) * bytes));
    for (const buffer of temporaries) {
      if (!kept.has(buffer)) offsets.set(buffer, scratch.reserve(planarScalars(buffer) * bytes));
    }
    return { setup, steps, kept, offsets, scratchBytes: scratch.bytes };
  }

  private stepsOf(stages: readonly Stage[], scope: Scope, scratch?: StaggeredAllocator): SharedStep[] | undefined {
    const steps: SharedStep[] = [];
    for (let at = 0; at < stages.length; at++) {
      const stage = stages[at];
      // No scratch is given inside a tile, since tiles may not nest here.
      const more =
        stage.kind === 'tile' ? scratch && this.tileSteps(stage, scope, scratch) : this.leafSteps(stage, scope);
      if (!more) return undefined;
      steps.push(...more);
    }
    return steps;
  }

  private tileSteps(
    { loops, locals, stages }: Tile,
    outside: Scope,
    scratch: StaggeredAllocator,
  ): SharedStep[] | undefined {
    const { lanes } = this.machine;
    const last = loops.at(-1);
    const isWidened = last && last.extent >= lanes && locals.every(({ length }) => length <= LONGEST_WIDENED_LINE);
    const own = new StaggeredAllocator();
    const offsets = new Map<LogicalBuffer, number>();
    for (const local of locals) {
      const scalars = isWidened ? scalarsIn(local) * lanes : planarScalars(local);
      offsets.set(local, own.reserve(scalars * scalarBytes(this.arithmetic)));
    }
    scratch.bytes = Math.max(scratch.bytes, own.bytes);

    const left = isWidened ? last.extent % lanes : 0;
    const scope = { ...outside, loops, locals, lines: isWidened ? { loop: last, first: 0, active: lanes } : undefined };
    const most = this.stepsOf(stages, scope);
    const rest =
      last && left > 0
        ? this.stepsOf(stages, { ...scope, lines: { loop: last, first: last.extent - left, active: left } })
        : [];
    if (!most || !rest) return undefined;
    let steps = last
      ? [{ loop: last, count: (last.extent - left) / (isWidened ? lanes : 1), steps: most }, ...rest]
      : most;
    for (let at = loops.length - 2; at >= 0; at--) steps = [{ loop: loops[at], count: loops[at].extent, steps }];
    return [{ count: 1, steps, locals: offsets }];
  }

  private leafSteps(leaf: Leaf, scope: Scope): SharedStep[] | undefined {
    const isButterfly = leaf.kind === 'butterfly';
    const known = this.known[scope.lines ? 1 : 0];
    const before = isButterfly && known.get(leaf);
    if (before) return before;
    const shape = shapeOf(isButterfly ? splitRoots(leaf, scope.loops, LONGEST_ROOT_TABLE) : leaf);
    if (!shape) return undefined;
    const steps = launchesOf(shape, scope);
    let isLocal = true;
    for (const { base, isStore } of shape.operands) {
      if (scope.locals.includes(base)) continue;
      isLocal = false;
      if (isStore) this.written.push(base);
    }
    if (steps && isButterfly && isLocal) known.set(leaf, steps);
    return steps;
  }
}

function planarScalars(buffer: LogicalBuffer): number {
  return buffer.components * planeOf(buffer);
}
