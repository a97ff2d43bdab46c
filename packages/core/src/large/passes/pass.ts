import type { HostArray } from '../../contract.js';
import { product } from '../../math/integers.js';
import type { ArrayLayout } from '../../problem/layout.js';
import type { Problem } from '../../problem/problem.js';
import { byReach, denseLayout, type Form, reachOf, scalarsPer, type View, viewOf } from './view.js';

export interface Side extends View {
  /** The axes that every chunk holds all of. On another, an input that is longer than the output overlaps its chunks. */
  readonly whole: readonly number[];
}

/** The arrays of one chunk on a device, each with its axes in the order of the memory that it is copied from or to. */
export interface Chunk {
  readonly inputs: readonly ArrayLayout[];
  readonly output: ArrayLayout;
}

/** One program serves all the chunks of a pass, so whatever differs among them is an input. */
export interface ChunkProblem extends Pick<Problem, 'emit'> {
  readonly factors?: {
    readonly layout: ArrayLayout;
    /** For the chunk whose first point this is. */
    fill(values: HostArray, start: readonly number[]): void;
  };
}

/** One trip of the data through a device, in chunks that are independent of each other. */
export interface Pass {
  /** For people. */
  readonly purpose: string;
  readonly inputs: readonly Side[];
  readonly output: Side;
  /** A chunk's length on the axes where there is no choice. */
  readonly lengths?: ReadonlyMap<number, number>;
  /** In the hybrid pipeline: whether it is for a CPU or for a device across a bus, where there are both. */
  readonly place?: 'host' | 'device';
  problemFor(chunk: Chunk): ChunkProblem;
}

/** What passes are made for. */
export interface Terms {
  /** The most scalars in one array of a chunk. */
  readonly capacity: number;
  /** Every pass should have a chunk for each. */
  readonly devices: number;
  /** The arrays are in memory, where elements far apart are cheap enough to write one at a time. */
  readonly mayScatter: boolean;
}

/** Hands out the arrays that hold data between passes. */
export class Scratch {
  /** In scalars, by name. */
  readonly lengths = new Map<string, number>();

  /** Its axes lie in memory in the order of another view's. */
  take(form: Form, like: View): View {
    const name = `scratch${this.lengths.size}`;
    this.lengths.set(name, product(form.shape) * scalarsPer(form));
    return viewOf(name, denseLayout(form, reachOf(like)));
  }
}

/** Part of a transform, before its arrays are chosen. */
export interface Step {
  readonly result: Form;
  /** It may write its result over its source. */
  readonly isInPlace: boolean;
  passes(from: View, to: View, scratch: Scratch): Pass[];
}

/** The steps one after another, in the output wherever it will hold their data and in scratch elsewhere. */
export function chain(steps: readonly Step[], input: View, output: View, scratch: Scratch): Pass[] {
  const suits = ({ shape, element }: Form): boolean =>
    String(shape) === String(output.shape) && scalarsPer({ element }) === scalarsPer(output);
  const views = [output];
  for (let step = steps.length - 1; step > 0; step--) {
    const [next, { result }] = [views[0], steps[step - 1]];
    if (steps[step].isInPlace) views.unshift(next);
    else views.unshift(next !== output && suits(result) ? output : scratch.take(result, input));
  }
  return steps.flatMap((step, at) => step.passes(views[at - 1] ?? input, views[at], scratch));
}

/** A step of one pass, whose chunks hold all of these axes. */
export function stepOver(
  axes: readonly number[],
  { result, isInPlace }: Pick<Step, 'result' | 'isInPlace'>,
  pass: Pick<Pass, 'purpose' | 'problemFor'>,
): Step {
  const side = (view: View): Side => ({ ...view, whole: axes });
  return { result, isInPlace, passes: (from, to) => [{ ...pass, inputs: [side(from)], output: side(to) }] };
}

export function placedOn(place: Pass['place'], step: Step): Step {
  return { ...step, passes: (...arrays) => step.passes(...arrays).map((pass) => ({ ...pass, place })) };
}

/** Scalars that a chunk takes from each place it touches: 128 bytes of f32, a transaction of a GPU's memory. */
const NARROWEST_RUN = 32;

/** An array, and how its axes lie in memory. */
export interface Bulk extends Form {
  readonly reach: readonly number[];
}

/** The scalars in the smallest chunk that holds all of these axes and does not pick at memory. */
export function leastChunk(axes: readonly number[], bulk: Bulk): number {
  const { shape, reach } = bulk;
  let run = scalarsPer(bulk);
  let lines = 1;
  for (const axis of byReach(shape.keys(), reach)) {
    const count = axes.includes(axis) ? shape[axis] : Math.min(shape[axis], Math.ceil(NARROWEST_RUN / run));
    if (!axes.includes(axis)) lines *= count;
    run *= count;
  }
  return lines * scalarsPer(bulk) * product(axes.map((axis) => shape[axis]));
}

export function fitsOnePass(axes: readonly number[], bulk: Bulk, { capacity, devices }: Terms): boolean {
  const lines = product(bulk.shape.filter((_, axis) => !axes.includes(axis)));
  return lines >= devices && leastChunk(axes, bulk) <= capacity;
}

/** Puts the axes, in their order, into as few passes as will hold them. */
export function groupsOf(axes: readonly number[], bulk: Bulk, terms: Terms): number[][] {
  const groups: number[][] = [];
  for (const axis of axes) {
    const group = groups.at(-1);
    if (group && fitsOnePass([...group, axis], bulk, terms)) group.push(axis);
    else groups.push([axis]);
  }
  return groups;
}

export function nameAxes(axes: readonly number[]): string {
  if (axes.length === 0) return 'no axis';
  return `${axes.length === 1 ? 'axis' : 'axes'} ${axes.toSorted((a, b) => a - b).join(', ')}`;
}
