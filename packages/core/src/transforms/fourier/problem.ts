import type { Strategy } from '../../contract/backend.js';
import { product } from '../../math/integers.js';
import { cheapestOrder, type Order } from '../../planner/order.js';
import { arithmeticOf, axesOrAll, checkNorm, listed, scaleOf } from '../../problem/fields.js';
import { checkShape, layoutOf, PLACEMENT_KEYS, packedLayout } from '../../problem/layout.js';
import { checkChoice, checkFlag, checkKeys, invalid } from '../../support/checks.js';
import type { Problem } from '../family.js';
import { emitAxisByAxis } from './axis-by-axis.js';
import { emitFourier } from './emit.js';
import type { Fourier } from './fourier.js';
import type { FourierSpec } from './spec.js';

const FORMS: Record<FourierSpec['kind'], Pick<Fourier, 'form' | 'direction'>> = {
  fft: { form: 'complex', direction: 1 },
  ifft: { form: 'complex', direction: -1 },
  rfft: { form: 'real-to-half', direction: 1 },
  irfft: { form: 'half-to-real', direction: -1 },
  hfft: { form: 'half-to-real', direction: 1 },
  ihfft: { form: 'real-to-half', direction: -1 },
};

export const FOURIER_KINDS = /* @__PURE__ */ Object.keys(FORMS) as FourierSpec['kind'][];
const KEYS = ['kind', 'shape', 'axes', 'precision', 'norm', 'order', 'layout', 'realInput'];

/** The parts of a problem that only some callers need in full. */
interface Variant {
  /** What `order: 'any'` means. */
  readonly anyOrder: Order;
  readonly layoutOf: typeof layoutOf;
  readonly emit: typeof emitFourier;
}

const ONE_AXIS: Variant = {
  anyOrder: 'natural',
  layoutOf: (_side, _spec, shape, element) => packedLayout(shape, element),
  emit: emitAxisByAxis,
};

export function fourierProblem(spec: FourierSpec, strategy?: Strategy): Problem & Fourier {
  return problemFor(spec, { anyOrder: cheapestOrder(strategy), layoutOf, emit: emitFourier });
}

/**
 * `fourierProblem` for a spec with one axis, packed arrays and its spectrum in natural order. The stages are the same,
 * but a bundle needs none of the code for strides, for other orders, or for passes that several axes share.
 */
export function oneAxisProblem(spec: FourierSpec): Problem & Fourier {
  return problemFor(spec, ONE_AXIS);
}

function problemFor(spec: FourierSpec, { anyOrder, layoutOf, emit }: Variant): Problem & Fourier {
  checkKeys('the problem', spec, [...KEYS, ...PLACEMENT_KEYS]);
  const kind = checkChoice('kind', spec.kind, FOURIER_KINDS);
  const { layout = 'interleaved', order: asked = 'natural' } = spec;
  const arithmetic = arithmeticOf(spec);
  const norm = checkNorm(spec.norm);
  checkChoice('layout', layout, ['interleaved', 'split']);
  const order = checkChoice('order', asked, ['natural', 'any']) === 'any' ? anyOrder : 'natural';
  const shape = checkShape('shape', spec.shape);
  const axes = axesOrAll(spec.axes, shape.length);

  const { direction } = FORMS[kind];
  const form = formOf(kind, checkFlag('realInput', spec.realInput));
  const halved = form === 'real-to-half' || form === 'half-to-real';
  if (halved && axes.length === 0) throw invalid('axes', `a list of at least one axis for '${kind}'`, axes);
  const spectrum = shape.map((length, axis) => (halved && axis === axes.at(-1) ? (length >> 1) + 1 : length));
  const input =
    form === 'complex' || form === 'half-to-real'
      ? layoutOf('input', spec, spectrum, layout)
      : layoutOf('input', spec, shape, 'scalar');
  const output =
    form === 'half-to-real' ? layoutOf('output', spec, shape, 'scalar') : layoutOf('output', spec, spectrum, layout);

  const scale = scaleOf(norm, direction === 1, product(axes.map((axis) => shape[axis])));
  const fourier = { form, direction, shape, axes, scale, order, input, output };
  const name = `${direction === 1 ? 'forward' : 'inverse'} ${form} ${arithmetic.kind}`;
  const ordered = order === 'natural' ? '' : `, any order (${order})`;
  return {
    ...fourier,
    arithmetic,
    summary: `${name}, shape ${listed(shape)}, axes ${listed(axes)}, scale ${scale}${ordered}`,
    inputs: [input],
    outputs: [output],
    outline: { kind, ...fourier },
    emit: (draft) => emit(fourier, draft),
  };
}

function formOf(kind: FourierSpec['kind'], realInput: boolean): Fourier['form'] {
  const { form } = FORMS[kind];
  if (realInput && form !== 'complex') throw invalid('kind', "'fft' or 'ifft' when realInput is set", kind);
  return realInput ? 'real-to-full' : form;
}
