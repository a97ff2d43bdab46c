import { FFTError, type Progress } from '@omnifft/core';
import {
  type DeviceArray,
  finishInSlices,
  type HostArray,
  type HostArrayType,
  hostArrayType,
  type PlanIR,
  type Program,
  type Signal,
  sliceCopiers,
  ViewArray,
} from '@omnifft/core/backend';
import type { KoffiFunc, LibraryHandle } from 'koffi';
import { checkedView, copyStart, isShared, type Operand } from './arrays.js';
import type { Module } from './c/module.js';
import type { Koffi } from './koffi.js';
import { Allocator, type Regions } from './memory.js';
import { Semaphore } from './semaphore.js';

/** The frame (see `Module`) and the scratch that a run uses. Only one run may use a workspace at a time. */
interface Workspace {
  readonly frame: BigUint64Array;
  readonly address: bigint;
  /**
   * The frame holds the constants only as addresses, so this reference keeps them from being collected. The scratch is
   * in the frame's own buffer.
   */
  readonly constants: Regions;
}

const NO_WORKSPACE: Workspace = {
  frame: new BigUint64Array(0),
  address: 0n,
  constants: { buffer: new ArrayBuffer(0), offsets: [], addresses: [] },
};

/** What the C function `run` returns, having done nothing, if an output overlaps an input that must be copied first. */
const OVERLAP = 1;

/**
 * Limits the asynchronous calls of all plans. koffi refuses more than 256 at once, and Node's thread pool has other
 * work to do.
 */
const backgroundCalls = new Semaphore(32);

/** A compiled plan, loaded as a shared library. */
export class NativeProgram implements Program {
  /** Present if runs are long or use threads. They then go to Node's thread pool. */
  readonly runAsync?: Program['runAsync'];
  private readonly module: Module;
  private readonly library: LibraryHandle;
  private readonly description: string;
  private readonly allocator: Allocator;
  private readonly entry: KoffiFunc<(frame: bigint, ...ports: HostArray[]) => number>;
  private readonly residentEntry: (frame: bigint) => void;
  private readonly ArrayType: HostArrayType;
  private readonly inputCount: number;
  private readonly copiers: readonly ReturnType<typeof sliceCopiers>[];
  /** For each port, an idle array to copy through, once one has been needed. */
  private readonly spares: (HostArray | undefined)[] = [];
  /** Background runs share one workspace, so they go one at a time. */
  private readonly backgroundLock = new Semaphore(1);
  private workspace: Workspace;
  /** Serves a synchronous run while a background run is using `workspace`. */
  private secondWorkspace?: Workspace;
  private residents: readonly ViewArray[] = [];
  private backgroundRuns = 0;
  private isDisposed = false;

  constructor(plan: PlanIR, module: Module, loaded: { koffi: Koffi; library: LibraryHandle; description: string }) {
    const { koffi, library } = loaded;
    this.library = library;
    this.description = loaded.description;
    this.allocator = new Allocator(koffi);
    this.entry = library.func('run', 'int', ['void *', ...module.portBytes.map(() => 'void *')]);
    this.residentEntry = library.func('run_resident', 'void', ['void *']);
    this.ArrayType = hostArrayType(plan.arithmetic);
    this.inputCount = plan.inputs.length;
    this.copiers = [...plan.inputs, ...plan.outputs].map(sliceCopiers);
    if (module.threads || module.isLong) this.runAsync = this.runInBackground;

    const constants = this.allocator.allocate(module.constants.map(({ bytes }) => bytes));
    // The blocks of constants are dropped, since they would keep the plan's IR alive, with its own copy of every table.
    this.module = { ...module, source: '', constants: [] };
    this.workspace = this.newWorkspace(constants);
  }

  /** Fills in the constants, which must be done before the first run. It yields every so often. */
  *filling(blocks: Module['constants']): Generator<unknown, void> {
    const { buffer, offsets } = this.workspace.constants;
    for (const [at, block] of blocks.entries()) yield* block.filling(buffer, offsets[at]);
  }

  run(operands: readonly Operand[]): void {
    const { residents } = this;
    const isOwn = operands.length === 2 && operands[0] === residents[0] && operands[1] === residents[1];
    if (isOwn && this.backgroundRuns === 0) this.residentEntry(this.workspace.address);
    else this.runOnAny(operands);
  }

  resident(port: number): DeviceArray {
    if (typeof SharedArrayBuffer !== 'function') {
      throw new FFTError(
        'UNSUPPORTED',
        "resident buffers on native need SharedArrayBuffer; pass arrays, or use 'wasm'",
      );
    }
    if (this.residents.length === 0) {
      const regions = this.allocator.allocate(this.module.portBytes, SharedArrayBuffer);
      this.residents = regions.offsets.map((offset, at) => new ViewArray(this.viewOf(regions.buffer, offset, at)));
      this.workspace.frame.set(regions.addresses, 1);
    }
    return this.residents[port];
  }

  describe(): string {
    return this.description;
  }

  dispose(): void {
    this.isDisposed = true;
    this.releaseIfIdle();
  }

  /** Frees a disposed program, but not before the background runs that began earlier have finished. */
  private releaseIfIdle(): void {
    if (!this.isDisposed || this.backgroundRuns > 0) return;
    this.library.unload();
    this.workspace = this.secondWorkspace = NO_WORKSPACE;
    this.residents = [];
    this.spares.length = 0;
  }

  private runOnAny(operands: readonly Operand[]): void {
    this.checkLive();
    const { portBytes } = this.module;
    const { address } = this.backgroundRuns === 0 ? this.workspace : this.otherWorkspace();
    // The usual case of one input and one output has its own code, so that it allocates nothing.
    if (operands.length === 2) {
      const input = checkedView(operands[0], portBytes[0]);
      const output = checkedView(operands[1], portBytes[1]);
      if (this.entry(address, input, output) !== OVERLAP) return;
      const copy = this.copyOf(input, 0);
      this.entry(address, copy, output);
      this.spares[0] = copy;
      return;
    }
    const views = this.checkedViews(operands);
    if (this.entry(address, ...views) !== OVERLAP) return;
    const copies = views.slice(0, this.inputCount).map((view, port) => this.copyOf(view, port));
    this.entry(address, ...copies, ...views.slice(this.inputCount));
    this.keepSpares(views, copies);
  }

  /**
   * The caller could detach or shrink an ordinary array while the threads are using it, so they work on a copy of every
   * array that is not in shared memory.
   */
  private async runInBackground(
    operands: readonly Operand[],
    signal?: Signal,
    onProgress?: (progress: Progress) => void,
    inputStays = false,
  ): Promise<void> {
    this.checkLive();
    const { inputCount } = this;
    const views = this.checkedViews(operands);
    this.backgroundRuns++;
    try {
      const isCopiedNow = (view: HostArray, port: number): boolean =>
        port < inputCount && !isShared(view) && !inputStays;
      const used = views.map((view, port) => (isCopiedNow(view, port) ? this.copyOf(view, port) : view));
      const copyInput = (port: number): Promise<void> => {
        const from = used[port];
        used[port] = this.spare(port);
        return this.copyInSlices(port, from, used[port], signal);
      };
      await this.backgroundLock.run(async () => {
        // The C code tells nothing of how far it is, so only the start and the end are reported.
        onProgress?.({ task: 'run', done: 0, total: 1 });
        for (let port = 0; port < used.length; port++) {
          if (used[port] !== views[port] || isShared(views[port])) continue;
          if (port < inputCount) await copyInput(port);
          else used[port] = this.spare(port);
        }
        if ((await this.call(used, signal)) === OVERLAP) {
          for (let port = 0; port < inputCount; port++) await copyInput(port);
          await this.call(used, signal);
        }
        for (let port = inputCount; port < used.length; port++) {
          if (used[port] !== views[port]) await this.copyInSlices(port, used[port], views[port], signal);
        }
        this.keepSpares(views, used);
      }, signal);
      onProgress?.({ task: 'run', done: 1, total: 1 });
    } finally {
      this.backgroundRuns--;
      this.releaseIfIdle();
    }
  }

  private async copyInSlices(port: number, from: HostArray, to: HostArray, signal?: Signal): Promise<void> {
    const [copiers, bytes] = [this.copiers[port], this.module.portBytes[port]];
    function* copying(): Generator<void, void> {
      for (const copy of copiers) yield copy(checkedView(from, bytes), checkedView(to, bytes));
    }
    // An array that is copied in one slice needs no turn of the event loop.
    if (copiers.length === 1) copying().next();
    else await finishInSlices(copying(), signal);
  }

  /**
   * Calls the C function on Node's thread pool. An abort sets the frame's first word, which the threads check between
   * items. Code for a single thread has no items, and runs to its end.
   */
  private call(ports: readonly HostArray[], signal?: Signal): Promise<number> {
    const { frame, address } = this.workspace;
    const stop = (): unknown => Atomics.store(frame, 0, 1n);
    return backgroundCalls.run(async () => {
      signal?.throwIfAborted();
      signal?.addEventListener('abort', stop);
      try {
        const status = await new Promise<number>((resolve, reject) =>
          this.entry.async(address, ...ports, (error, result) => (error ? reject(error) : resolve(result))),
        );
        signal?.throwIfAborted();
        return status;
      } finally {
        signal?.removeEventListener('abort', stop);
        frame[0] = 0n;
      }
    }, signal);
  }

  /** Core has already checked this, but a getter on an operand may have disposed of the plan since. */
  private checkLive(): void {
    if (this.isDisposed) throw new FFTError('DISPOSED', 'this plan has been disposed; make a new one');
  }

  private checkedViews(operands: readonly Operand[]): HostArray[] {
    return operands.map((operand, port) => checkedView(operand, this.module.portBytes[port]));
  }

  private copyOf(view: HostArray, port: number): HostArray {
    const copy = this.spare(port);
    copyStart(view, copy);
    return copy;
  }

  private spare(port: number): HostArray {
    const idle = this.spares[port];
    this.spares[port] = undefined;
    if (idle) return idle;
    const { buffer, offsets } = this.allocator.allocate([this.module.portBytes[port]]);
    return this.viewOf(buffer, offsets[0], port);
  }

  private keepSpares(given: readonly HostArray[], used: readonly HostArray[]): void {
    for (const [port, array] of used.entries()) if (array !== given[port]) this.spares[port] = array;
  }

  private viewOf(buffer: ArrayBufferLike, offset: number, port: number): HostArray {
    const { ArrayType } = this;
    return new ArrayType(buffer as ArrayBuffer, offset, this.module.portBytes[port] / ArrayType.BYTES_PER_ELEMENT);
  }

  private otherWorkspace(): Workspace {
    this.secondWorkspace ??= this.newWorkspace(this.workspace.constants);
    return this.secondWorkspace;
  }

  private newWorkspace(constants: Regions): Workspace {
    const { portBytes, scratchBytes } = this.module;
    const firstConstant = 1 + portBytes.length;
    const words = firstConstant + constants.addresses.length + scratchBytes.length;
    const { buffer, offsets, addresses } = this.allocator.allocate([8 * words, ...scratchBytes]);
    const frame = new BigUint64Array(buffer, offsets[0], words);
    frame.set([...constants.addresses, ...addresses.slice(1)], firstConstant);
    return { frame, address: addresses[0], constants };
  }
}
