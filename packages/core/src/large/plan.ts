import type { Backend, DeviceArray, HostArray } from '../contract.js';
import { FFTError } from '../errors.js';
import type { Grounds } from '../plan/build.js';
import { CompiledPlan } from '../plan/compiled-plan.js';
import type { PlanOptions, RunOptions } from '../plan/types.js';
import { arrange, type Request } from './arrange.js';
import { isSynchronous, withoutHelpers } from './member.js';
import { HostProgram } from './run/host-program.js';
import { Tour } from './run/tour.js';

/** A plan that runs in chunks, on one device or several. Its own buffers are host memory. */
export class ChunkedPlan extends CompiledPlan {
  override readonly backend: string;

  private constructor(
    { problem, members, signal }: Request,
    private readonly grounds: Grounds,
    private readonly onProgress: PlanOptions['onProgress'],
    readonly tour: Tour,
    private readonly host: HostProgram,
  ) {
    const [first, ...others] = withoutHelpers(members);
    const { device, settings } = first;
    // A backend of its own, so that no plan takes its buffers for a device's, nor it a device's for its own.
    const backend: Backend = {
      name: 'the host, for a plan in chunks',
      capabilities: {
        ...first.backend.capabilities,
        synchronous: others.length === 0 && isSynchronous(first),
      },
      open: () => device,
    };
    const target = device.target(problem.arithmetic, settings);
    super(
      { why: grounds.why, backend, device: device.description, problem, target, settings, signal, takesAnyView: true },
      host,
    );
    this.backend = [first, ...others].map((member) => member.backend.name).join('+');
  }

  static async create(request: Request, grounds: Grounds, onProgress: PlanOptions['onProgress']): Promise<ChunkedPlan> {
    const tour = new Tour(request.problem, await arrange(request));
    const host = new HostProgram(request.problem, tour, grounds.wrap !== undefined);
    return new ChunkedPlan(request, grounds, onProgress, tour, host);
  }

  override encode(): void {
    this.checkLive();
    throw new FFTError(
      'UNSUPPORTED',
      'a plan that runs in chunks cannot encode, since the host moves its data; use run()',
    );
  }

  override explain(): string {
    this.checkLive();
    const { why, notes = [] } = this.grounds;
    return [`backend: ${this.backend}; ${why}`, ...notes, this.host.describe()].join('\n');
  }

  protected override start(operands: readonly (HostArray | DeviceArray)[], options: RunOptions): Promise<void> {
    return this.host.start(operands, { signal: options.signal, onProgress: options.onProgress ?? this.onProgress });
  }
}
