import type { Codelet } from '@omnifft/core/backend';
import type { Values, VectorArithmetic } from './arithmetic.js';
import type { Body } from './body.js';
import type { Group } from './groups.js';
import { type Lanes, type Placement, runsOf } from './layout.js';
import { type Locator, Mover } from './moves.js';
import { orderBody } from './order.js';
import type { Instruction } from './program.js';

/** A group of loads or stores, and where its values are. */
export interface PlacedGroup {
  readonly group: Group;
  readonly placement: Placement;
  readonly locate: Locator;
}

/** Makes a codelet's loads, arithmetic and stores as vector instructions, and returns them in the order to run them. */
export function lowerBody(
  { scalars }: Codelet,
  groups: readonly PlacedGroup[],
  { lanes, body }: { readonly lanes: Lanes; readonly body: Body },
  { lower, tabulated }: Pick<VectorArithmetic, 'lower'> & Pick<Values, 'tabulated'>,
): Instruction[] {
  const mover = new Mover(lanes, body);
  const vectors = new Array<Instruction>((scalars.at(-1)?.id ?? 0) + 1);
  const loads: Instruction[] = [];
  groups.forEach(({ group, placement, locate }) => {
    if (group.isStore) return;
    for (const run of runsOf(group, placement)) {
      mover.load(run, placement, locate).forEach((vector, position) => {
        vectors[run.scalars[position].id] = vector;
        loads.push(vector);
      });
    }
  });

  const values: Values = { of: ({ id }) => vectors[id], tabulated };
  const goals: Instruction[] = [];
  scalars.forEach((scalar) => {
    if (scalar.op === 'load') return;
    vectors[scalar.id] = lower(scalar, values);
    if (scalar.op !== 'constant' && scalar.op !== 'coefficient') goals.push(vectors[scalar.id]);
  });

  groups.forEach(({ group, placement, locate }) => {
    if (!group.isStore) return;
    for (const run of runsOf(group, placement)) mover.store(run.scalars.map(values.of), run, placement, locate);
  });
  return orderBody(body.instructions, goals, loads);
}
