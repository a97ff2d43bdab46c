import { FFTError, forgetWisdom, listBackends, type Plan, type PlanOptions, type PlanSpec, plan } from 'omnifft';
import { AUTO_CONTESTANTS } from '../auto-suites.js';
import { type ContestantLoader, type PreparedTransform, type Timer, timeLoop, Unsupported } from '../contestant.js';
import { FAMILY, isFamily, lengthsOf, specOf, tapsOf } from '../family/tasks.js';
import { MEASURED_NATIVE } from '../fftw-suites.js';
import { MODULUS } from '../ntt/field.js';
import { BACKENDS_BY_STRATEGY, STRATEGIES } from '../strategies.js';
import {
  arrayLayout,
  arrayType,
  type FloatPrecision,
  inputLength,
  outputLength,
  type Samples,
  type Workload,
} from '../workload.js';

type BenchPlan = Plan<{ kind: 'fft' | 'rfft'; shape: number[]; axes: number[]; precision: FloatPrecision }>;
type Operand = Parameters<BenchPlan['runSync']>[0];

const SYNCHRONOUS = ['wasm', 'js', 'native'];
const WITH_OWN_LOADERS = ['webgpu', 'tfjs'];

/**
 * One loader for each backend that omnifft lists, so that a new backend joins with no change here. Some backends also
 * get a loader for each forced strategy.
 */
export async function omnifftBackends(version: string): Promise<ContestantLoader[]> {
  const backends = (await listBackends()).filter(({ name }) => !WITH_OWN_LOADERS.includes(name));
  return backends.flatMap(({ name, available, device, reason }) =>
    [undefined, ...(BACKENDS_BY_STRATEGY.includes(name) ? STRATEGIES : [])].map((strategy) => ({
      name: strategy ? `${name}-${strategy}` : name,
      ours: true,
      isDevice: name === 'webgl',
      async load() {
        if (!available) throw new Error(reason);
        return {
          version,
          description: device ?? name,
          kinds: [...FAMILY, 'ntt'],
          plan: async (workload) => prepareTransform(await planFor(workload, { backend: name, strategy }), workload),
        };
      },
    })),
  );
}

/** `native` set up as the peer FFTW is: with measured plans, on one thread, and with no wisdom kept between plans. */
export function measuredNative(version: string): ContestantLoader {
  return {
    name: MEASURED_NATIVE,
    ours: true,
    async load() {
      const [{ available, device, reason }] = (await listBackends()).filter(({ name }) => name === 'native');
      if (!available) throw new Error(reason);
      return {
        version,
        description: `${device}; effort 'measure', one thread`,
        async plan(workload) {
          const transform = await planFor(workload, { backend: 'native', effort: 'measure', threads: 1 });
          forgetWisdom();
          return prepareTransform(transform, workload);
        },
      };
    },
  };
}

/**
 * The contestants that let omnifft choose the backend. They plan after the named backends, so by then `native` is open
 * and has compiled each workload.
 */
export function autoLoaders(version: string): ContestantLoader[] {
  return Object.entries(AUTO_CONTESTANTS).map(([name, effort]) => ({
    name,
    ours: true,
    load: async () => ({
      version,
      description: `no backend named, and effort '${effort}'`,
      kinds: [...FAMILY, 'ntt'],
      async plan(workload) {
        const transform = await planFor(workload, { effort, resident: !workload.onHost });
        // Otherwise the other contestants would plan with the wisdom that this plan has recorded.
        forgetWisdom();
        return { ...prepareTransform(transform, workload), backend: transform.backend };
      },
    }),
  }));
}

/** Plans a workload with omnifft. A refusal as UNSUPPORTED or TOO_LARGE is thrown as `Unsupported`. */
export async function planFor(workload: Workload, options: PlanOptions): Promise<BenchPlan> {
  const { kind, precision } = workload;
  try {
    const field = kind === 'ntt' ? { modulus: MODULUS } : { precision };
    const spec = isFamily(kind) ? specOf(workload) : ({ kind, ...field, ...arrayLayout(workload) } as PlanSpec);
    return (await plan(spec, options)) as unknown as BenchPlan;
  } catch (error) {
    const refused = error instanceof FFTError && (error.code === 'UNSUPPORTED' || error.code === 'TOO_LARGE');
    throw refused ? new Unsupported(error.message) : error;
  }
}

function prepareTransform(transform: BenchPlan, workload: Workload): PreparedTransform {
  return workload.onHost ? prepareOnHost(transform, workload) : prepareResident(transform, tapsOf(workload));
}

/** Sets a plan up to be timed on its resident buffers. `taps` is the second input of a convolution. */
export function prepareResident(transform: BenchPlan, taps: ArrayLike<number> = []): PreparedTransform {
  const { input, output } = transform.buffers();
  return {
    async write(samples) {
      const { signal = input, kernel } = input as Partial<Record<'signal' | 'kernel', typeof input>>;
      await signal.write(samples as Float32Array);
      await kernel?.write(samples instanceof Float32Array ? Float32Array.from(taps) : Float64Array.from(taps));
    },
    time: timerOf(transform, input, output),
    workingBytes() {
      const [, tables, scratch] = /(\d+) of tables, (\d+) of scratch/.exec(transform.explain()) ?? [];
      return tables === undefined ? undefined : Number(tables) + Number(scratch);
    },
    read: () => output.read(),
    dispose: () => transform.dispose(),
  };
}

/** All of omnifft's contestants share a workload's host arrays, since an array's address in memory affects the time. */
const hostArrays = new WeakMap<Workload, readonly [Samples, Samples]>();

function prepareOnHost(transform: BenchPlan, workload: Workload): PreparedTransform {
  const ArrayType = workload.precision === 'modular' ? Uint32Array : arrayType(workload.precision);
  const lengths = isFamily(workload.kind)
    ? lengthsOf(workload)
    : { input: inputLength(workload), output: outputLength(workload) };
  const [signal, output] = hostArrays.get(workload) ?? [new ArrayType(lengths.input), new ArrayType(lengths.output)];
  hostArrays.set(workload, [signal, output]);
  const input = workload.kind === 'convolve' ? { signal, kernel: new ArrayType(tapsOf(workload)) } : signal;
  const time = timerOf(transform, input as Operand, output as Operand);
  return {
    write: (samples) => signal.set(samples),
    time,
    async read() {
      // The output array is shared and may hold another contestant's result, so clear it and run once more.
      output.fill(Number.NaN);
      await time(1);
      return output;
    },
    dispose: () => transform.dispose(),
  };
}

/**
 * Times `runSync` on a synchronous backend, and an awaited `run` on any other. The choice goes by the backend's name,
 * since an automatic plan on an asynchronous backend would serve `runSync` from a different backend.
 */
function timerOf(transform: BenchPlan, input: Operand, output: Operand): Timer {
  if (SYNCHRONOUS.includes(transform.backend)) {
    return timeLoop((repetitions) => {
      for (let i = 0; i < repetitions; i++) transform.runSync(input, output);
    });
  }
  return timeLoop(async (repetitions) => {
    for (let i = 0; i < repetitions; i++) await transform.run(input, output);
  });
}
