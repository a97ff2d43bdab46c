import type { PlanSpec } from '@omnifft/core';
import { invalid, show } from '@omnifft/core/backend';
import type { FileFields } from '@omnifft/core/internal';
import {
  checkKeys,
  explain,
  familyOf,
  finishAsync,
  hostArrayName,
  inputArray,
  OUTPUT_ARRAY,
  type Problem,
  problemOf,
} from '@omnifft/core/internal';
import type { ChunkedProgram } from '@omnifft/out-of-core';
import { dtypeOf } from '../arrays/storage.js';
import type { NDArray } from '../arrays/types.js';
import { readAsyncOptions } from '../selection/async-options.js';
import { asyncRequest } from '../selection/async-request.js';
import type { PlanOptions } from '../selection/options.js';
import { planProblem } from '../selection/plan-problem.js';
import { Destination, type WriteOptions } from './destination.js';
import { checkPath } from './file-errors.js';
import { fortranStrides, type Header } from './header.js';
import { bareStore, beginNpy, withNpy } from './npy-file.js';

/** A plan's spec, less what the file says. `shape` is needed only to get an odd length from `irfft` or `hfft`. */
export type FileSpec = { readonly shape?: readonly number[] } & FileFields;

export interface FileOptions
  extends WriteOptions,
    Pick<PlanOptions, 'backend' | 'memoryLimit' | 'strategy' | 'threads' | 'device' | 'signal' | 'onProgress'> {}

/** What was written, and how. */
export interface FileResult extends Omit<NDArray, 'data'> {
  readonly backend: string;
  /** The same text that a plan's `explain()` gives. */
  readonly explanation: string;
}

const OPTION_KEYS = ['backend', 'memoryLimit', 'strategy', 'threads', 'device', 'signal', 'onProgress', 'overwrite'];

/** Transforms one `.npy` file into another, a chunk at a time, so that neither need fit in memory. */
export async function transformFile(
  input: string,
  output: string,
  spec: FileSpec,
  options: FileOptions = {},
): Promise<FileResult> {
  if (typeof spec !== 'object' || spec === null) throw invalid('the problem', 'an object', spec);
  const { keys = [] } = familyOf(spec.kind, 'files').files ?? {};
  checkKeys('the problem', spec, ['kind', 'shape', ...keys, 'precision']);
  checkKeys('options', options, OPTION_KEYS);
  const { overwrite, ...planOptions } = options;
  const { signal, onProgress } = planOptions;
  const checked = readAsyncOptions(planOptions);
  const destination = new Destination(checkPath('output', output), { overwrite });

  return withNpy(checkPath('input', input), async (source) => {
    const problem = problemFor(input, source, spec);
    const storage = hostArrayName(problem.arithmetic);
    const [{ shape, element }] = problem.outputs;
    const form = { shape, dtype: dtypeOf(storage, element !== 'scalar') };
    const { request, built } = await finishAsync(
      planProblem(asyncRequest(problem, checked, { always: true, isOnDisk: true }), 1),
    );
    const { pipeline } = built as ChunkedProgram;
    try {
      await destination.write((file) => {
        const names = [...pipeline.compiled.scratch.keys()];
        const scratch = names.map((name) => [name, [bareStore(destination.scratch(), form.dtype)]]);
        const stores = { [inputArray(0)]: [source.store], [OUTPUT_ARRAY]: [beginNpy(file, form, source.isFortran)] };
        return pipeline.run(() => ({ ...stores, ...Object.fromEntries(scratch) }), { signal, onProgress });
      }, signal);
      return { ...form, backend: built.backendName, explanation: explain(request, built) };
    } finally {
      pipeline.dispose();
    }
  });
}

/**
 * The problem for a file. The output gets the input's memory order, so that a chunk makes as few contiguous runs in one
 * file as in the other.
 */
function problemFor(path: string, { type, shape, isFortran }: Header, given: FileSpec): Problem {
  const { isComplex } = type;
  const fields = familyOf(given.kind).files?.fieldsFor?.(given as PlanSpec, { shape, isComplex }) ?? { shape };
  const { precision = type.storage === 'Float32Array' ? 'f32' : 'f64' } = given;
  const spec = { ...given, ...fields, precision, ...(given.shape !== undefined && { shape: given.shape }) } as PlanSpec;

  const problem = problemOf(spec);
  const { inputs, outputs } = problem;
  if (isComplex !== (inputs[0].element !== 'scalar')) {
    throw invalid('kind', `one for the ${isComplex ? 'complex' : 'real'} values of ${path}`, given.kind);
  }
  if (String(inputs[0].shape) !== String(shape)) {
    throw invalid('shape', `one whose input is ${show(shape)}, as ${path} is`, spec.shape);
  }
  // Strides are given only where they are needed, since wisdom keys a problem with strides apart from one without.
  if (!isFortran) return problem;
  const [inputStrides, outputStrides] = [inputs, outputs].map(([side]) => fortranStrides(side.shape));
  return problemOf({ ...spec, inputStrides, outputStrides } as PlanSpec);
}
