import {
  type Contestant,
  type Method,
  type PreparedTransform,
  prepareWebgpu,
  runBenchmark,
  sizeLabel,
  type Workload,
} from '@omnifft/bench';
import { webgpu } from '@omnifft/webgpu';
import { OPTIMISATIONS, openDevice } from '@omnifft/webgpu/internal';
import { combinationsFor, nameOf } from '../combinations.js';
import type { BenchmarkRecord, Platform } from '../format.js';
import type { OpenBackend } from './open-backends.js';
import { mapSequentially, type Progress } from './progress.js';
import { complex, type Scope } from './scope.js';

/** `threads` is left out of the study of strategies, because it runs the plans of `wasm`. */
const NOT_STUDIED = 'threads';
const TWO_POINT_WORKLOAD = complex([2], 1);

function contestant(plan: Contestant['plan']): Contestant {
  return { version: '', description: '', plan };
}

async function recordBenchmark(
  task: string,
  workload: Workload,
  contestants: readonly (readonly [string, Contestant])[],
  method: Method,
  progress: Progress,
): Promise<BenchmarkRecord> {
  await progress(0, `${task}, ${sizeLabel(workload)}`);
  const benchmark = await runBenchmark({ workload }, new Map(contestants), method);
  // The round trip through JSON gives the record its stored form: mutable, and without undefined fields.
  return JSON.parse(JSON.stringify(benchmark));
}

/**
 * Times omnifft's backends beside the peers. Each backend also gets a 'dispatch' span, which is a run of two points.
 */
export async function timeSpeed(
  openBackends: readonly OpenBackend[],
  peers: ReadonlyMap<string, Contestant>,
  scope: Scope,
  progress: Progress,
): Promise<BenchmarkRecord[]> {
  // An error here can be ignored: a backend that cannot plan two points fails the benchmarks too, and they record the
  // reason.
  const dispatchProbes = await Promise.all(
    openBackends.map((openBackend) => openBackend.prepare(TWO_POINT_WORKLOAD).catch(() => undefined)),
  );
  const ours = openBackends.map((openBackend, at) => {
    const plan = async (workload: Workload): Promise<PreparedTransform> => {
      const prepared = await openBackend.prepare(workload);
      return {
        ...prepared,
        spans: { ...prepared.spans, ...(dispatchProbes[at] && { dispatch: dispatchProbes[at].time }) },
      };
    };
    return [openBackend.backend.name, contestant(plan)] as const;
  });
  try {
    return await mapSequentially(scope.speed, progress, (workload, part) =>
      recordBenchmark('speed', workload, [...ours, ...peers], scope.method, part),
    );
  } finally {
    for (const prepared of dispatchProbes) await prepared?.dispose?.();
  }
}

/** Drops every extra span but 'kernel', since the studies need only the time of the transform itself. */
function kernelOnly(prepared: PreparedTransform): PreparedTransform {
  const kernel = prepared.spans?.kernel;
  return { ...prepared, spans: kernel && { kernel } };
}

/** Times each backend's default plan against each of its strategies. */
export function studyStrategies(
  openBackends: readonly OpenBackend[],
  scope: Scope,
  progress: Progress,
): Promise<Platform['strategies']> {
  const studied = openBackends.filter(({ backend }) => backend.name !== NOT_STUDIED);
  const cases = studied.flatMap((openBackend) => scope.study.map((workload) => ({ openBackend, workload })));
  return mapSequentially(cases, progress, async ({ openBackend, workload }, part) => {
    const { name, capabilities } = openBackend.backend;
    const forced = capabilities.strategies.filter((strategy) => scope.strategies?.includes(strategy) ?? true);
    const contestants = [undefined, ...forced].map(
      (strategy) =>
        [
          strategy ? `${name}:${strategy}` : name,
          contestant(async () => kernelOnly(await openBackend.prepare(workload, strategy))),
        ] as const,
    );
    return {
      backend: name,
      ...(await recordBenchmark(`strategies of ${name}`, workload, contestants, scope.method, part)),
    };
  });
}

/** Times WebGPU's fused kernels with combinations of optimisations switched on, and records the schedule of each. */
export function studyOptimisations(
  device: GPUDevice,
  scope: Scope,
  progress: Progress,
): Promise<Platform['optimisations']> {
  return mapSequentially(scope.study, progress, async (workload, part) => {
    const schedules: Platform['optimisations'][number]['schedules'] = [];
    const programs: string[] = [];
    const contestants = combinationsFor(scope.combinations).map((on) => {
      const plan = async (): Promise<PreparedTransform> => {
        const opened = await openDevice(
          device,
          OPTIMISATIONS.filter((name) => !on.includes(name)),
        );
        const compile: typeof opened.compile = async (ir, settings) => {
          const program = await opened.compile(ir, settings);
          const code = opened.shadersOf(ir, settings).join('\n');
          programs.push(code);
          schedules.push({ contestant: nameOf(on), schedule: program.describe(), shaders: programs.indexOf(code) });
          return program;
        };
        const backend = { ...webgpu, open: () => ({ ...opened, compile }) };
        return kernelOnly(await prepareWebgpu(workload, device, { backend, strategy: 'fused' }));
      };
      return [nameOf(on), contestant(plan)] as const;
    });
    return { ...(await recordBenchmark('GPU optimisations', workload, contestants, scope.method, part)), schedules };
  });
}
