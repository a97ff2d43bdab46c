import { FFTError } from '@omnifft/core';
import { asTooLarge, messageOf } from '@omnifft/core/backend';
import { restDuring } from '#adapter';

const CACHED_PIPELINES = 512;
const LOSS_NOTICE_MS = 20;

/** The `GPUBufferUsage` flags, written as numbers because Node has no global for them. */
export const USAGE = { mapRead: 0x1, copySource: 0x4, copyTarget: 0x8, storage: 0x80 };

/** A `GPUDevice` with its faults turned into `FFTError`s, and its pipelines cached. */
export class Context {
  readonly device: GPUDevice;
  lost?: FFTError;
  private readonly isSoftware: boolean;
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private readonly waiting = new Set<(error: FFTError) => void>();

  constructor(device: GPUDevice, isSoftware = false) {
    this.device = device;
    this.isSoftware = isSoftware;
    void device.lost.then(({ reason, message }) => {
      this.lost = new FFTError('DEVICE_LOST', `the GPU device was lost (${reason}: ${message}); make a new plan`);
      for (const reject of this.waiting) reject(this.lost);
    });
  }

  checkLive(): void {
    if (this.lost) throw this.lost;
  }

  /**
   * Calls `work` at once, and turns any fault of the GPU into an `FFTError`. WebGPU reports a fault only to an error
   * scope, and otherwise carries on with zeros, so this waits for the scopes too. `work` must wait for `accepted`
   * before it hands any data to the caller.
   */
  async guard<Result>(work: (accepted: () => Promise<unknown>) => Result | Promise<Result>): Promise<Result> {
    this.checkLive();
    const filters: GPUErrorFilter[] = ['internal', 'validation', 'out-of-memory'];
    for (const filter of filters) this.device.pushErrorScope(filter);
    const result = (async () => work(() => Promise.all(faults)))();
    const faults = filters.toReversed().map(async (filter) => {
      const fault = await this.device.popErrorScope();
      if (fault) throw errorFor(filter, fault.message);
    });

    // Some implementations never settle what was pending when the device was lost.
    const ended = new Promise<PromiseSettledResult<unknown>[]>((resolve, reject) => {
      this.waiting.add(reject);
      void Promise.allSettled([result, ...faults]).then((settled) => {
        this.waiting.delete(reject);
        resolve(settled);
      });
    });
    if (this.isSoftware) restDuring(ended);
    const outcomes = await ended;
    this.checkLive();
    const reasons = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [asTooLarge(outcome.reason)] : []));
    if (reasons.length === 0) return result;
    const known = reasons.find((reason) => reason instanceof FFTError);
    if (known) throw known;
    // A device's loss may be announced just after the failure that it caused. Waiting for the announcement lets the
    // caller's next plan see that it needs a new device.
    await new Promise((resolve) => setTimeout(resolve, LOSS_NOTICE_MS));
    this.checkLive();
    const [cause] = reasons;
    throw new FFTError('DEVICE_LOST', `the GPU stopped the work (${messageOf(cause)}); make a new plan`, { cause });
  }

  /**
   * Compiles a shader, or finds it in the cache. When the cache is full, the least recently used pipeline is dropped.
   */
  pipeline(code: string): Promise<GPUComputePipeline> {
    const pipeline = this.pipelines.get(code) ?? this.compile(code);
    this.pipelines.delete(code);
    this.pipelines.set(code, pipeline);
    if (this.pipelines.size > CACHED_PIPELINES) this.pipelines.delete(this.pipelines.keys().next().value as string);
    return pipeline;
  }

  /** Compiles a shader without waiting. A fault goes to the error scopes that are open. */
  pipelineNow(code: string): GPUComputePipeline {
    return this.device.createComputePipeline(this.descriptorOf(code));
  }

  private descriptorOf(code: string): GPUComputePipelineDescriptor {
    return { layout: 'auto', compute: { module: this.device.createShaderModule({ code }), entryPoint: 'main' } };
  }

  private async compile(code: string): Promise<GPUComputePipeline> {
    try {
      return await this.device.createComputePipelineAsync(this.descriptorOf(code));
    } catch (cause) {
      this.pipelines.delete(code);
      throw new FFTError('UNSUPPORTED', `the GPU driver refused a kernel (${messageOf(cause)}); try another strategy`, {
        cause,
      });
    }
  }
}

function errorFor(filter: GPUErrorFilter, message: string): FFTError {
  if (filter === 'out-of-memory')
    return new FFTError(
      'TOO_LARGE',
      `the GPU is out of memory (${message}); dispose of other plans or use a smaller size`,
    );
  if (filter === 'validation') return new FFTError('INVALID_ARGUMENT', `WebGPU refused the work: ${message}`);
  return new FFTError('UNSUPPORTED', `the GPU driver failed: ${message}`);
}
