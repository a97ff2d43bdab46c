import type { Draft } from '../../planner/draft.js';
import type { GridSink, GridSource } from '../../planner/grid.js';
import type { TrigLine } from './line.js';
import type { TrigType } from './spec.js';
import { emitTypeFour } from './type-four.js';
import { emitTypeOne } from './type-one.js';
import { emitTypeThree, emitTypeTwo } from './types-two-three.js';

export interface Trig extends Pick<TrigLine, 'isSine' | 'isOrthogonal' | 'scale'> {
  readonly type: TrigType;
}

const TYPES = { 1: emitTypeOne, 2: emitTypeTwo, 3: emitTypeThree, 4: emitTypeFour };

/** The period of the symmetric signal that a line stands for. An unscaled round trip multiplies the data by it. */
export function periodOf({ type, isSine }: Pick<Trig, 'type' | 'isSine'>, length: number): number {
  return type === 1 ? 2 * (isSine ? length + 1 : length - 1) : 2 * length;
}

export function emitTrig(trig: Trig, from: GridSource, to: GridSink, axis: number, draft: Draft): void {
  const sweep = draft.sweep(from, axis);
  TYPES[trig.type]({
    ...trig,
    draft,
    sweep,
    length: from.shape[axis],
    source: (position) => from.read(sweep.at(position)),
    sink: (position, value) => to.write(sweep.at(position), value),
  });
}
