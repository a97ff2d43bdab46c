import { FFTError, listBackends, type Plan, type PlanOptions, type PlanSpec, plan } from 'omnifft';
import { type Entrant, type Trial, timeLoop, Unsupported } from '../contestant.js';
import { FAMILY, isFamily, specOf, tapsOf } from '../family/tasks.js';
import { MODULUS } from '../ntt/field.js';
import { BACKENDS_BY_STRATEGY, STRATEGIES } from '../strategies.js';
import { arrayLayout, type FloatPrecision, type Workload } from '../workload.js';

type BenchPlan = Plan<{ kind: 'fft' | 'rfft'; shape: number[]; axes: number[]; precision: FloatPrecision }>;

const WITH_OWN_ENTRANTS = ['webgpu', 'tfjs'];

/** One entrant for each backend that omnifft lists, so that a new backend joins with no change here. */
export async function omnifftBackends(version: string): Promise<Entrant[]> {
  const backends = (await listBackends()).filter(({ name }) => !WITH_OWN_ENTRANTS.includes(name));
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
          plan: async (workload) =>
            residentTrial(await planFor(workload, { backend: name, strategy }), tapsOf(workload)),
        };
      },
    })),
  );
}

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

export function residentTrial(transform: BenchPlan, taps: ArrayLike<number> = []): Trial {
  const { input, output } = transform.buffers();
  const timeSync = timeLoop((repetitions) => {
    for (let i = 0; i < repetitions; i++) transform.runSync(input, output);
  });
  const timeAsync = timeLoop(async (repetitions) => {
    for (let i = 0; i < repetitions; i++) await transform.run(input, output);
  });
  let synchronous = true;
  return {
    async write(samples) {
      const { signal = input, kernel } = input as Partial<Record<'signal' | 'kernel', typeof input>>;
      await signal.write(samples as Float32Array);
      await kernel?.write(samples instanceof Float32Array ? Float32Array.from(taps) : Float64Array.from(taps));
    },
    time(repetitions) {
      try {
        if (synchronous) return timeSync(repetitions);
      } catch (error) {
        // An asynchronous backend refuses before it does any work.
        if (!(error instanceof FFTError) || error.code !== 'UNSUPPORTED') throw error;
        synchronous = false;
      }
      return timeAsync(repetitions);
    },
    read: () => output.read(),
    dispose: () => transform.dispose(),
  };
}
