import {
  type Contestant,
  type Method,
  runHeat,
  sizeLabel,
  type Trial,
  type Workload,
  webgpuTrial,
} from '@omnifft/bench';
import { webgpu } from '@omnifft/webgpu';
import { OPTIMISATIONS, openDevice } from '@omnifft/webgpu/internal';
import { combinationsFor, nameOf } from '../combinations.js';
import type { Heat, Platform } from '../format.js';
import { inTurn, type Progress } from './progress.js';
import { complex, type Scope } from './scope.js';
import type { Subject } from './subjects.js';

/** It runs the plans of `wasm`. */
const NOT_STUDIED = 'threads';
const NEXT_TO_NOTHING = complex([2], 1);

function contestant(plan: Contestant['plan']): Contestant {
  return { version: '', description: '', plan };
}

async function heatOf(
  task: string,
  workload: Workload,
  field: readonly (readonly [string, Contestant])[],
  method: Method,
  progress: Progress,
): Promise<Heat> {
  await progress(0, `${task}, ${sizeLabel(workload)}`);
  const heat = await runHeat({ workload }, new Map(field), method);
  // As it will be stored: no longer read-only, and without what is undefined.
  return JSON.parse(JSON.stringify(heat));
}

/** Our backends beside the peers, with each span of their time. */
export async function timeSpeed(
  subjects: readonly Subject[],
  peers: ReadonlyMap<string, Contestant>,
  scope: Scope,
  progress: Progress,
): Promise<Heat[]> {
  // A backend that cannot plan this will fail the heats too, where its reason is kept.
  const idle = await Promise.all(subjects.map((subject) => subject.trial(NEXT_TO_NOTHING).catch(() => undefined)));
  const ours = subjects.map((subject, at) => {
    const plan = async (workload: Workload): Promise<Trial> => {
      const trial = await subject.trial(workload);
      return { ...trial, spans: { ...trial.spans, ...(idle[at] && { dispatch: idle[at].time }) } };
    };
    return [subject.backend.name, contestant(plan)] as const;
  });
  try {
    return await inTurn(scope.speed, progress, (workload, part) =>
      heatOf('speed', workload, [...ours, ...peers], scope.method, part),
    );
  } finally {
    for (const trial of idle) await trial?.dispose?.();
  }
}

/** The study needs only the time of the work itself. */
function kernelOnly(trial: Trial): Trial {
  const kernel = trial.spans?.kernel;
  return { ...trial, spans: kernel && { kernel } };
}

export function studyStrategies(
  subjects: readonly Subject[],
  scope: Scope,
  progress: Progress,
): Promise<Platform['strategies']> {
  const studied = subjects.filter(({ backend }) => backend.name !== NOT_STUDIED);
  const heats = studied.flatMap((subject) => scope.study.map((workload) => ({ subject, workload })));
  return inTurn(heats, progress, async ({ subject, workload }, part) => {
    const { name, capabilities } = subject.backend;
    const forced = capabilities.strategies.filter((strategy) => scope.strategies?.includes(strategy) ?? true);
    const field = [undefined, ...forced].map(
      (strategy) =>
        [
          strategy ? `${name}:${strategy}` : name,
          contestant(async () => kernelOnly(await subject.trial(workload, strategy))),
        ] as const,
    );
    return { backend: name, ...(await heatOf(`strategies of ${name}`, workload, field, scope.method, part)) };
  });
}

export function studyOptimisations(
  device: GPUDevice,
  scope: Scope,
  progress: Progress,
): Promise<Platform['optimisations']> {
  return inTurn(scope.study, progress, async (workload, part) => {
    const schedules: Platform['optimisations'][number]['schedules'] = [];
    const programs: string[] = [];
    const field = combinationsFor(scope.combinations).map((on) => {
      const plan = async (): Promise<Trial> => {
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
        return kernelOnly(await webgpuTrial(workload, device, { backend, strategy: 'fused' }));
      };
      return [nameOf(on), contestant(plan)] as const;
    });
    return { ...(await heatOf('GPU optimisations', workload, field, scope.method, part)), schedules };
  });
}
