import { product } from '../../math/integers.js';
import { binsOf } from '../../rules/rule.js';
import { emitOnChunk, isHalved, type Line, type Transform } from './chunk-fourier.js';
import { groupsOf } from './grouping.js';
import { partsFor, withNoExchange } from './no-exchange.js';
import { nameAxes, type Terms } from './pass.js';
import { balancedFactor, sixStep } from './six-step.js';
import { type Step, stepOver } from './step.js';
import { byReach, type Form } from './view.js';

/** Nothing, if an axis is too long for a chunk and has no two factors that are not. */
export function fourierSteps(transform: Transform, reach: readonly number[], terms: Terms): Step[] | undefined {
  const { form, direction, shape } = transform;
  const realAxis = isHalved(transform) ? transform.axes.at(-1) : undefined;
  const bins = shape.map((length, axis) => (axis === realAxis ? binsOf(length) : length));
  const spectrum: Form = { shape: bins, element: 'interleaved' };
  const complexAxes = transform.axes.filter((axis) => axis !== realAxis && shape[axis] > 1);
  const axes = [...(realAxis === undefined ? [] : [realAxis]), ...byReach(complexAxes, reach)];

  const isTooLong = (axis: number): boolean => 2 * bins[axis] > terms.capacity;
  const isTooFew = (axis: number): boolean => product(bins) / bins[axis] < terms.devices;
  const long = axes.filter((axis) => isTooLong(axis) || (isTooFew(axis) && balancedFactor(shape[axis]) > 1));
  const short = axes.filter((axis) => !long.includes(axis));
  // A long axis cannot be done in place, so it goes early, where it has the input to read from.
  const groups = [...long.map((axis) => [axis]), ...groupsOf(short, { ...spectrum, reach }, terms)];
  if (realAxis !== undefined) {
    // The real axis is first on the way to the spectrum and last on the way back, and is the last of its own group.
    const at = groups.findIndex(([first]) => first === realAxis);
    const [real] = groups.splice(at, 1);
    groups.splice(form === 'half-to-real' ? groups.length : 0, 0, real.reverse());
  }
  if (groups.length === 0) groups.push([]);

  const steps = groups.map((group, at): Step | undefined => {
    const isReal = realAxis !== undefined && group.includes(realAxis);
    const part = {
      form: isReal ? form : 'complex',
      direction,
      scale: at === groups.length - 1 ? transform.scale : 1,
    } as const;
    const result: Form = part.form === 'half-to-real' ? { shape, element: 'scalar' } : spectrum;
    if (long.includes(group[0])) {
      const passes = splitLine({ ...part, axis: group[0], shape: isReal ? shape : bins }, terms);
      return passes && { result, isInPlace: false, passes };
    }
    return stepOver(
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
  return steps.every((step) => step !== undefined) ? steps : undefined;
}

function splitLine(line: Line, { capacity, devices, mayScatter }: Terms): Step['passes'] | undefined {
  const length = line.shape[line.axis];
  const parts = mayScatter && 2 * length <= capacity ? partsFor(length, devices) : undefined;
  if (parts) return withNoExchange(line, parts);
  const rows = balancedFactor(length);
  return rows > 1 && (2 * length) / rows <= capacity ? sixStep(line, rows) : undefined;
}
