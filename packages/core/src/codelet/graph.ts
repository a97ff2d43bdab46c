import type { Access, Coefficient, RealOperation } from '../ir/nodes.js';
import type { Element, Ring } from '../math/ring.js';

/** A scalar that is not computed from other scalars. */
export type Terminal =
  | { readonly op: 'constant'; readonly value: number }
  | { readonly op: 'load'; readonly access: Access; readonly component: number }
  | { readonly op: 'coefficient'; readonly coefficient: Coefficient; readonly component: number };

type Operation = { readonly op: 'add' | 'sub' | 'mul' | 'neg' | RealOperation; readonly inputs: readonly Scalar[] };

/** One value of a codelet: a float, or a member of a prime field. Ids rise in order of creation. */
export type Scalar = (Terminal | Operation) & { readonly id: number };

/** [re, im]. In a prime field `im` is the constant zero, and everything done to it folds away. */
export type Pair = readonly [Scalar, Scalar];

const OPCODES = { add: 0, sub: 1, mul: 2, neg: 3, max: 4, sqrt: 5, log: 6 };

/**
 * Builds straight-line arithmetic and simplifies as it goes: equal values are one node, factors of 0 and ±1 fold,
 * and signs move outward until a sum absorbs them.
 */
export class Graph {
  readonly ring: Ring;
  readonly zero: Scalar;
  /** Every scalar made so far, indexed by id. */
  private readonly scalars: Scalar[] = [];
  private readonly known = new Map<string | number, Scalar>();

  constructor(ring: Ring) {
    this.ring = ring;
    this.zero = this.constant(0);
  }

  /** Terminals with equal keys are one node. */
  terminal(key: string, terminal: Terminal): Scalar {
    return this.known.get(key) ?? this.remember(key, { id: this.scalars.length, ...terminal });
  }

  constant(value: number): Scalar {
    if (value < 0 || (value > 1 && value === this.ring.negate(1)))
      return this.operation('neg', this.constant(this.ring.negate(value)));
    return this.terminal(`${value}`, { op: 'constant', value: value + 0 });
  }

  neg(a: Scalar): Scalar {
    if (a === this.zero) return a;
    return a.op === 'neg' ? a.inputs[0] : this.operation('neg', a);
  }

  add(a: Scalar, b: Scalar): Scalar {
    if (a === this.zero) return b;
    if (b === this.zero) return a;
    if (b.op === 'neg') return this.sub(a, b.inputs[0]);
    if (a.op === 'neg') return this.sub(b, a.inputs[0]);
    return a.id < b.id ? this.operation('add', a, b) : this.operation('add', b, a);
  }

  sub(a: Scalar, b: Scalar): Scalar {
    if (a === b) return this.zero;
    if (b === this.zero) return a;
    if (a === this.zero) return this.neg(b);
    if (b.op === 'neg') return this.add(a, b.inputs[0]);
    if (a.op === 'neg') return this.neg(this.add(a.inputs[0], b));
    const opposite = this.known.get(keyOf('sub', b, a));
    return opposite ? this.neg(opposite) : this.operation('sub', a, b);
  }

  mul(a: Scalar, b: Scalar): Scalar {
    if (a === this.zero || b === this.zero) return this.zero;
    if (a.op === 'neg') return this.neg(this.mul(a.inputs[0], b));
    if (b.op === 'neg') return this.neg(this.mul(a, b.inputs[0]));
    if (isOne(a)) return b;
    if (isOne(b)) return a;
    if (isFixed(a) || isFixed(b)) return this.product(unreduced(a), unreduced(b));
    return this.product(a, b);
  }

  /**
   * The remainder of any 32-bit word, as a product with 1 that does not fold. So a backend's product with a constant
   * or a coefficient must accept any word, as Shoup's and Montgomery's do.
   */
  reduced(word: Scalar): Scalar {
    return word === this.zero ? word : this.product(word, this.constant(1));
  }

  /**
   * Rewrites −(a − b) as b − a, and returns any other value as it is. This saves the negation of a value that is about
   * to be stored, where no later sum can absorb the sign.
   */
  settled(value: Scalar): Scalar {
    const inner = value.op === 'neg' ? value.inputs[0] : undefined;
    return inner?.op === 'sub' ? this.operation('sub', inner.inputs[1], inner.inputs[0]) : value;
  }

  /** The given values and every scalar that they depend on, each after its inputs. */
  neededFor(values: readonly Scalar[]): Scalar[] {
    const { scalars } = this;
    const isNeeded = new Uint8Array(scalars.length);
    const need = ({ id }: Scalar): void => {
      isNeeded[id] = 1;
    };
    values.forEach(need);
    for (let id = scalars.length - 1; id >= 0; id--)
      if (isNeeded[id]) (scalars[id] as Partial<Operation>).inputs?.forEach(need);
    return scalars.filter(({ id }) => isNeeded[id]);
  }

  pair(value: Element): Pair {
    return [this.constant(value[0]), this.constant(value[1])];
  }

  plus(a: Pair, b: Pair): Pair {
    return [this.add(a[0], b[0]), this.add(a[1], b[1])];
  }

  minus(a: Pair, b: Pair): Pair {
    return [this.sub(a[0], b[0]), this.sub(a[1], b[1])];
  }

  times({ 0: re, 1: im }: Pair, { 0: cos, 1: sin }: Pair): Pair {
    // At odd multiples of 45°, the cosine and sine are equal or opposite, which saves two multiplications.
    if (cos === sin) return [this.mul(this.sub(re, im), cos), this.mul(this.add(re, im), cos)];
    if (areOpposite(cos, sin)) return [this.mul(this.add(re, im), cos), this.mul(this.sub(im, re), cos)];
    return [this.sub(this.mul(re, cos), this.mul(im, sin)), this.add(this.mul(re, sin), this.mul(im, cos))];
  }

  private product(a: Scalar, b: Scalar): Scalar {
    return a.id < b.id ? this.operation('mul', a, b) : this.operation('mul', b, a);
  }

  /** An operation with no simplification, other than that equal values are one node. */
  operation(op: Operation['op'], a: Scalar, b?: Scalar): Scalar {
    const key = keyOf(op, a, b ?? a);
    return this.known.get(key) ?? this.remember(key, { id: this.scalars.length, op, inputs: b ? [a, b] : [a] });
  }

  private remember(key: string | number, scalar: Scalar): Scalar {
    this.scalars.push(scalar);
    this.known.set(key, scalar);
    return scalar;
  }
}

function keyOf(op: Operation['op'], a: Scalar, b: Scalar): number {
  const total = a.id + b.id;
  return 8 * ((total * (total + 1)) / 2 + b.id) + OPCODES[op];
}

function isOne(value: Scalar): boolean {
  return value.op === 'constant' && value.value === 1;
}

function isFixed({ op }: Scalar): boolean {
  return op === 'constant' || op === 'coefficient';
}

/** Undoes `Graph.reduced`, for a value about to be multiplied by a constant or coefficient, which reduces it anyway. */
function unreduced(value: Scalar): Scalar {
  if (value.op !== 'mul') return value;
  const one = value.inputs.findIndex(isOne);
  return one >= 0 ? value.inputs[1 - one] : value;
}

function areOpposite(a: Scalar, b: Scalar): boolean {
  return (a.op === 'neg' && a.inputs[0] === b) || (b.op === 'neg' && b.inputs[0] === a);
}
