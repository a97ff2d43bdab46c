import { type Context, USAGE } from './context.js';

const PURPOSES = ['tables', 'scratch', 'staging', 'readback', 'resident buffers'] as const;
export type Purpose = (typeof PURPOSES)[number];

/** The bytes of a buffer that one array takes. */
export interface Range {
  readonly buffer: GPUBuffer;
  readonly offset: number;
  readonly size: number;
}

/** Makes every buffer of a plan, so that `explain()` can count them all and `dispose` can destroy them. */
export class Allocations {
  private readonly device: GPUDevice;
  private readonly live = new Map<GPUBuffer, Purpose>();

  constructor({ device }: Context) {
    this.device = device;
  }

  storage(purpose: Purpose, size: number): Range {
    const usage = USAGE.storage | USAGE.copySource | USAGE.copyTarget;
    return { buffer: this.create(purpose, { size, usage }), offset: 0, size };
  }

  readback(size: number): GPUBuffer {
    return this.create('readback', { size, usage: USAGE.mapRead | USAGE.copyTarget });
  }

  destroy(buffer: GPUBuffer): void {
    this.live.delete(buffer);
    buffer.destroy();
  }

  /** Leaves the buffers for readback to their `Readback`, since a read may still be waiting for one. */
  destroyStorage(): void {
    for (const [buffer, purpose] of this.live) if (purpose !== 'readback') this.destroy(buffer);
  }

  describe(): string {
    const bytes = PURPOSES.map((purpose) =>
      [...this.live].reduce((total, [{ size }, its]) => total + (its === purpose ? size : 0), 0),
    );
    const parts = PURPOSES.map((purpose, at) => `${bytes[at]} of ${purpose}`);
    return `bytes: ${parts.join(', ')}; ${bytes.reduce((total, size) => total + size)} held now`;
  }

  private create(purpose: Purpose, descriptor: GPUBufferDescriptor): GPUBuffer {
    const buffer = this.device.createBuffer(descriptor);
    this.live.set(buffer, purpose);
    return buffer;
  }
}
