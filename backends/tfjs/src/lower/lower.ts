import { FFTError } from '@omnifft/core';
import {
  type Butterfly,
  type Expr,
  evaluator,
  type Leaf,
  type LogicalBuffer,
  type Loop,
  type PlanIR,
  type Ring,
  ringOf,
  scalarsIn,
} from '@omnifft/core/backend';
import { along, enumerate, iterationsOf, loadsIn, positionsOver } from '@omnifft/core/ir';
import { type Graph, GraphBuilder, type Node } from '../graph/graph.js';
import { argumentsOver, domainOf } from './domain.js';
import { type Complex, ComplexArithmetic, negated, realOf, ZERO } from './values.js';
import { VirtualArray } from './virtual-array.js';

/**
 * Turns a plan into a graph of operations on real tensors, with one tensor for each input and output. Elements outside
 * an output's region come out as zero.
 */
export function lowerPlan(plan: PlanIR): Graph {
  const lowering = new Lowering(plan);
  const inputs = plan.inputs.map(({ buffer }, port) => lowering.input(buffer, port));
  const lastReaders = new Map(plan.stages.flatMap((stage) => loadsIn(stage).map(({ buffer }) => [buffer, stage])));
  for (const stage of plan.stages) {
    if (stage.kind === 'tile') throw new FFTError('UNSUPPORTED', 'the tfjs backend takes plans with no tiles');
    lowering.stage(stage);
    for (const buffer of plan.temporaries) if (lastReaders.get(buffer) === stage) lowering.forget(buffer);
  }
  return { inputs, outputs: plan.outputs.map(({ buffer }) => lowering.output(buffer)) };
}

/**
 * The state of the stage that is being lowered. Each of its expressions is evaluated once, for all iterations together.
 */
interface StageScope {
  readonly domain: readonly Loop[];
  readonly known: Map<Expr, Complex>;
  result?: Complex;
}

class Lowering {
  private readonly builder = new GraphBuilder();
  private readonly arithmetic = new ComplexArithmetic(this.builder);
  private readonly buffers = new Map<LogicalBuffer, VirtualArray[]>();
  private readonly ring: Ring;

  constructor({ arithmetic }: PlanIR) {
    this.ring = ringOf(arithmetic);
  }

  input(buffer: LogicalBuffer, port: number): Node {
    const node = this.builder.input(port, scalarsIn(buffer));
    const element = { name: 'element', extent: buffer.length };
    const positions = enumerate(along(element), [element]);
    for (const [part, array] of this.partsOf(buffer).entries()) array.write(positions, node, part, buffer.components);
    return node;
  }

  output(buffer: LogicalBuffer): Node {
    return VirtualArray.interleaved(this.partsOf(buffer)).toNode(this.builder) ?? this.builder.zeros(scalarsIn(buffer));
  }

  forget(buffer: LogicalBuffer): void {
    this.buffers.delete(buffer);
  }

  stage(stage: Leaf): void {
    const scope: StageScope = { domain: domainOf(stage), known: new Map() };
    if (stage.kind === 'butterfly') scope.result = this.transformed(stage, scope);
    // A stage may write where it reads, so all its values are evaluated before any is written.
    const written = stage.writes.map(({ value }) => this.evaluate(value, scope));
    for (const [place, { access }] of stage.writes.entries()) {
      const positions = positionsOver(access, scope.domain);
      for (const [part, array] of this.partsOf(access.buffer).entries()) {
        array.write(positions, this.arithmetic.materialised(written[place][part], positions.length));
      }
    }
  }

  private transformed({ read, point: { extent }, direction }: Butterfly, scope: StageScope): Complex {
    const points = this.evaluate(read, scope);
    if (extent === 1) return points;
    const matrix = this.arithmetic.tabulated(extent * extent, (at) =>
      this.ring.root(extent, direction * Math.floor(at / extent) * (at % extent)),
    );
    return this.arithmetic.matMul(points, iterationsOf(scope.domain), matrix);
  }

  private evaluate(expr: Expr, scope: StageScope): Complex {
    const value = scope.known.get(expr) ?? this.compute(expr, scope);
    scope.known.set(expr, value);
    return value;
  }

  private compute(expr: Expr, scope: StageScope): Complex {
    if ('left' in expr) {
      const [left, right] = [this.evaluate(expr.left, scope), this.evaluate(expr.right, scope)];
      if (expr.op === 'pack') return [left[0], right[0]];
      if (expr.op === 'max') return this.arithmetic.maximum(left, right);
      if (expr.op === 'mul') return this.arithmetic.multiply(left, right);
      return this.arithmetic.add(left, expr.op === 'add' ? right : [negated(right[0]), negated(right[1])]);
    }
    if ('operand' in expr) {
      const [re, im] = this.evaluate(expr.operand, scope);
      if (expr.op === 'sqrt' || expr.op === 'log') return this.arithmetic.unary(expr.op, [re, im]);
      return expr.op === 'conj' ? [re, negated(im)] : [expr.op === 're' ? re : im, ZERO];
    }
    if (expr.op === 'constant') return [{ factor: expr.value[0] }, { factor: expr.value[1] }];
    if (expr.op === 'result') return scope.result as Complex;
    if (expr.op === 'load') {
      const positions = positionsOver(expr.access, scope.domain);
      const [re, im] = this.partsOf(expr.access.buffer).map((array) => array.select(positions).toNode(this.builder));
      return [realOf(re), realOf(im)];
    }
    const [coefficientAt, given] = [evaluator(expr, this.ring), argumentsOver(expr, scope.domain)];
    return this.arithmetic.tabulated(given.length, (at) => coefficientAt(given[at]));
  }

  /** A buffer's real part and, if it is complex, its imaginary part. */
  private partsOf(buffer: LogicalBuffer): VirtualArray[] {
    const parts =
      this.buffers.get(buffer) ?? Array.from({ length: buffer.components }, () => new VirtualArray(buffer.length));
    this.buffers.set(buffer, parts);
    return parts;
  }
}
