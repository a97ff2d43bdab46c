import { FFTError } from '@omnifft/core';
import type { DeviceArray, HostArray } from '@omnifft/core/backend';
import { invalid, LARGEST_HALF, roundUp } from '@omnifft/core/backend';
import { checkInteger } from '@omnifft/core/internal';
import type { WireFormat } from '../arithmetic/dialect.js';
import type { Range } from './allocations.js';
import { type Context, USAGE } from './context.js';
import type { Readback } from './readback.js';

export function overlap(a: Range, b: Range): boolean {
  return a.buffer === b.buffer && a.offset < b.offset + b.size && b.offset < a.offset + a.size;
}

/** The bytes that an array takes on the device, rounded up because WebGPU binds and copies only whole words. */
export function bytesFor(scalars: number, wire: WireFormat): number {
  return roundUp(scalars * wire.scalarBytes, 4);
}

export function upload({ device }: Context, target: GPUBuffer, source: HostArray, wire: WireFormat): void {
  const encoded = wire.encode(source);
  const bytes = new Uint8Array(encoded.buffer, encoded.byteOffset, encoded.byteLength);
  // Not every implementation of `writeBuffer` takes shared or resizable memory, or a view from another realm, so such
  // data is copied first.
  const isPlain = bytes.buffer instanceof ArrayBuffer && !(bytes.buffer as { resizable?: boolean }).resizable;
  const { buffer, byteOffset, byteLength } = isPlain ? bytes : bytes.slice();
  device.queue.writeBuffer(target, 0, buffer as ArrayBuffer, byteOffset, byteLength);
}

/** The largest finite magnitude among the values, leaving out those where `mask` is 0. */
export function peakOf(values: HostArray, mask?: Uint8Array): number {
  let peak = 0;
  for (let at = 0; at < values.length; at++) {
    const size = Math.abs(values[at]);
    if (size > peak && size !== Infinity && mask?.[at] !== 0) peak = size;
  }
  return peak;
}

/** A resident array: a GPU buffer, with the conversions between its format and the host's. */
export class GpuArray implements DeviceArray {
  readonly context: Context;
  readonly wire: WireFormat;
  readonly range: Range;
  private readonly scalars: number;
  private readonly readback: Readback;

  constructor(context: Context, wire: WireFormat, scalars: number, range: Range, readback: Readback) {
    this.context = context;
    this.wire = wire;
    this.range = range;
    this.scalars = scalars;
    this.readback = readback;
  }

  async write(source: HostArray): Promise<void> {
    const peak = this.wire.isNarrow ? peakOf(source) : 0;
    if (peak > LARGEST_HALF) {
      const wanted = `at most ${LARGEST_HALF} in size (scale it down, or pass the array itself to run)`;
      throw invalid('each value for a buffer of halves', wanted, peak);
    }
    return this.context.guard(() => upload(this.context, this.range.buffer, source, this.wire));
  }

  read(): Promise<HostArray> {
    const { device } = this.context;
    return this.context.guard((accepted) => {
      const encoder = device.createCommandEncoder();
      const fetch = this.readback.record(encoder, this.range.buffer, this.range.size, accepted);
      device.queue.submit([encoder.finish()]);
      return fetch((bytes) => {
        const values = this.wire.decode(bytes, this.scalars);
        return values.buffer === bytes ? values.slice() : values;
      });
    });
  }
}

/**
 * The first `size` bytes of a resident array, a `GPUBuffer`, or `{ buffer, offset, size }`. Kernels are bound to these
 * bytes alone, so the rest of a longer operand is neither touched nor counted as overlapping another.
 */
export function rangeFor(name: string, operand: unknown, size: number, wire: WireFormat, context: Context): Range {
  if (operand instanceof GpuArray) {
    if (operand.wire.name !== wire.name) {
      const found = `${name} is a buffer of ${operand.wire.name}, and this plan takes ${wire.name}`;
      throw new FFTError('INVALID_ARGUMENT', `${found}; plan both transforms in one precision`);
    }
    if (operand.context === context) return { ...operand.range, size };
    operand.context.checkLive();
    throw new FFTError(
      'INVALID_ARGUMENT',
      `${name} is a buffer on another GPUDevice; plan both transforms on one device`,
    );
  }
  const given = (isBuffer(operand) ? { buffer: operand } : (operand ?? {})) as Partial<Range>;
  const { buffer, offset = 0 } = given;
  if (!isBuffer(buffer))
    throw invalid(name, 'a GPUBuffer, { buffer, offset, size }, a resident buffer, a texture or a view', operand);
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
  if (given.size !== undefined) checkRangeSize(`${name}.size`, given.size, size, buffer.size - offset);
  return { buffer, offset, size };
}

function checkRangeSize(name: string, size: unknown, needed: number, available: number): void {
  const bytes = checkInteger(name, size, 0);
  if (bytes < needed) throw invalid(name, `at least the ${needed} bytes that the plan takes`, size);
  if (bytes > available) throw invalid(name, `at most the ${available} bytes that follow its offset`, size);
}

function isBuffer(value: unknown): value is GPUBuffer {
  return typeof (value as GPUBuffer | undefined)?.mapAsync === 'function';
}
