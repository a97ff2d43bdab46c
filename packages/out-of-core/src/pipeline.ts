import { FFTError } from '@omnifft/core';
import type { Problem, RunOptions } from '@omnifft/core/internal';
import { listed } from '@omnifft/core/internal';
import { withoutHelpers } from './chunk-device.js';
import type { CompiledPasses } from './compile-passes.js';
import type { PassRunner } from './pass-runner.js';
import type { Stores } from './transfer.js';

/** Runs all the compiled passes, in order, on stored arrays. */
export class Pipeline {
  private queue: Promise<unknown> = Promise.resolve();
  private pending = 0;

  constructor(
    private readonly problem: Problem,
    readonly compiled: CompiledPasses,
  ) {}

  /**
   * Queues a run. All runs share the slots, so each waits for the previous one, and only then calls `open` for its
   * arrays.
   */
  run(open: () => Stores, { signal, onProgress }: RunOptions): Promise<void> {
    const { runners } = this.compiled;
    const total = runners.reduce((sum, { partition }) => sum + partition.chunks, 0);
    let done = 0;
    const running = this.queue.then(async () => {
      try {
        const stores = open();
        for (const [at, runner] of runners.entries()) {
          const detail = `pass ${at + 1} of ${runners.length}: ${runner.partition.pass.purpose}`;
          await runner.run(stores, signal, () => {
            done++;
            onProgress?.({ task: 'run', done, total, detail });
          });
        }
      } finally {
        this.pending--;
      }
    });
    this.pending++;
    this.queue = running.catch(() => {});
    return running;
  }

  runSync(stores: Stores): void {
    if (this.pending > 0) throw new FFTError('UNSUPPORTED', 'this plan is busy with a run in chunks; await that first');
    for (const runner of this.compiled.runners) runner.runSync(stores);
  }

  /** Frees the programs, once the runs that are already queued have finished. */
  dispose(): void {
    const release = (): void => {
      for (const runner of this.compiled.runners) runner.dispose();
    };
    if (this.pending === 0) release();
    else void this.queue.then(release);
  }

  describe(): string {
    const { runners, held, scratch } = this.compiled;
    const several = withoutHelpers(held.keys()).length > 1;
    const passes = counted(runners.length, 'pass', 'passes');
    const scalars = [...scratch.values()].reduce((total, length) => total + length, 0);
    return [
      `problem: ${this.problem.summary}`,
      `${several ? 'shared among devices' : 'out of core'}: ${passes} in chunks, with ${scalars} scalars of scratch on the host`,
      ...[...held].map(([{ backend, device, settings }, bytes]) => {
        const limit = settings.memoryLimit < Infinity ? `; memoryLimit is ${settings.memoryLimit}` : '';
        return `memory on ${backend.name} (${device.description}): ${bytes} bytes${limit}`;
      }),
      ...runners.flatMap(describePass),
    ].join('\n');
  }
}

function describePass({ partition, slots }: PassRunner, at: number): string[] {
  const assignments = new Set(slots.map(({ assignment }) => assignment));
  const shares = [...assignments].flatMap((assignment) => {
    const own = slots.filter((slot) => slot.assignment === assignment);
    const taken = own.reduce((total, slot) => total + slot.taken, 0);
    const ring = own.length > 1 ? `, a ring of ${own.length}` : '';
    const share = assignments.size > 1 ? `, ${taken} in the latest run` : '';
    return [
      `  on ${assignment.chunkDevice.backend.name}${ring}${share}:`,
      own[0].program.describe().replace(/^/gm, '    '),
    ];
  });
  return [
    `pass ${at + 1}: ${partition.pass.purpose}; ${counted(partition.chunks, 'chunk', 'chunks')} of ${listed(partition.output.shape)}`,
    ...shares,
  ];
}

function counted(count: number, one: string, many: string): string {
  return `${count} ${count === 1 ? one : many}`;
}
