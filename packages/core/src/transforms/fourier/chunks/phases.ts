import { groupsOf } from '../../../chunking/grouping.js';
import { type ChunkLimits, nameAxes } from '../../../chunking/pass.js';
import { type Phase, phaseOver } from '../../../chunking/phase.js';
import { type ArrayForm, sortedByStride } from '../../../chunking/view.js';
import { product } from '../../../math/integers.js';
import { binsOf } from '../../../planner/recipes/rule.js';
import { type AxisDft, type Dft, emitOnChunk, isHalved } from './chunk-dft.js';
import { partsFor, withNoExchange } from './no-exchange.js';
import { balancedFactor, sixStep } from './six-step.js';

/**
 * The phases of a Fourier transform in chunks. Returns undefined if an axis is too long for a chunk and cannot be split
 * into two factors that fit.
 */
export function fourierPhases(
  transform: Dft,
  absoluteStrides: readonly number[],
  limits: ChunkLimits,
): Phase[] | undefined {
  const { form, direction, shape } = transform;
  const realAxis = isHalved(transform) ? transform.axes.at(-1) : undefined;
  const bins = shape.map((length, axis) => (axis === realAxis ? binsOf(length) : length));
  const spectrum: ArrayForm = { shape: bins, element: 'interleaved' };
  const complexAxes = transform.axes.filter((axis) => axis !== realAxis && shape[axis] > 1);
  const axes = [...(realAxis === undefined ? [] : [realAxis]), ...sortedByStride(complexAxes, absoluteStrides)];

  const isTooLong = (axis: number): boolean => 2 * bins[axis] > limits.capacity;
  const isTooFew = (axis: number): boolean => product(bins) / bins[axis] < limits.devices;
  const long = axes.filter((axis) => isTooLong(axis) || (isTooFew(axis) && balancedFactor(shape[axis]) > 1));
  const short = axes.filter((axis) => !long.includes(axis));
  // A long axis cannot be transformed in place, so it goes early, when it can read from the input array.
  const groups = [...long.map((axis) => [axis]), ...groupsOf(short, { ...spectrum, absoluteStrides }, limits)];
  if (realAxis !== undefined) {
    // The real axis must come first on the way to the spectrum and last on the way back. Within its group it is listed
    // last, since a real transform halves the last of its axes.
    const at = groups.findIndex(([first]) => first === realAxis);
    const [real] = groups.splice(at, 1);
    groups.splice(form === 'half-to-real' ? groups.length : 0, 0, real.reverse());
  }
  if (groups.length === 0) groups.push([]);

  const phases = groups.map((group, at): Phase | undefined => {
    const isReal = realAxis !== undefined && group.includes(realAxis);
    const part = {
      form: isReal ? form : 'complex',
      direction,
      scale: at === groups.length - 1 ? transform.scale : 1,
    } as const;
    const result: ArrayForm = part.form === 'half-to-real' ? { shape, element: 'scalar' } : spectrum;
    if (long.includes(group[0])) {
      const passes = splitLine({ ...part, axis: group[0], shape: isReal ? shape : bins }, limits);
      return passes && { result, isInPlace: false, passes };
    }
    return phaseOver(
      group,
      { result, isInPlace: !isReal },
      {
        purpose: `${direction === 1 ? 'forward' : 'inverse'} ${part.form} over ${nameAxes(group)}`,
        problemFor: ({ inputs, output }) => ({
          emit: (draft) => emitOnChunk({ ...part, axes: group }, inputs[0], output, draft),
        }),
      },
    );
  });
  return phases.every((phase) => phase !== undefined) ? phases : undefined;
}

function splitLine(line: AxisDft, { capacity, devices, mayScatter }: ChunkLimits): Phase['passes'] | undefined {
  const length = line.shape[line.axis];
  const parts = mayScatter && 2 * length <= capacity ? partsFor(length, devices) : undefined;
  if (parts) return withNoExchange(line, parts);
  const rows = balancedFactor(length);
  return rows > 1 && (2 * length) / rows <= capacity ? sixStep(line, rows) : undefined;
}
