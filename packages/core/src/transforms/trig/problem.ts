import { product } from '../../math/integers.js';
import type { Draft } from '../../planner/draft.js';
import { arithmeticOf, axesOrAll, checkNorm, listed, scaleOf } from '../../problem/fields.js';
import { type ArrayLayout, checkShape, layoutOf, PLACEMENT_KEYS } from '../../problem/layout.js';
import { checkFlag, checkKeys, invalid } from '../../support/checks.js';
import type { ChirpSide, ChirpSum } from '../chirp-sum.js';
import type { Problem } from '../family.js';
import { emitTrig, periodOf, type Trig } from './emit.js';
import type { Trigonometric, TrigSpec, TrigType } from './spec.js';

const KEYS = ['kind', 'shape', 'type', 'axes', 'precision', 'norm', 'orthogonalize'];
const INVERSE_TYPES: Record<TrigType, TrigType> = { 1: 1, 2: 3, 3: 2, 4: 4 };

export function trigProblem(spec: TrigSpec): Problem {
  checkKeys('the problem', spec, [...KEYS, ...PLACEMENT_KEYS]);
  const { kind, type: named = 2 } = spec;
  if (![1, 2, 3, 4].includes(named)) throw invalid('type', '1, 2, 3 or 4', named);
  const arithmetic = arithmeticOf(spec);
  const norm = checkNorm(spec.norm);
  const shape = checkShape('shape', spec.shape);
  const axes = axesOrAll(spec.axes, shape.length);
  const [input, output] = [layoutOf('input', spec, shape, 'scalar'), layoutOf('output', spec, shape, 'scalar')];

  const orthogonalize = checkFlag('orthogonalize', spec.orthogonalize, norm === 'ortho');
  const trig = { kind, type: named, axes, norm, orthogonalize };
  if (axes.some((axis) => periodOf(variantOf(trig), shape[axis]) === 0)) {
    throw invalid('shape', 'at least 2 on each transformed axis for a DCT of type 1', shape);
  }
  // The default is left unsaid, because stored wisdom is keyed by the summary.
  const scaling = `norm ${norm}${orthogonalize === (norm === 'ortho') ? '' : `, orthogonalize ${orthogonalize}`}`;
  return {
    arithmetic,
    summary: `${kind} type ${named} ${arithmetic.kind}, shape ${listed(shape)}, axes ${listed(axes)}, ${scaling}`,
    inputs: [input],
    outputs: [output],
    outline: trig,
    emit: (draft) => emitTrigAxes(trig, input, output, draft),
  };
}

export function emitTrigAxes(trig: Trigonometric, input: ArrayLayout, output: ArrayLayout, draft: Draft): void {
  const { axes, norm, orthogonalize = norm === 'ortho' } = trig;
  const variant = variantOf(trig);
  const scale = scaleOf(norm, isForward(trig), product(axes.map((axis) => periodOf(variant, input.shape[axis]))));
  const order = axes.toSorted((a, b) => Math.abs(input.strides[a]) - Math.abs(input.strides[b]));
  const [from, to] = [draft.grid(input), draft.grid(output)];
  if (order.length === 0) draft.map(from, (point) => to.write(point, from.read(point)));
  for (const [step, axis] of order.entries()) {
    const line = { ...variant, isOrthogonal: orthogonalize, scale: step === order.length - 1 ? scale : 1 };
    emitTrig(line, step === 0 ? from : to, to, axis, draft);
  }
}

/** The position of the first input and of the first output in a cosine transform of each type. */
const FIRST_POSITIONS = { 1: [0, 0], 2: [0.5, 0], 3: [0, 0.5], 4: [0.5, 0.5] };

/** The sum that a transform of packed arrays is, if it has one axis and that is the last. */
export function trigSum({ outline, inputs: [{ shape }] }: Problem): ChirpSum | undefined {
  const trig = outline as Trigonometric;
  if (trig.axes.length !== 1 || trig.axes[0] !== shape.length - 1) return undefined;
  const [variant, length] = [variantOf(trig), shape[shape.length - 1]];
  const period = periodOf(variant, length);
  const scale = 2 * scaleOf(trig.norm, isForward(trig), period);
  // A sine is zero at position 0, so a sine transform starts at the next.
  const [input, output] = FIRST_POSITIONS[variant.type].map(
    (first, side): ChirpSide => ({
      length,
      form: 'real',
      first: first || Number(variant.isSine),
      endWeight: trig.orthogonalize ? Math.SQRT1_2 : side === 0 ? 0.5 : 1,
    }),
  );
  return { period, direction: 1, factor: variant.isSine ? [0, scale] : [scale, 0], input, output };
}

function isForward({ kind }: Trigonometric): boolean {
  return kind === 'dct' || kind === 'dst';
}

function variantOf(trig: Trigonometric): Pick<Trig, 'isSine' | 'type'> {
  const { kind, type } = trig;
  return { isSine: kind === 'dst' || kind === 'idst', type: isForward(trig) ? type : INVERSE_TYPES[type] };
}
