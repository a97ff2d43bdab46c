import type { Loop } from '@omnifft/core/backend';
import { along, iterationsOf, sum } from '@omnifft/core/ir';
import type { Kernel, KernelCall, KernelLoop, Repeat, Statement, VectorProgram } from './program.js';

/**
 * The number of instructions to aim for in one work item. They take some microseconds, which hides the cost of a call.
 */
const GRAIN = 2 ** 15;
/** With fewer items than this for each thread, the last thread to finish keeps the others waiting too long. */
const ITEMS_PER_THREAD = 4;
/** Locals larger than this do not fit the caches, so a copy for each thread would only waste memory. */
const MOST_PRIVATE_BYTES = 2 ** 24;
/**
 * How much longer than an even share the busiest thread may work before items are split further. Some waiting is
 * accepted because threads that share an item must pass its data between their caches at every step.
 */
const MOST_IMBALANCE = 1.25;

/**
 * Code that a backend prints as a function `run(firstItem, endItem)`, for a thread to call with its share of a phase.
 * Item i runs `steps` at the ith iteration of `loops`, with the last loop fastest.
 */
export interface Routine {
  readonly loops: readonly Loop[];
  readonly steps: readonly Statement[];
  /** In this routine, these slots refer to the running thread's own copy. All other slots are shared by the threads. */
  readonly privateSlots: ReadonlySet<number>;
  /** Roughly the instructions in one item. */
  readonly itemWork: number;
}

/**
 * Work between two barriers: items `first` to `first + count − 1` of a routine. A backend may run these items in any
 * order and on any threads.
 */
export interface Phase {
  /** A position in `routines`. */
  readonly routine: number;
  readonly first: number;
  readonly count: number;
}

/**
 * A vector program divided among threads. A backend prints the `kernels` and `routines`, allocates the shared and
 * private scratch, and runs the `phases`. The constants are still those of the original program.
 */
export interface ParallelProgram {
  /** The phases in order. Each must be complete before the next starts. */
  readonly phases: readonly Phase[];
  readonly routines: readonly Routine[];
  /** These replace the program's kernels. They have the same bodies and fewer iterations. */
  readonly kernels: readonly Kernel[];
  /** The bytes of the common copy of each scratch slot that has one. */
  readonly sharedBytes: ReadonlyMap<number, number>;
  /** The bytes of one thread's copy of each scratch slot that is private somewhere. */
  readonly privateBytes: ReadonlyMap<number, number>;
  /** Roughly the instructions in the whole program. */
  readonly work: number;
}

/**
 * Divides a program into phases of independent work items, for a backend that runs on `threads` threads. Every value is
 * computed by the same instructions as in the original program, so the results do not depend on the number of threads.
 * `ports` is the number of the plan's inputs and outputs, whose slots come before the scratch. A tile with more
 * than `mostItemWork` instructions in an iteration is divided further, for a backend that must stop often.
 */
export function divideAmongThreads(
  program: VectorProgram,
  ports: number,
  threads: number,
  mostItemWork = Infinity,
): ParallelProgram {
  const routines: Routine[] = [];
  const sharedBytes = new Map(program.scratchBytes.map((bytes, at) => [ports + at, bytes]));
  const privateBytes = new Map<number, number>();
  for (const { slot } of localsIn(program.steps)) sharedBytes.delete(slot);

  /** The phases for the first iteration of `outer`, the repeats that run one iteration at a time. */
  const phasesOf = (steps: readonly Statement[], outer: readonly Loop[]): Phase[] =>
    joinSmall(steps.flatMap((step) => ('kernel' in step ? cutKernel(step) : flatten(step)))).flatMap((piece) => {
      const loops = [...outer, ...piece.loops];
      const locals = [...piece.locals, ...localsIn(piece.steps)];
      const count = iterationsOf(piece.loops);
      const isTooLong = piece.loops.length > 0 && workOf(piece.steps) > mostItemWork;
      if (!isTooLong && !isBetterSplitInside(piece, threads)) {
        widen(privateBytes, locals);
        const privateSlots = new Set(locals.map(({ slot }) => slot));
        routines.push({ loops, steps: piece.steps, privateSlots, itemWork: workOf(piece.steps) });
        return [{ routine: routines.length - 1, first: 0, count }];
      }
      widen(sharedBytes, piece.locals);
      const inside = phasesOf(piece.steps.filter(isComputing), loops);
      return Array.from({ length: count }, (_, iteration) =>
        inside.map((phase) => {
          const itemsEach = iterationsOf(routines[phase.routine].loops.slice(loops.length));
          return { ...phase, first: phase.first + iteration * itemsEach };
        }),
      ).flat();
    });

  const phases = phasesOf(program.steps, []);
  const kernels = routines.flatMap(({ steps }) => kernelsIn(steps));
  return { phases, routines, kernels, sharedBytes, privateBytes, work: workOf(program.steps) };
}

/** Statements under loops whose iterations are independent. */
interface Piece {
  readonly loops: readonly Loop[];
  readonly steps: readonly Statement[];
  readonly locals: Repeat['locals'];
}

function flatten({ repeat, steps, locals }: Repeat): Piece {
  const [only] = steps;
  const inner = steps.length === 1 && 'repeat' in only ? flatten(only) : { loops: [], steps, locals: [] };
  return { loops: [repeat, ...inner.loops], steps: inner.steps, locals: [...locals, ...inner.locals] };
}

function isBetterSplitInside({ loops, steps, locals }: Piece, threads: number): boolean {
  const bytes = [...widen(new Map(), locals).values()].reduce((total, each) => total + each, 0);
  if (bytes > MOST_PRIVATE_BYTES) return true;
  const items = iterationsOf(loops);
  if (Math.ceil(items / threads) * threads <= MOST_IMBALANCE * items) return false;
  const fewest = ITEMS_PER_THREAD * threads;
  // Splitting inside makes each step a phase, so each step must have enough work to give every thread several items.
  return loops.length > 0 && items < fewest && workOf(steps) > steps.length * fewest * GRAIN;
}

/**
 * Divides a kernel call into items of about `GRAIN` instructions. The outer loops become loops over items, and the next
 * loop is cut into equal runs. Any iterations left over make a second piece.
 */
function cutKernel(call: KernelCall): Piece[] {
  const { loops, body } = call.kernel;
  const workInside = (depth: number): number => body.length * iterationsIn(loops.slice(depth + 1));
  const depth = loops.findIndex((_, at) => workInside(at) <= GRAIN);
  if (depth < 0 || workOf([call]) < 2 * GRAIN) return [{ loops: [], steps: [call], locals: [] }];

  const cut = loops[depth];
  const longest = Math.min(cut.count, Math.floor(GRAIN / workInside(depth)));
  let size = longest;
  while (cut.count % size !== 0 && 2 * size > longest) size--;
  if (cut.count % size !== 0) size = longest;

  const piece = (start: number, runs: number, kept: KernelLoop): Piece => {
    const moving = [...loops.slice(0, depth), { count: runs, steps: cut.steps.map((step) => step * size) }];
    const items = moving.map(({ count }) => ({ name: 'item', extent: count }));
    const kernel = { ...call.kernel, loops: [kept, ...loops.slice(depth + 1)] };
    const moved = call.arguments.map(({ base, index }, cursor) => ({
      base,
      index: sum(index, start * cut.steps[cursor], ...items.map((loop, at) => along(loop, moving[at].steps[cursor]))),
    }));
    return { loops: items.filter(({ extent }) => extent > 1), steps: [{ kernel, arguments: moved }], locals: [] };
  };
  if (size === cut.count) return [piece(0, 1, cut)];
  // A last vector that overlaps the previous vector must be in the same item, or two threads would write one place.
  const runs = Math.floor((cut.count - (cut.lastAdjustment ? 2 : 0)) / size);
  const left = cut.count - runs * size;
  return [
    ...(runs > 0 ? [piece(0, runs, { count: size, steps: cut.steps })] : []),
    ...(left > 0 ? [piece(runs * size, 1, { ...cut, count: left })] : []),
  ];
}

/** Joins consecutive pieces that each have a single item. One thread then runs them all, with no barrier between. */
function joinSmall(pieces: readonly Piece[]): Piece[] {
  const joined: Piece[] = [];
  for (const piece of pieces) {
    const last = joined.at(-1);
    if (last?.loops.length !== 0 || piece.loops.length > 0) joined.push(piece);
    else joined[joined.length - 1] = { ...last, steps: [...last.steps, ...piece.steps] };
  }
  return joined;
}

/**
 * False for a kernel that only prefetches. Such a kernel is dropped when threads share a tile, since it would fill only
 * one core's cache.
 */
function isComputing(step: Statement): boolean {
  return !('kernel' in step) || step.kernel.body.some(({ op }) => op !== 'prefetch');
}

function iterationsIn(loops: readonly KernelLoop[]): number {
  return loops.reduce((total, { count }) => total * count, 1);
}

function workOf(steps: readonly Statement[]): number {
  const each = (step: Statement): number =>
    'kernel' in step
      ? step.kernel.body.length * iterationsIn(step.kernel.loops)
      : step.repeat.extent * workOf(step.steps);
  return steps.reduce((total, step) => total + each(step), 0);
}

function localsIn(steps: readonly Statement[]): Repeat['locals'] {
  return steps.flatMap((step) => ('kernel' in step ? [] : [...step.locals, ...localsIn(step.steps)]));
}

function kernelsIn(steps: readonly Statement[]): Kernel[] {
  return steps.flatMap((step) => ('kernel' in step ? step.kernel : kernelsIn(step.steps)));
}

/** Makes each slot at least as large as its locals. */
function widen(sizes: Map<number, number>, locals: Repeat['locals']): Map<number, number> {
  for (const { slot, bytes } of locals) sizes.set(slot, Math.max(bytes, sizes.get(slot) ?? 0));
  return sizes;
}
