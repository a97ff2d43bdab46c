// Small plans, each of which exercises one feature of the shader printer, with the results that they must give.
import {
  type Access,
  type Expr,
  type Guard,
  type Index,
  interpret,
  type Leaf,
  type LogicalBuffer,
  type Loop,
  type PlanIR,
  type Port,
  scalarsIn,
  type Write,
} from '@omnifft/core/backend';
import { along, enumerate, rowMajor, sum } from '@omnifft/core/ir';
import { MAX_TEXELS } from '../limits.js';

/** A plan with one input and one output. */
export interface TestCase {
  readonly plan: PlanIR;
  readonly input: Float32Array;
  readonly expected: Float64Array;
  /** The relative L2 error that is allowed. */
  readonly tolerance: number;
}

/** Twice float32's ε, which is omnifft's accuracy bound for the shortest transforms. */
const TOLERANCE = 2 ** -22;

const loopsOf = (...extents: number[]): Loop[] => extents.map((extent, at) => ({ name: `i${at}`, extent }));
const bufferOf = (name: string, length: number, components: 1 | 2 = 2): LogicalBuffer => ({ name, length, components });
const accessOf = (buffer: LogicalBuffer, index: Index, ...guards: Guard[]): Access => ({ buffer, index, guards });
const load = (access: Access): Expr => ({ op: 'load', access });
const binary = (op: 'add' | 'sub' | 'mul' | 'pack', left: Expr, right: Expr): Expr => ({ op, left, right });
const map = (loops: Loop[], ...writes: Write[]): Leaf => ({ kind: 'map', loops, writes });

function planOf(input: LogicalBuffer, output: LogicalBuffer, stages: Leaf[]): PlanIR {
  const portOf = (buffer: LogicalBuffer): Port => ({ buffer, region: rowMajor(loopsOf(buffer.length)) });
  return { arithmetic: { kind: 'f32' }, inputs: [portOf(input)], outputs: [portOf(output)], temporaries: [], stages };
}

/** A case whose expected result comes from core's interpreter, on values that use all the bits of a float32. */
function interpreted(from: LogicalBuffer, to: LogicalBuffer, ...stages: Leaf[]): TestCase {
  const plan = planOf(from, to, stages);
  const input = Float32Array.from({ length: scalarsIn(from) }, (_, at) => Math.sin((at + 1) ** 2));
  const expected = new Float64Array(scalarsIn(to));
  interpret(plan, [input], [expected]);
  return { plan, input, expected, tolerance: TOLERANCE };
}

/**
 * Transposes and reverses up to `length` elements, each of which holds its own position. That takes every element
 * through an upload, the division of its position, a fetch and a readback. The interpreter is too slow for millions of
 * elements, so the expected result is core's enumeration of the index that is read, and it must be met exactly.
 */
export function positionsCase(length: number): TestCase {
  // A small odd divisor has an inexact reciprocal and gives large quotients, which is the hardest case for division.
  const loops = loopsOf(Math.floor(length / 7), 7);
  const [row, column] = loops;
  const [from, to] = ['in', 'out'].map((name) => bufferOf(name, row.extent * column.extent, 1));
  const source = sum(row.extent - 1, along(row, -1), along(column, row.extent));
  const stage = map(loops, { access: accessOf(to, rowMajor(loops)), value: load(accessOf(from, source)) });
  const input = new Float32Array(from.length);
  for (let at = 0; at < input.length; at++) input[at] = at;
  return { plan: planOf(from, to, [stage]), input, expected: enumerate(source, loops), tolerance: 0 };
}

/**
 * Every operation and kind of constant, in a stage with two writes and more loops than one `vec4` holds. The stage
 * overwrites two elements in three, one of them backwards, and must keep the third.
 */
export function arithmeticCase(): TestCase {
  const [loops, all] = [loopsOf(2, 3, 2, 3, 2), loopsOf(72, 3)];
  const [from, to] = [bufferOf('in', 216), bufferOf('out', 216)];
  const at = rowMajor(loops);
  const values = Float64Array.from({ length: 144 }, (_, place) => Math.cos(place));
  const table = { name: 'table', length: 72, components: 2, values: () => values } as const;
  const [a, b] = [at, sum(at, 100)].map((index) => load(accessOf(from, index)));
  const scaled = binary('mul', { op: 'conj', operand: a }, { op: 'table', table, index: at });
  const packed = binary('pack', { op: 'im', operand: a }, { op: 're', operand: b });
  const everyThird = (stride: number): Index => sum(...at.terms.map((term) => along(term.loop, stride * term.stride)));
  return interpreted(
    from,
    to,
    map(all, { access: accessOf(to, rowMajor(all)), value: load(accessOf(from, rowMajor(all))) }),
    map(
      loops,
      { access: accessOf(to, everyThird(3)), value: binary('add', scaled, { op: 'constant', value: [1 / 3, -1 / 7] }) },
      { access: accessOf(to, sum(everyThird(-3), 215)), value: binary('sub', packed, b) },
    ),
  );
}

/** A pass of butterflies, whose twiddles are roots of an order beyond what float32 can count. */
export function butterflyCase(radix: number): TestCase {
  const [row, point] = loopsOf(8, radix);
  const [from, to] = ['in', 'out'].map((name) => bufferOf(name, row.extent * radix));
  const twiddle: Expr = { op: 'root', order: 2 ** 26 - 5, exponent: [along(row, 1_000_003), along(point, 11)] };
  return interpreted(from, to, {
    kind: 'butterfly',
    loops: [row],
    point,
    direction: -1,
    read: load(accessOf(from, rowMajor([point, row]))),
    writes: [{ access: accessOf(to, rowMajor([row, point])), value: binary('mul', { op: 'result' }, twiddle) }],
  });
}

/** Loads and a write whose guards fail at both ends. One guard tells apart neighbouring integers near 2²⁴. */
export function guardsCase(): TestCase {
  const loops = loopsOf(3, 20);
  const [row, column] = loops;
  const [from, to] = [bufferOf('in', 60), bufferOf('out', 60)];
  const [at, stride] = [rowMajor(loops), MAX_TEXELS / 2 - 101];
  const padded = load(accessOf(from, sum(at, -5), { index: sum(along(column), -5), limit: 12 }));
  const cut = load(accessOf(from, at, { index: sum(along(row, stride), along(column)), limit: 2 * stride + 9 }));
  const access = accessOf(to, at, { index: sum(at, -2), limit: 55 });
  return interpreted(from, to, map(loops, { access, value: binary('add', padded, cut) }));
}

/** Writes that only their guards keep apart, so that the shader finds each element's writer in a table. */
export function overlappingWritesCase(): TestCase {
  const loops = loopsOf(6, 10);
  const [row, column] = loops;
  const [from, to] = [bufferOf('in', 60), bufferOf('out', 45)];
  const access = accessOf(to, sum(along(row, 7), along(column)), { index: along(column), limit: 7 });
  return interpreted(from, to, map(loops, { access, value: load(accessOf(from, rowMajor(loops))) }));
}

/** A load whose position comes from another texture. */
export function indexTableCase(): TestCase {
  const loops = loopsOf(37, 3);
  const [entry, column] = loops;
  const [from, to] = [bufferOf('in', 111), bufferOf('out', 111)];
  const values = Int32Array.from({ length: 37 }, (_, at) => (10 * at + 3) % 37);
  const table = { name: 'permutation', length: 37, bound: 37, values: () => values };
  const read = { ...accessOf(from, along(column)), gather: { table, index: along(entry), stride: 3 } };
  return interpreted(from, to, map(loops, { access: accessOf(to, rowMajor(loops)), value: load(read) }));
}
