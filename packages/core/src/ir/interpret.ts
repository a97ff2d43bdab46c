import { type Element, type Ring, ringOf } from '../math/ring.js';
import { FFTError } from '../support/errors.js';
import type { Index, Loop } from './affine.js';
import { argumentsOf, evaluator } from './coefficients.js';
import type { Access, Expr, Leaf, LogicalBuffer, PlanIR, Stage } from './nodes.js';

type Scalars = Float32Array | Float64Array | Uint32Array;

/**
 * Records which iteration has read or written each element during one run of a stage. An element that more than one
 * iteration has read is marked SEVERAL.
 */
interface Touches {
  iteration: number;
  readonly isLeaf: boolean;
  readonly readers: Map<Cell, number>;
  readonly writers: Map<Cell, number>;
}

interface Cell {
  value?: Element;
}

const SEVERAL = -1;

/**
 * Runs a plan one element at a time, in doubles or exact integers. This is the definition of what a plan means, and
 * it fails on any plan whose result would depend on the order of iterations or on what a buffer held before.
 */
export function interpret(plan: PlanIR, inputs: readonly Scalars[], outputs: readonly Scalars[]): void {
  const machine = new Machine(ringOf(plan.arithmetic));
  for (const [port, { buffer }] of plan.inputs.entries()) {
    for (const [at, cell] of machine.allocate(buffer).entries()) {
      cell.value = buffer.components === 2 ? [inputs[port][2 * at], inputs[port][2 * at + 1]] : [inputs[port][at], 0];
    }
  }
  const results = plan.outputs.map(({ buffer }) => machine.allocate(buffer));
  for (const buffer of plan.temporaries) machine.allocate(buffer);
  for (const stage of plan.stages) machine.run(stage);
  for (const [port, { buffer }] of plan.outputs.entries()) {
    for (const [at, { value }] of results[port].entries()) {
      if (value) outputs[port].set(value.slice(0, buffer.components), at * buffer.components);
    }
  }
}

function fault(what: string, { buffer }: Access): FFTError {
  return new FFTError('INVALID_ARGUMENT', `invalid plan IR: an element of ${buffer.name} is ${what}`);
}

class Machine {
  private readonly ring: Ring;
  private readonly memory = new Map<LogicalBuffer, Cell[]>();
  private readonly counters = new Map<Loop, number>();
  private readonly running: Touches[] = [];

  constructor(ring: Ring) {
    this.ring = ring;
  }

  allocate(buffer: LogicalBuffer): Cell[] {
    const cells = Array.from({ length: buffer.length }, () => ({}));
    this.memory.set(buffer, cells);
    return cells;
  }

  run(stage: Stage): void {
    const touches: Touches = { iteration: 0, isLeaf: stage.kind !== 'tile', readers: new Map(), writers: new Map() };
    this.running.push(touches);
    this.forEach(stage.loops, () => {
      touches.iteration++;
      if (stage.kind !== 'tile') return this.runLeaf(stage);
      for (const local of stage.locals) this.allocate(local);
      for (const inner of stage.stages) this.run(inner);
    });
    this.running.pop();
  }

  private forEach([loop, ...inner]: readonly Loop[], body: () => void): void {
    if (!loop) body();
    for (let count = 0; loop && count < loop.extent; count++) {
      this.counters.set(loop, count);
      this.forEach(inner, body);
    }
  }

  private runLeaf(leaf: Leaf): void {
    const points = leaf.kind === 'butterfly' ? [leaf.point] : [];
    const read: Element[] = [];
    if (leaf.kind === 'butterfly') this.forEach(points, () => read.push(this.evaluate(leaf.read, [0, 0])));

    const pending: [Access, Cell, Element][] = [];
    let bin = 0;
    this.forEach(points, () => {
      const step = leaf.kind === 'butterfly' ? leaf.direction * bin++ : 0;
      const terms = read.map((value, point) => this.multiply(value, this.ring.root(read.length, step * point)));
      const result = terms.reduce((total, term) => this.add(total, term), [0, 0]);
      for (const { access, value } of leaf.writes) {
        const cell = this.cellOf(access);
        if (cell) pending.push([access, cell, this.evaluate(value, result)]);
      }
    });
    for (const [access, cell, value] of pending) this.write(access, cell, value);
  }

  private write(access: Access, cell: Cell, value: Element): void {
    for (const { iteration, isLeaf, readers, writers } of this.running) {
      if (isLeaf && writers.has(cell)) throw fault('written twice', access);
      const shared = (readers.get(cell) ?? iteration) !== iteration || (writers.get(cell) ?? iteration) !== iteration;
      if (shared) throw fault('shared between iterations', access);
      writers.set(cell, iteration);
    }
    cell.value = access.buffer.components === 2 ? value : [value[0], 0];
  }

  private read(access: Access): Element {
    const cell = this.cellOf(access);
    if (!cell) return [0, 0];
    if (!cell.value) throw fault('read before it is written', access);
    for (const { iteration, readers, writers } of this.running) {
      if ((writers.get(cell) ?? iteration) !== iteration) throw fault('shared between iterations', access);
      readers.set(cell, (readers.get(cell) ?? iteration) === iteration ? iteration : SEVERAL);
    }
    return cell.value;
  }

  private cellOf(access: Access): Cell | undefined {
    const { buffer, index, guards, gather } = access;
    if (guards.some((guard) => this.at(guard.index) < 0 || this.at(guard.index) >= guard.limit)) return undefined;
    const position = this.at(index) + (gather ? gather.stride * gather.table.values()[this.at(gather.index)] : 0);
    const cell = this.memory.get(buffer)?.[position];
    if (!cell) throw fault('out of bounds', access);
    return cell;
  }

  private at({ offset, terms }: Index): number {
    return terms.reduce((total, { loop, stride }) => total + stride * (this.counters.get(loop) ?? Number.NaN), offset);
  }

  private evaluate(expr: Expr, result: Element): Element {
    const { ring } = this;
    if ('left' in expr) {
      const [left, right] = [this.evaluate(expr.left, result), this.evaluate(expr.right, result)];
      if (expr.op === 'pack') return [left[0], right[0]];
      if (expr.op === 'max') return [Math.max(left[0], right[0]), 0];
      if (expr.op === 'mul') return this.multiply(left, right);
      return this.add(left, expr.op === 'add' ? right : [ring.negate(right[0]), ring.negate(right[1])]);
    }
    if ('operand' in expr) {
      const [re, im] = this.evaluate(expr.operand, result);
      if (expr.op === 'sqrt' || expr.op === 'log') return [Math[expr.op](re), 0];
      if (expr.op === 'reduce') return [ring.multiply(re, 1), 0];
      return expr.op === 'conj' ? [re, ring.negate(im)] : [expr.op === 're' ? re : im, 0];
    }
    if (expr.op === 'load') return this.read(expr.access);
    if (expr.op === 'constant') return expr.value;
    if (expr.op === 'result') return result;
    return evaluator(expr, ring)(argumentsOf(expr).reduce((total, index) => total * this.at(index), 1));
  }

  private add(a: Element, b: Element): Element {
    return [this.ring.add(a[0], b[0]), this.ring.add(a[1], b[1])];
  }

  private multiply(a: Element, b: Element): Element {
    const { add, multiply, negate } = this.ring;
    return [add(multiply(a[0], b[0]), negate(multiply(a[1], b[1]))), add(multiply(a[0], b[1]), multiply(a[1], b[0]))];
  }
}
