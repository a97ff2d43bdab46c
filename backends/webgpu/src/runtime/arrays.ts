import { FFTError } from '@omnifft/core';
import type { DeviceArray, HostArray } from '@omnifft/core/backend';
import { checkInteger, invalid } from '@omnifft/core/internal';
import { type Context, USAGE } from './context.js';
import type { Readback } from './readback.js';

/** The bytes of a buffer that one array takes. */
export interface Range {
  readonly buffer: GPUBuffer;
  readonly offset: number;
  readonly size: number;
}

export function createStorage({ device }: Context, size: number): Range {
  return {
    buffer: device.createBuffer({ size, usage: USAGE.storage | USAGE.copySource | USAGE.copyTarget }),
    offset: 0,
    size,
  };
}

export function overlap(a: Range, b: Range): boolean {
  return a.buffer === b.buffer && a.offset < b.offset + b.size && b.offset < a.offset + a.size;
}

export function upload({ device }: Context, target: GPUBuffer, source: HostArray, start: number, count: number): void {
  // Not every implementation takes shared memory, or a view from another realm.
  const floats =
    source.buffer instanceof ArrayBuffer
      ? source.subarray(start, start + count)
      : Float32Array.from(source.subarray(start, start + count));
  device.queue.writeBuffer(target, 0, floats.buffer as ArrayBuffer, floats.byteOffset, floats.byteLength);
}

export class GpuArray implements DeviceArray {
  readonly context: Context;
  readonly range: Range;
  private readonly readback: Readback;

  constructor(context: Context, range: Range, readback: Readback) {
    this.context = context;
    this.range = range;
    this.readback = readback;
  }

  write(source: HostArray): Promise<void> {
    return this.context.guard(() => upload(this.context, this.range.buffer, source, 0, source.length));
  }

  async read(): Promise<HostArray> {
    const { device } = this.context;
    const copy = new Float32Array(this.range.size / 4);
    await this.context.guard((accepted) => {
      const encoder = device.createCommandEncoder();
      const fetch = this.readback.record(encoder, this.range.buffer, this.range.size, accepted);
      device.queue.submit([encoder.finish()]);
      return fetch((floats) => copy.set(floats));
    });
    return copy;
  }
}

/** The first `size` bytes of a resident array, a `GPUBuffer`, or `{ buffer, offset }`. */
export function rangeFor(name: string, operand: unknown, size: number, context: Context): Range {
  if (operand instanceof GpuArray) {
    if (operand.context === context) return { ...operand.range, size };
    operand.context.checkLive();
    throw new FFTError(
      'INVALID_ARGUMENT',
      `${name} is a buffer on another GPUDevice; plan both transforms on one device`,
    );
  }
  const { buffer, offset = 0 } = (isBuffer(operand) ? { buffer: operand } : (operand ?? {})) as Partial<Range>;
  if (!isBuffer(buffer)) throw invalid(name, 'a GPUBuffer, { buffer, offset } or a resident buffer', operand);
  const alignment = context.device.limits.minStorageBufferOffsetAlignment;
  if (checkInteger(`${name}.offset`, offset, 0) % alignment !== 0) {
    throw invalid(
      `${name}.offset`,
      `a multiple of ${alignment} bytes (the problem's inputOffset and outputOffset take any)`,
      offset,
    );
  }
  if (!(buffer.usage & USAGE.storage))
    throw invalid(`the usage of ${name}`, 'one with GPUBufferUsage.STORAGE', buffer.usage);
  if (offset + size > buffer.size) throw invalid(`the size of ${name}`, `at least ${offset + size} bytes`, buffer.size);
  return { buffer, offset, size };
}

function isBuffer(value: unknown): value is GPUBuffer {
  return typeof (value as GPUBuffer | undefined)?.mapAsync === 'function';
}
