import * as v from 'valibot';

// The result file. Files outlive this code: within a version, fields are only ever added, and none changes meaning.
// Objects are loose and names are open, so that what a later release adds to a run is kept through a merge.

const FORMAT = 'omnifft-report';
const VERSION = 1;

/** How a platform reaches its processor. */
export type Api = 'cpu' | 'webgpu' | 'webgl';
export const API_NAMES: Readonly<Record<Api, string>> = { cpu: 'CPU', webgpu: 'WebGPU', webgl: 'WebGL' };

const text = v.string();
const amount = v.pipe(v.number(), v.finite(), v.minValue(0));
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const size = v.pipe(count, v.minValue(1));

const timing = v.looseObject({
  best: amount,
  median: amount,
  worst: amount,
  samples: v.pipe(v.array(amount), v.nonEmpty()),
});
const span = v.optional(timing);

/** As in the bench's own result file. */
const measurement = v.looseObject({
  contestant: text,
  status: text,
  reason: v.optional(text),
  timings: v.optional(
    v.looseObject({
      plan: timing,
      run: timing,
      dispatch: span,
      kernel: span,
      transfers: span,
      copy: span,
      awaitedCopy: span,
    }),
  ),
});
const benchmark = v.looseObject({
  workload: v.looseObject({ kind: text, precision: text, shape: v.pipe(v.array(size), v.nonEmpty()), batch: size }),
  measurements: v.array(measurement),
});

const conformance = v.looseObject({
  /** `of` counts the cases that the suite has, run or not. */
  tallies: v.array(v.looseObject({ group: text, passed: count, failed: count, of: count })),
  failures: v.array(v.looseObject({ name: text, precision: text, strategy: text, message: text })),
  /** The measured errors of the forward complex one-dimensional transforms. */
  errors: v.array(v.looseObject({ precision: text, length: size, error: amount, bound: amount })),
});

const backend = v.looseObject({
  name: text,
  device: text,
  conformance,
  /** The backend's outputs for the probes, whose inputs are the same on every device, as little-endian f32 values. */
  outputs: v.array(
    v.looseObject({
      probe: text,
      base64: v.pipe(text, v.base64(), v.check(holdsFloats, 'Expected a whole number of f32 values')),
    }),
  ),
});

const platform = v.looseObject({
  runtime: v.looseObject({ name: text, version: text }),
  /** 'cpu', 'webgpu' or 'webgl'. */
  api: text,
  /** 'cpu', 'gpu', 'software' for a CPU that imitates a GPU, or 'unknown' if the driver does not say. */
  processor: text,
  /** A short name for a GPU or its driver. */
  driver: v.optional(text),
  backends: v.array(backend),
  contestants: v.array(
    v.looseObject({
      name: text,
      ours: v.boolean(),
      available: v.boolean(),
      version: v.optional(text),
      reason: v.optional(text),
    }),
  ),
  speed: v.array(benchmark),
  /** Here a contestant's name is a backend, or a backend and a forced strategy, as in 'wasm:in-place'. */
  strategies: v.array(v.looseObject({ backend: text, ...benchmark.entries })),
  /**
   * Here a contestant's name lists the optimisations that were on, as in 'fusion+swizzle', or is 'none'. Contestants
   * with the same number for `shaders` ran the same code.
   */
  optimisations: v.array(
    v.looseObject({
      ...benchmark.entries,
      schedules: v.array(v.looseObject({ contestant: text, schedule: text, shaders: count })),
    }),
  ),
});

const run = v.looseObject({
  id: text,
  label: text,
  startedAt: v.pipe(text, v.isoTimestamp()),
  scope: text,
  machine: v.looseObject({ cpu: v.optional(text), cores: v.optional(count), os: v.optional(text) }),
  source: v.optional(v.looseObject({ commit: text, modified: v.boolean() })),
  platforms: v.array(platform),
  /** The platforms that have no results. `failed` is true if the platform was installed, but crashed or hung. */
  missing: v.array(v.looseObject({ name: text, reason: text, failed: v.boolean() })),
});

const results = v.looseObject({
  format: v.literal(FORMAT),
  version: v.literal(VERSION),
  runs: v.pipe(v.array(run), v.nonEmpty('Expected at least one run')),
});

export type Timing = v.InferOutput<typeof timing>;
export type Timings = NonNullable<v.InferOutput<typeof measurement>['timings']>;
export type BenchmarkRecord = v.InferOutput<typeof benchmark>;
export type BackendRecord = v.InferOutput<typeof backend>;
export type Platform = v.InferOutput<typeof platform>;
export type Run = v.InferOutput<typeof run>;
export type Results = v.InferOutput<typeof results>;

/** A mistake of the user's, told in one line. */
export class InputError extends Error {}

function holdsFloats(base64: string): boolean {
  return Math.floor((base64.replaceAll('=', '').length * 3) / 4) % 4 === 0;
}

export function resultsOf(runs: Run[]): Results {
  return { format: FORMAT, version: VERSION, runs };
}

export function parseResults(json: string, name: string): Results {
  let data: { format?: unknown; version?: unknown } | null;
  try {
    data = JSON.parse(json);
  } catch (error) {
    throw new InputError(`${name} is not JSON, or is cut short: ${(error as Error).message}`);
  }
  if (data?.format !== FORMAT) {
    throw new InputError(
      `${name} is not a report's result file: its format is ${JSON.stringify(data?.format)}, not "${FORMAT}"`,
    );
  }
  if (typeof data.version === 'number' && data.version > VERSION) {
    throw new InputError(
      `${name} has version ${data.version}, and this checkout reads up to ${VERSION}; update omnifft`,
    );
  }
  const { success, output, issues } = v.safeParse(results, data, { abortEarly: true });
  if (!success) throw new InputError(`${name} is damaged at ${v.getDotPath(issues[0])}: ${issues[0].message}`);
  return output;
}

/** Merges result files into one. A run that is in several of the files counts once. */
export function merge(files: readonly Results[]): Results {
  const runs = new Map<string, Run>();
  for (const next of files.flatMap((file) => file.runs)) {
    if (JSON.stringify(runs.get(next.id) ?? next) !== JSON.stringify(next)) {
      throw new InputError(`two different runs have the id ${next.id}; one of the files has been edited`);
    }
    runs.set(next.id, next);
  }
  return resultsOf([...runs.values()]);
}
