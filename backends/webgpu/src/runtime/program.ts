import { FFTError } from '@omnifft/core';
import type { DeviceArray, HostArray, Program } from '@omnifft/core/backend';
import { invalid } from '@omnifft/core/backend';
import type { WireFormat } from '../arithmetic/dialect.js';
import type { Allocations, Range } from './allocations.js';
import { bytesFor, GpuArray, rangeFor, upload } from './arrays.js';
import type { Context } from './context.js';
import { Readback } from './readback.js';
import { collide, type Operand, type Recorder, record } from './recorder.js';
import type { Staging } from './staging.js';
import { type TexturePort, textureFor } from './textures.js';

/** A large batch crosses the bus in pieces of about this size, so that one piece computes while others travel. */
const CHUNK_BYTES = 2 ** 22;

/** Some consecutive slices of a batch. A slice is one of the batch's identical problems. */
interface BatchChunk {
  readonly first: number;
  readonly count: number;
  /** How many slices the whole batch has. */
  readonly slices: number;
}

/** An input or output of a program. */
export interface PortMemory extends TexturePort {
  readonly scalars: number;
  /** Its size on the device. */
  readonly bytes: number;
  /** Copies only the array's own elements, for a strided output whose gaps must be left as they are. */
  readonly copyRegion?: (from: HostArray, to: HostArray) => void;
}

export interface ProgramParts {
  readonly inputs: readonly PortMemory[];
  readonly outputs: readonly PortMemory[];
  readonly wire: WireFormat;
  readonly recorder: Recorder;
  /** How many identical problems the batch holds. */
  readonly slices: number;
  readonly staging: Staging;
  readonly allocations: Allocations;
  describe(): string;
}

/**
 * A compiled plan. Each run submits all its work before it first waits, so the order of the queue keeps overlapping
 * runs from disturbing each other.
 */
export class GpuProgram implements Program {
  readonly describe: () => string;
  private readonly context: Context;
  private readonly parts: ProgramParts;
  private readonly ports: readonly PortMemory[];
  private readonly readback: Readback;

  constructor(context: Context, parts: ProgramParts) {
    this.context = context;
    this.parts = parts;
    this.describe = parts.describe;
    this.ports = [...parts.inputs, ...parts.outputs];
    this.readback = new Readback(
      parts.allocations,
      parts.outputs.reduce((total, { bytes }) => total + bytes, 0),
    );
  }

  async run(operands: readonly (HostArray | DeviceArray)[]): Promise<void> {
    const { context, ports, parts } = this;
    const hosts = operands.map((operand) => (ArrayBuffer.isView(operand) ? operand : undefined));
    const residents = ports.map(({ name, bytes }, port) =>
      hosts[port] ? undefined : rangeFor(name, operands[port], bytes, parts.wire, context),
    );
    const bytes = ports.reduce((total, port) => total + port.bytes, 0);
    const slices = hosts.every(Boolean) && bytes > 2 * CHUNK_BYTES ? parts.slices : 1;
    const step = Math.max(1, Math.floor((slices * CHUNK_BYTES) / bytes));

    const submitAll = (accepted: () => Promise<unknown>): Promise<unknown> => {
      const ranges = residents.map((range, port) => range ?? parts.staging.of(port));
      const downloads: Promise<void>[] = [];
      for (let first = 0; first < slices; first += step) {
        downloads.push(
          ...this.submit(hosts, ranges, { first, count: Math.min(step, slices - first), slices }, accepted),
        );
      }
      return Promise.all(downloads.length > 0 ? downloads : [context.device.queue.onSubmittedWorkDone()]);
    };
    const before = parts.staging.made();
    const running = context.guard(submitAll);
    const added = parts.staging.made().slice(before.length);
    try {
      await running;
    } catch (error) {
      parts.staging.discard(added);
      parts.recorder.forgetBindings();
      throw error;
    }
  }

  encode(encoder: unknown, operands: readonly unknown[]): void {
    this.context.checkLive();
    const checked = this.ports.map(
      (port, at) =>
        textureFor(port, operands[at]) ?? rangeFor(port.name, operands[at], port.bytes, this.parts.wire, this.context),
    );
    const [re, im] = checked.slice(this.parts.inputs.length);
    if (im && collide(re, im))
      throw new FFTError('INVALID_ARGUMENT', 'output.re and output.im overlap; pass two separate ranges');
    if (typeof (encoder as GPUComputePassEncoder | undefined)?.dispatchWorkgroups === 'function') {
      record(encoder as GPUComputePassEncoder, this.parts.recorder.stepsFor(checked));
    } else if (typeof (encoder as GPUCommandEncoder | undefined)?.beginComputePass === 'function') {
      this.recordPass(encoder as GPUCommandEncoder, checked);
    } else throw invalid('encoder', 'a GPUCommandEncoder or a GPUComputePassEncoder', encoder);
  }

  resident(port: number): DeviceArray {
    const { scalars, bytes } = this.ports[port];
    const range = this.parts.allocations.storage('resident buffers', bytes);
    return new GpuArray(this.context, this.parts.wire, scalars, range, this.readback);
  }

  /** Work that has been submitted still finishes: WebGPU frees a destroyed buffer only after it. */
  dispose(): void {
    this.parts.allocations.destroyStorage();
    this.parts.recorder.forgetBindings();
    this.readback.dispose();
  }

  /** Runs some slices of the batch, placed at the start of the staging buffers. Returns their downloads. */
  private submit(
    hosts: readonly (HostArray | undefined)[],
    ranges: readonly Range[],
    { first, count, slices }: BatchChunk,
    accepted: () => Promise<unknown>,
  ): Promise<void>[] {
    const { device } = this.context;
    const { inputs, outputs, wire } = this.parts;
    const scalarsIn = ({ scalars }: PortMemory, share: number): number => (scalars / slices) * share;
    for (const [port, input] of inputs.entries()) {
      const piece = hosts[port]?.subarray(scalarsIn(input, first), scalarsIn(input, first + count));
      if (piece) upload(this.context, ranges[port].buffer, piece, wire);
    }

    const encoder = device.createCommandEncoder();
    this.recordPass(encoder, ranges, [count, slices]);
    const fetches = outputs.flatMap((output, at) => {
      const host = hosts[inputs.length + at];
      if (!host) return [];
      const scalars = scalarsIn(output, count);
      const fetch = this.readback.record(encoder, ranges[inputs.length + at].buffer, bytesFor(scalars, wire), accepted);
      return () =>
        fetch((bytes) => {
          const values = wire.decode(bytes, scalars);
          if (output.copyRegion) output.copyRegion(values, host);
          else host.set(values, scalarsIn(output, first));
        });
    });
    device.queue.submit([encoder.finish()]);
    return fetches.map((fetch) => fetch());
  }

  private recordPass(encoder: GPUCommandEncoder, operands: readonly Operand[], share?: [number, number]): void {
    // The steps are found first, so that a refusal leaves no pass open in the caller's encoder.
    const steps = this.parts.recorder.stepsFor(operands);
    const pass = encoder.beginComputePass();
    record(pass, steps, share);
    pass.end();
  }
}
