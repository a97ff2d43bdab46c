import { FFTError } from '../../errors.js';
import type { RunOptions } from '../../plan/types.js';
import { listed } from '../../problem/fields.js';
import type { Problem } from '../../problem/problem.js';
import type { Arrangement } from '../arrange.js';
import { withoutHelpers } from '../member.js';
import type { Crew } from './crew.js';
import type { Stores } from './transfer.js';

/** Takes stored arrays through all the passes of an arrangement. */
export class Tour {
  private queue: Promise<unknown> = Promise.resolve();
  private pending = 0;

  constructor(
    private readonly problem: Problem,
    readonly arrangement: Arrangement,
  ) {}

  /** Runs share the lanes, so each waits for the one before, and only then asks for its arrays. */
  run(open: () => Stores, { signal, onProgress }: RunOptions): Promise<void> {
    const { crews } = this.arrangement;
    const total = crews.reduce((sum, { cut }) => sum + cut.chunks, 0);
    let done = 0;
    const running = this.queue.then(async () => {
      try {
        const stores = open();
        for (const [at, crew] of crews.entries()) {
          const detail = `pass ${at + 1} of ${crews.length}: ${crew.cut.pass.purpose}`;
          await crew.run(stores, signal, () => {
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
    for (const crew of this.arrangement.crews) crew.runSync(stores);
  }

  /** The runs that have been asked for still finish. */
  dispose(): void {
    const release = (): void => {
      for (const crew of this.arrangement.crews) crew.dispose();
    };
    if (this.pending === 0) release();
    else void this.queue.then(release);
  }

  describe(): string {
    const { crews, held, scratch } = this.arrangement;
    const several = withoutHelpers(held.keys()).length > 1;
    const passes = counted(crews.length, 'pass', 'passes');
    const scalars = [...scratch.values()].reduce((total, length) => total + length, 0);
    return [
      `problem: ${this.problem.summary}`,
      `${several ? 'shared among devices' : 'out of core'}: ${passes} in chunks, with ${scalars} scalars of scratch on the host`,
      ...[...held].map(([{ backend, device, settings }, bytes]) => {
        const limit = settings.memoryLimit < Infinity ? `; memoryLimit is ${settings.memoryLimit}` : '';
        return `memory on ${backend.name} (${device.description}): ${bytes} bytes${limit}`;
      }),
      ...crews.flatMap(describeCrew),
    ].join('\n');
  }
}

function describeCrew({ cut, lanes }: Crew, at: number): string[] {
  const assignments = new Set(lanes.map(({ assignment }) => assignment));
  const shares = [...assignments].flatMap((assignment) => {
    const own = lanes.filter((lane) => lane.assignment === assignment);
    const taken = own.reduce((total, lane) => total + lane.taken, 0);
    const ring = own.length > 1 ? `, a ring of ${own.length}` : '';
    const share = assignments.size > 1 ? `, ${taken} in the latest run` : '';
    return [`  on ${assignment.member.backend.name}${ring}${share}:`, own[0].program.describe().replace(/^/gm, '    ')];
  });
  return [
    `pass ${at + 1}: ${cut.pass.purpose}; ${counted(cut.chunks, 'chunk', 'chunks')} of ${listed(cut.output.shape)}`,
    ...shares,
  ];
}

function counted(count: number, one: string, many: string): string {
  return `${count} ${count === 1 ? one : many}`;
}
