import { type Index, sum } from '../../ir/affine.js';
import { mul, reduced, root, times } from '../../ir/expressions.js';
import type { Expr } from '../../ir/nodes.js';
import { gcd, inverseMod, multiplicativeOrder, powerMod, primitiveRoot, product } from '../../math/integers.js';
import type { Draft } from '../../planner/draft.js';
import { axesOrAll, listed } from '../../problem/fields.js';
import { type ArrayLayout, checkShape, layoutOf, PLACEMENT_KEYS } from '../../problem/layout.js';
import { checkFlag, checkKeys, invalid } from '../../support/checks.js';
import { FFTError } from '../../support/errors.js';
import type { Problem } from '../family.js';
import type { Field, FieldJob } from './field.js';
import { checkModulus, fromBigInt } from './modulus.js';
import type { FieldInteger, NttSpec } from './spec.js';
import { emitFieldTransform } from './transform.js';

interface Ntt {
  readonly field: Field;
  readonly direction: 1 | -1;
  readonly negacyclic: boolean;
  readonly axes: readonly number[];
  readonly scale: number;
  readonly input: ArrayLayout;
  readonly output: ArrayLayout;
}

const KEYS = ['kind', 'shape', 'axes', 'modulus', 'root', 'negacyclic', ...PLACEMENT_KEYS];

export function nttProblem(spec: NttSpec<FieldInteger>): Problem {
  checkKeys('the problem', spec, KEYS);
  const direction = spec.kind === 'ntt' ? 1 : -1;
  const negacyclic = checkFlag('negacyclic', spec.negacyclic);
  const modulus = checkModulus(spec.modulus);
  const shape = checkShape('shape', spec.shape);
  const axes = axesOrAll(spec.axes, shape.length);
  const lengths = axes.map((axis) => shape[axis]);

  for (const length of lengths) checkHasRoot(modulus, length, negacyclic);
  const order = (negacyclic ? 2 : 1) * lengths.reduce((a, b) => (a * b) / gcd(a, b), 1);
  const generator = primitiveRoot(modulus);
  const standard = powerMod(generator, (modulus - 1) / order, modulus);
  const root = spec.root === undefined ? standard : checkRoot(spec.root, order, modulus, standard);
  // With the standard root, the field is given its generator and so all its roots of unity, which can shorten the work
  // for an awkward length.
  const roots = root === standard ? { root: generator, order: modulus - 1 } : { root, order };
  const field: Field = { kind: 'modular', modulus, ...roots };
  const scale = direction === 1 ? 1 : inverseMod(product(lengths), modulus);
  const [input, output] = [layoutOf('input', spec, shape, 'scalar'), layoutOf('output', spec, shape, 'scalar')];
  const name = `${direction === 1 ? 'forward' : 'inverse'} ${negacyclic ? 'negacyclic' : 'cyclic'}`;
  return {
    arithmetic: field,
    summary: `${name} mod ${modulus}, root ${root}, shape ${listed(shape)}, axes ${listed(axes)}`,
    inputs: [input],
    outputs: [output],
    emit: (draft) => emitNtt({ field, direction, negacyclic, axes, scale, input, output }, draft),
  };
}

function checkHasRoot(modulus: number, length: number, negacyclic: boolean): void {
  if ((modulus - 1) % (negacyclic ? 2 * length : length) === 0) return;
  const what = `${negacyclic ? 'a negacyclic transform' : 'a transform'} of length ${length} modulo ${modulus}`;
  const needed = `${negacyclic ? 'twice the length' : 'the length'} must divide modulus - 1, which is ${modulus - 1}`;
  throw new FFTError('INVALID_ARGUMENT', `there is no root of unity for ${what}: ${needed}`);
}

function checkRoot(given: unknown, order: number, modulus: number, standard: number): number {
  const value = fromBigInt(given) as number;
  if (!Number.isInteger(value) || value < 1 || value >= modulus) {
    throw invalid('root', `an integer from 1 to ${modulus - 1}, such as ${standard}`, given);
  }
  const actual = multiplicativeOrder(value, modulus);
  if (actual === order) return value;
  throw invalid('root', `of order ${order} modulo ${modulus}, as ${standard} is, and not of order ${actual}`, given);
}

/** A negacyclic transform is the cyclic one of x[j]·ψ^j, where ψ is the root of twice the length's order. */
function emitNtt({ field, direction, negacyclic, axes, scale, input, output }: Ntt, draft: Draft): void {
  const steps = axes.filter((axis) => input.shape[axis] > 1);
  const [first, to] = [draft.grid(input), draft.grid(output)];
  if (steps.length === 0) draft.map(input, (point) => to.write(point, reduced(first.read(point))));
  for (const [step, axis] of steps.entries()) {
    const length = input.shape[axis];
    const sweep = draft.sweep(step === 0 ? first : to, axis);
    const read = (at: Index): Expr => (step === 0 ? reduced(first.read(sweep.at(at))) : to.read(sweep.at(at)));
    const twisted = (value: Expr, at: Index, when: 1 | -1): Expr =>
      negacyclic && direction === when ? mul(value, root(2 * length, at, sum(direction))) : value;
    const factor = step === steps.length - 1 ? scale : 1;
    const job: FieldJob = {
      direction,
      lines: sweep.lines,
      source: (at) => twisted(read(at), at, 1),
      sink: (at, value) => to.write(sweep.at(at), times(twisted(value, at, -1), factor)),
    };
    emitFieldTransform(length, job, { field, axis, builder: draft.builder, chooser: draft.chooser });
  }
}
