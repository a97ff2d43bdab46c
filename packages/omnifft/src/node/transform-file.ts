import type { FourierSpec, PlanSpec, PoissonSpec, TrigSpec } from '@omnifft/core';
import {
  type Commission,
  checkAxes,
  checkChoice,
  checkKeys,
  finishAsync,
  hostArrayName,
  invalid,
  type Problem,
  problemOf,
  show,
  wait,
} from '@omnifft/core/internal';
import type { ChunkedPlan } from '@omnifft/core/large';
import { dtypeOf } from '../array/storage.js';
import type { NDArray } from '../array/types.js';
import { planByEstimate } from '../backends/estimated.js';
import type { PlanOptions } from '../backends/options.js';
import { type Chosen, Selection } from '../backends/selection.js';
import { planOn, planOnTeam } from '../large/chunks.js';
import { readTeamOptions, type TeamWishes } from '../large/options.js';
import { Destination, type WriteOptions } from './destination.js';
import { checkPath } from './file-errors.js';
import { fortranStrides, type Header } from './header.js';
import { bareStore, beginNpy, withNpy } from './npy-file.js';

/** A plan's spec, less what the file says. `shape` is needed only to get an odd length from `irfft` or `hfft`. */
export type FileSpec = { readonly shape?: readonly number[] } & (
  | Pick<FourierSpec, 'kind' | 'axes' | 'norm' | 'precision'>
  | Pick<TrigSpec, 'kind' | 'type' | 'axes' | 'norm' | 'precision'>
  | Pick<PoissonSpec, 'kind' | 'spacing' | 'boundary' | 'precision'>
);

export interface FileOptions
  extends WriteOptions,
    Pick<PlanOptions, 'backend' | 'memoryLimit' | 'strategy' | 'threads' | 'device' | 'signal' | 'onProgress'> {}

/** What was written, and how. */
export interface FileResult extends Omit<NDArray, 'data'> {
  readonly backend: string;
  /** As a plan's `explain()`. */
  readonly explanation: string;
}

const KINDS = ['fft', 'ifft', 'rfft', 'irfft', 'hfft', 'ihfft', 'dct', 'idct', 'dst', 'idst', 'poisson'] as const;
const SPEC_KEYS = ['kind', 'shape', 'axes', 'norm', 'type', 'spacing', 'boundary', 'precision'];
const OPTION_KEYS = ['backend', 'memoryLimit', 'strategy', 'threads', 'device', 'signal', 'onProgress', 'overwrite'];

/** Transforms one `.npy` file into another, a chunk at a time, so that neither need fit in memory. */
export async function transformFile(
  input: string,
  output: string,
  spec: FileSpec,
  options: FileOptions = {},
): Promise<FileResult> {
  checkKeys('the problem', spec, SPEC_KEYS);
  checkKeys('options', options, OPTION_KEYS);
  const { overwrite, ...planOptions } = options;
  const { signal, onProgress } = planOptions;
  const wishes = readTeamOptions(planOptions);
  const destination = new Destination(checkPath('output', output), { overwrite });

  return withNpy(checkPath('input', input), async (source) => {
    const problem = problemFor(input, source, spec);
    const storage = hostArrayName(problem.arithmetic);
    const [{ shape, element }] = problem.outputs;
    const form = { shape, dtype: dtypeOf(storage, element !== 'scalar') };
    const plan = await planForFiles(problem, wishes);
    const { tour } = plan;
    try {
      await destination.write((file) => {
        const names = [...tour.arrangement.scratch.keys()];
        const scratch = names.map((name) => [name, [bareStore(destination.scratch(), form.dtype)]]);
        const stores = { input: [source.store], output: [beginNpy(file, form, source.isFortran)] };
        return tour.run(() => ({ ...stores, ...Object.fromEntries(scratch) }), { signal, onProgress });
      }, signal);
      return { ...form, backend: plan.backend, explanation: plan.explain() };
    } finally {
      plan.dispose();
    }
  });
}

/** The output is in the input's order, so that a chunk is as few runs in one file as in the other. */
function problemFor(path: string, { type, shape: stored, isFortran }: Header, given: FileSpec): Problem {
  const kind = checkChoice('kind', given.kind, KINDS);
  const isHalved = kind === 'irfft' || kind === 'hfft';
  const isComplexKind = kind === 'fft' || kind === 'ifft';
  if (type.isComplex !== isHalved && !isComplexKind) {
    throw invalid('kind', `one for the ${type.isComplex ? 'complex' : 'real'} values of ${path}`, kind);
  }
  const { axes } = given as FourierSpec;
  const halved = (axes === undefined ? undefined : checkAxes('axes', axes, stored.length).at(-1)) ?? stored.length - 1;
  const {
    shape = isHalved ? stored.with(halved, Math.max(1, 2 * (stored[halved] - 1))) : stored,
    precision = type.storage === 'Float32Array' ? 'f32' : 'f64',
  } = given;
  const spec = { ...given, shape, precision, ...(isComplexKind && { realInput: !type.isComplex }) } as PlanSpec;

  const problem = problemOf(spec);
  const { inputs, outputs } = problem;
  if (String(inputs[0].shape) !== String(stored)) {
    throw invalid('shape', `one whose input is ${show(stored)}, as ${path} is`, shape);
  }
  // With no strides it is the very problem that wisdom knows.
  if (!isFortran) return problem;
  const [inputStrides, outputStrides] = [inputs, outputs].map(([side]) => fortranStrides(side.shape));
  return problemOf({ ...spec, inputStrides, outputStrides } as PlanSpec);
}

/** Always in chunks, even if there is only one. */
async function planForFiles(problem: Problem, wishes: TeamWishes): Promise<ChunkedPlan> {
  const onDisk = { isOnDisk: true };
  const commission: Commission = {
    problem,
    options: wishes.options,
    synchronous: false,
    ofAnySize: (own, site, grounds) => wait(planOn([{ commission: own, site }], grounds, onDisk)),
  };
  if (wishes.team) return planOnTeam(commission, wishes.team, onDisk);
  if (!wishes.isAutomatic) return (await finishAsync(planByEstimate(commission, wishes))) as ChunkedPlan;
  const chosen = await finishAsync(new Selection(commission, wishes).choose({ runs: 1 }));
  return (chosen as Chosen).plan as ChunkedPlan;
}
