import type { Arithmetic, Guard, LogicalBuffer, Loop } from '@omnifft/core/backend';
import { hostArrayType, ringOf, scalarBytes } from '@omnifft/core/backend';
import { range } from '@omnifft/core/internal';
import { loopsUsedBy, rowMajor, strideOf, sum, writerOf } from '@omnifft/core/ir';
import { planeOf } from '../layout.js';
import type { Machine } from '../program.js';
import { blockOf } from '../streams.js';
import { buildSharedKernel, cursorsFor, displacedLanes, type Spread } from './kernel.js';
import { type Base, DISCARDED, type Launch, type SharedStep, ZEROS } from './program.js';
import type { Operand, Root, Shape } from './shape.js';

/** What surrounds a leaf. */
export interface Scope {
  readonly machine: Machine;
  readonly arithmetic: Arithmetic;
  readonly ports: readonly LogicalBuffer[];
  /** The loops and the locals of the leaf's tile, if it has one. */
  readonly loops: readonly Loop[];
  readonly locals: readonly LogicalBuffer[];
  /**
   * Present if the lanes hold neighbouring lines of the tile: `active` of them, from line `first` of `loop`. Each
   * element of a local is then a whole vector. Otherwise the lanes lie along one of the leaf's own loops.
   */
  readonly lines?: { readonly loop: Loop; readonly first: number; readonly active: number };
}

/** Iterations of the inner loop that one launch does: `count` turns from counter `first`, with `active` lanes. */
interface Stretch {
  readonly first: number;
  readonly count: number;
  readonly active: number;
}

/** A root's values, as a table with a record for each iteration of the loops that it depends on. */
interface RootTable {
  readonly base: Base;
  readonly perLane: boolean;
  /** In scalars. */
  readonly record: number;
  /** Counts records. Along the lanes there is one for each vector, which this leaves out. */
  readonly index: Operand['index'];
}

const ONCE: Loop = { name: 'once', extent: 1 };

/**
 * Binds a leaf's counts and strides to shared kernels. No kernel tests a guard: the inner loop is cut wherever a guard
 * changes its answer. Returns undefined if that cannot be done, because the guards depend on several loops.
 */
export function launchesOf(shape: Shape, scope: Scope): SharedStep[] | undefined {
  const { leaf, operands, roots } = shape;
  const inner = innerLoopOf(shape, scope);
  if (!inner) return undefined;
  const others = leaf.loops.filter((loop) => loop !== inner);
  const binder = new Binder(shape, scope, inner, others.pop() ?? ONCE);

  const cuts = [0, inner.extent];
  for (let at = 0; at < operands.length; at++) {
    for (const guard of operands[at].guards) cuts.push(...rangeWhere(guard, inner));
  }
  const isInPlace = operands.some((a) => a.isStore && operands.some((b) => !b.isStore && a.base === b.base));
  const { lines } = scope;
  // A table of roots follows the vectors of the whole loop, and is not kept for each line.
  if (roots.length > 0 && (cuts.length > 2 || isInPlace || (lines && roots.some(dependsOn(lines.loop)))))
    return undefined;
  if (cuts.length > 2) cuts.sort((a, b) => a - b);

  const { lanes } = scope.machine;
  let steps: SharedStep[] = [];
  const add = (first: number, count: number, active: number): void => {
    const launch = count > 0 && binder.launch({ first, count, active });
    if (launch) steps.push(launch);
  };
  for (let at = 1; at < cuts.length; at++) {
    const first = cuts[at - 1];
    const length = cuts[at] - first;
    const left = lines ? 0 : length % lanes;
    if (lines) add(first, length, lines.active);
    else add(first, (length - left) / lanes, lanes);
    // What is left goes in a vector that overlaps the one before, unless the overlap would then be transformed twice.
    if (left > 0 && length > lanes && !isInPlace) add(first + length - lanes, 1, lanes);
    else if (left > 0) add(first + length - left, 1, left);
  }
  for (const loop of others.reverse()) steps = [{ loop, count: loop.extent, steps }];
  return steps;
}

function dependsOn(loop: Loop): (root: Root) => boolean {
  return ({ exponent }) => exponent.some((index) => strideOf(index, loop) !== 0);
}

/** The loop that the guards depend on, or else the one along which the most is contiguous, stores first. */
function innerLoopOf({ leaf: { loops }, operands }: Shape, { machine }: Scope): Loop | undefined {
  let guarded: Loop | undefined;
  for (let at = 0; at < operands.length; at++) {
    for (const { index } of operands[at].guards) {
      for (const { loop } of index.terms) {
        guarded ??= loop;
        if (loop !== guarded || !loops.includes(loop)) return undefined;
      }
    }
  }
  if (guarded || loops.length < 2) return guarded ?? loops[0] ?? ONCE;
  const scoreOf = (loop: Loop): number =>
    operands.reduce(
      (score, { index, isStore }) => score + (strideOf(index, loop) === 1 ? 2 + Number(isStore) : 0),
      loop.extent < machine.lanes ? -Infinity : 0,
    );
  return loops.reduce((a, b) => (scoreOf(a) > scoreOf(b) ? a : b));
}

/** The counters [first, end) of a loop at which a guard holds, given that it depends on no other loop. */
function rangeWhere({ index, limit }: Guard, loop: Loop): [number, number] {
  const stride = strideOf(index, loop);
  if (stride === 0) return [0, loop.extent];
  const [a, b] = [-index.offset / stride, (limit - 1 - index.offset) / stride];
  const clamped = (counter: number): number => Math.max(0, Math.min(loop.extent, counter));
  return [clamped(Math.ceil(Math.min(a, b))), clamped(Math.floor(Math.max(a, b)) + 1)];
}

function holdsAt(guards: readonly Guard[], loop: Loop, counter: number): boolean {
  for (let at = 0; at < guards.length; at++) {
    const value = guards[at].index.offset + strideOf(guards[at].index, loop) * counter;
    if (value < 0 || value >= guards[at].limit) return false;
  }
  return true;
}

/** Writes the records of one leaf's launches. */
class Binder {
  private readonly tables: readonly RootTable[];

  constructor(
    private readonly shape: Shape,
    private readonly scope: Scope,
    private readonly inner: Loop,
    private readonly outer: Loop,
  ) {
    this.tables = shape.roots.map((root) => this.tableOf(root));
  }

  /** Returns undefined if the guards rule out every store of the stretch. */
  launch({ first, count, active }: Stretch): Launch | undefined {
    const { shape, inner, outer } = this;
    const { machine, arithmetic, ports, locals, lines } = this.scope;
    const { leaf, operands } = shape;
    const { lanes } = machine;
    const bytes = scalarBytes(arithmetic);
    const point = leaf.kind === 'butterfly' ? leaf.point : ONCE;
    const record = [outer.extent, count];
    const bases: Base[] = [];
    const moves: Launch['moves'][number][] = [];
    const displacements: number[] = [];
    const spreads: Spread[] = [];

    /** `start` and `step` are in scalars, and `pitch` is the scalars in a unit of `index`. */
    const addCursor = (base: Base, index: Operand['index'], pitch: number, start: number, step: number): void => {
      for (let at = 0; at < index.terms.length; at++) {
        const { loop, stride } = index.terms[at];
        if (loop === inner || loop === outer || loop === point) continue;
        moves.push({ loop, field: record.length, bytes: pitch * stride * bytes * (loop === lines?.loop ? lanes : 1) });
      }
      bases.push(base);
      record.push(start * bytes, step * bytes, (pitch * strideOf(index, outer) - count * step) * bytes);
    };

    let stores = false;
    for (let at = 0; at < operands.length; at++) {
      const { base, index, guards, isStore } = operands[at];
      const { components } = base;
      const isWide = lines !== undefined && locals.includes(base);
      const isInterleaved = 'values' in base || ports.includes(base);
      const pitch = isWide ? components * lanes : isInterleaved ? components : 1;
      const toImaginary = isWide ? lanes : isInterleaved ? 1 : planeOf(base);
      const laneStride = pitch * strideOf(index, lines?.loop ?? inner);
      const spread =
        isWide || (laneStride === 1 && active === lanes)
          ? 'vector'
          : laneStride === 0 && !isStore
            ? 'splat'
            : isInterleaved && components === 2
              ? 'pairs'
              : 'lanes';
      spreads.push(spread);

      // A pitch of zero keeps an operand whose guard fails on its stand-in.
      const holds = holdsAt(guards, inner, first);
      stores ||= holds && isStore;
      const unit = holds ? pitch : 0;
      const stride = unit * strideOf(index, inner);
      const start = unit * (index.offset + (lines ? lines.first * strideOf(index, lines.loop) : 0)) + first * stride;
      for (let component = 0; component < cursorsFor(spread, components); component++) {
        const target = holds ? base : isStore ? DISCARDED : ZEROS;
        addCursor(target, index, unit, holds ? start + component * toImaginary : 0, lines ? stride : lanes * stride);
      }
      // Idle lanes repeat the last active one, so they load and store the same values at the same places.
      const width = displacedLanes(spread, lanes);
      const pointStride = unit * strideOf(index, point);
      for (let number = 1; number < point.extent * width; number++) {
        const lane = holds ? Math.min(number % width, active - 1) : 0;
        displacements.push((Math.floor(number / width) * pointStride + lane * laneStride) * bytes);
      }
    }
    if (!stores) return undefined;

    for (const { base, perLane, record: size, index } of this.tables) {
      spreads.push(perLane ? 'vector' : 'splat');
      const step = perLane ? size : size * strideOf(index, inner);
      addCursor(base, index, size, perLane ? size * Math.ceil(first / lanes) : 0, step);
    }
    const generate: Launch['generate'] = () => buildSharedKernel(shape, spreads, machine, arithmetic);
    return { key: `${shape.key} ${spreads}`, generate, record: record.concat(displacements), bases, moves };
  }

  private tableOf(root: Root): RootTable {
    const { leaf } = this.shape;
    const { machine, arithmetic, loops, lines } = this.scope;
    const { inner } = this;
    const perLane = !lines && dependsOn(inner)(root);
    const rows = loopsUsedBy(root.exponent, [...loops, ...leaf.loops]).filter((loop) => !perLane || loop !== inner);
    const [a, b] = root.exponent;
    const factors =
      leaf.kind === 'map' ? [b] : range(leaf.point.extent - 1).map((at) => sum(b.terms[0].stride * (at + 1)));
    const writer = (): ReturnType<typeof writerOf> => writerOf(root, ringOf(arithmetic));
    const columns = factors.map((factor) => ({ name: 'root', factors: [a, factor], parts: 2, writer }));
    const count = perLane ? machine.lanes : 1;
    const vectors = { name: 'vector', extent: perLane ? Math.ceil(inner.extent / count) : 1 };
    const { terms } = rowMajor([...rows, vectors]);
    return {
      base: blockOf(columns, hostArrayType(arithmetic), rows, perLane ? { loop: inner, count } : undefined),
      perLane,
      record: 2 * columns.length * count,
      index: { offset: 0, terms: terms.filter(({ loop }) => loop !== vectors) },
    };
  }
}
