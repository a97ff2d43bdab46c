import { along, type Index, ZERO } from '../../ir/affine.js';
import { reduced } from '../../ir/expressions.js';
import { primitiveRoot } from '../../math/integers.js';
import type { Draft } from '../../planner/draft.js';
import { listed } from '../../problem/fields.js';
import { type ArrayLayout, checkShape, packedLayout } from '../../problem/layout.js';
import { checkChoice, checkKeys, invalid, show } from '../../support/checks.js';
import type { Problem } from '../family.js';
import type { Factor, Field, Product } from './field.js';
import { checkModulus } from './modulus.js';
import { emitPlainProduct, emitWrappedProduct } from './product.js';
import type { FieldInteger, PolymulSpec } from './spec.js';

interface Polymul {
  readonly field: Field;
  readonly wrap: Required<PolymulSpec>['wrap'];
  readonly inputs: readonly ArrayLayout[];
  readonly output: ArrayLayout;
}

export function polymulProblem(spec: PolymulSpec<FieldInteger>): Problem {
  checkKeys('the problem', spec, ['kind', 'shape', 'otherShape', 'modulus', 'wrap']);
  const { wrap = 'none', otherShape = spec.shape } = spec;
  checkChoice('wrap', wrap, ['none', 'cyclic', 'negacyclic']);
  const modulus = checkModulus(spec.modulus);
  const [a, b] = [checkShape('shape', spec.shape), checkShape('otherShape', otherShape)];
  const [first, second] = [a[a.length - 1], b[b.length - 1]];
  if (wrap !== 'none' && first !== second) {
    throw invalid('the length of b', `${first}, as that of a is, for a ${wrap} product`, second);
  }
  const inputs = [packedLayout(a, 'scalar', 'a'), packedLayout(b, 'scalar', 'b')];
  const output = packedLayout([...batchOf(a, b), wrap === 'none' ? first + second - 1 : first], 'scalar');
  const field: Field = { kind: 'modular', modulus, root: primitiveRoot(modulus), order: modulus - 1 };
  return {
    arithmetic: field,
    summary: `polynomial product mod ${modulus}, wrap ${wrap}, shapes ${listed(a)} and ${listed(b)}`,
    inputs,
    outputs: [output],
    emit: (draft) => emitPolymul({ field, wrap, inputs, output }, draft),
  };
}

/** The shape of the batch: all but the last axes of the two factors, broadcast as numpy does. */
function batchOf(a: readonly number[], b: readonly number[]): number[] {
  const rank = Math.max(a.length, b.length);
  return Array.from({ length: rank - 1 }, (_, axis) => {
    const [first = 1, second = 1] = [a.at(axis - rank), b.at(axis - rank)];
    if (first === second || first === 1 || second === 1) return Math.max(first, second);
    throw invalid('the shape of b', `such that its leading axes broadcast with those of a, ${show(a)}`, b);
  });
}

function emitPolymul({ field, wrap, inputs, output }: Polymul, draft: Draft): void {
  const { builder, chooser } = draft;
  const axis = output.shape.length - 1;
  const batch = output.shape.slice(0, -1).map((extent) => builder.loop('b', extent));
  const viewOf = (layout: ArrayLayout) => {
    const own = batch.slice(batch.length + 1 - layout.shape.length);
    const outer = own.filter((_, at) => layout.shape[at] > 1);
    const line = own.map((loop) => (outer.includes(loop) ? along(loop) : ZERO));
    return { grid: draft.grid(layout), lines: { outer, inner: [] }, at: (position: Index) => [...line, position] };
  };
  const factors = inputs
    .map(viewOf)
    .map(({ grid, lines, at }): Factor => ({ lines, source: (position) => reduced(grid.read(at(position))) }));
  const { grid, lines, at } = viewOf(output);
  const product: Product = { factors, lines, sink: (position, value) => grid.write(at(position), value) };
  const lengths = inputs.map(({ shape }) => shape[shape.length - 1]);
  const context = { field, axis, builder, chooser };
  if (wrap === 'none') emitPlainProduct(lengths, product, context);
  else emitWrappedProduct(lengths[0], wrap, product, context);
}
