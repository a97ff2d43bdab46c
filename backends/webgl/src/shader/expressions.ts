import type { Access, Expr } from '@omnifft/core/backend';
import { rowMajor } from '@omnifft/core/ir';
import type { Bindings, Counters } from './bindings.js';
import type { Tables } from './tables.js';

/** Prints expressions as GLSL statements on `vec2`s, each shared node once. */
export class ExpressionPrinter {
  readonly lines: string[] = [];
  private readonly names = new Map<Expr, string>();
  private readonly counters: Counters;
  private readonly bindings: Bindings;
  private readonly tables: Tables;

  constructor(counters: Counters, bindings: Bindings, tables: Tables) {
    this.counters = counters;
    this.bindings = bindings;
    this.tables = tables;
  }

  /** The variable that holds the expression once `lines` have run. */
  nameOf(expr: Expr): string {
    let name = this.names.get(expr);
    if (name) return name;
    const value = this.print(expr);
    name = `v${this.names.size}`;
    this.names.set(expr, name);
    this.lines.push(`vec2 ${name} = ${value};`);
    return name;
  }

  private print(expr: Expr): string {
    const { bindings, counters } = this;
    if ('left' in expr) {
      const [left, right] = [this.nameOf(expr.left), this.nameOf(expr.right)];
      if (expr.op === 'pack') return `vec2(${left}.x, ${right}.x)`;
      // GLSL's own max may drop a NaN. Here a NaN fails both comparisons, and so reaches the sum.
      if (expr.op === 'max')
        return `vec2(${left}.x > ${right}.x ? ${left}.x : (${left}.x <= ${right}.x ? ${right}.x : ${left}.x + ${right}.x), 0.0)`;
      return expr.op === 'mul' ? `times(${left}, ${right})` : `${left} ${expr.op === 'add' ? '+' : '-'} ${right}`;
    }
    if ('operand' in expr) {
      const operand = this.nameOf(expr.operand);
      // A driver's logarithm may make a finite number of Infinity or NaN, which fail this comparison.
      if (expr.op === 'log') return `vec2(${operand}.x < 3.4e38 ? log(${operand}.x) : ${operand}.x, 0.0)`;
      if (expr.op === 'sqrt') return `vec2(sqrt(${operand}.x), 0.0)`;
      // Some Intel drivers get a unary minus wrong: https://github.com/KhronosGroup/WebGL/pull/2187.
      if (expr.op === 'conj') return `${operand} * vec2(1.0, -1.0)`;
      return `vec2(${operand}.${expr.op === 're' ? 'x' : 'y'}, 0.0)`;
    }
    if (expr.op === 'result') return 'result';
    if (expr.op === 'load') return this.load(expr.access);
    if (expr.op === 'constant') return `vec2(${expr.value.map((part) => bindings.scalar(part)).join(', ')})`;
    const [table, loops] = this.tables.coefficient(expr, counters.loops);
    return bindings.element(table, bindings.index(rowMajor(loops), counters));
  }

  private load({ buffer, index, guards, gather }: Access): string {
    const { bindings, counters } = this;
    let position = bindings.index(index, counters);
    if (gather) {
      const entry = bindings.element(this.tables.positions(gather.table), bindings.index(gather.index, counters));
      position += ` + ${bindings.scalar(gather.stride)} * ${entry}.x`;
    }
    const element = bindings.element(buffer, position);
    // A failed guard selects zero. Multiplying by zero instead would let a NaN through.
    return guards.length > 0
      ? `${bindings.conditions(guards, counters).join(' && ')} ? ${element} : vec2(0.0)`
      : element;
  }
}
