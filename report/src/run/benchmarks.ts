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

/** It runs the plans of `wasm`. */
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
  // As it will be stored: no longer read-only, and without what is undefined.
  return JSON.parse(JSON.stringify(benchmark));
}

/** Our backends beside the peers, with each span of their time. */
export async function timeSpeed(
  openBackends: readonly OpenBackend[],
  peers: ReadonlyMap<string, Contestant>,
  scope: Scope,
  progress: Progress,
): Promise<BenchmarkRecord[]> {
  // A backend that cannot plan this will fail the heats too, where its reason is kept.
  const dispatchProbes = await Promise.all(
    openBackends.map((openBackend) => openBackend.prepared(TWO_POINT_WORKLOAD).catch(() => undefined)),
  );
  const ours = openBackends.map((openBackend, at) => {
    const plan = async (workload: Workload): Promise<PreparedTransform> => {
      const prepared = await openBackend.prepared(workload);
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

/** The study needs only the time of the work itself. */
function kernelOnly(prepared: PreparedTransform): PreparedTransform {
  const kernel = prepared.spans?.kernel;
  return { ...prepared, spans: kernel && { kernel } };
}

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
          contestant(async () => kernelOnly(await openBackend.prepared(workload, strategy))),
        ] as const,
    );
    return {
      backend: name,
      ...(await recordBenchmark(`strategies of ${name}`, workload, contestants, scope.method, part)),
    };
  });
}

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
