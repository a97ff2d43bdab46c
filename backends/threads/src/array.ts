import type { DeviceArray, HostArray } from '@omnifft/core/backend';
import type { WasmArray } from '@omnifft/wasm/internal';
import { enqueue, type QueuedResource } from './queue.js';

/** A resident array in shared memory. A read or a write waits for any earlier run that uses the array. */
export class SharedArray implements DeviceArray, QueuedResource {
  pendingTasks = 0;
  readonly array: WasmArray;
  readonly view: HostArray;

  constructor(array: WasmArray) {
    this.array = array;
    this.view = array.view;
  }

  write(source: HostArray): void | Promise<void> {
    if (this.pendingTasks === 0) return this.array.write(source);
    const snapshot = source.slice();
    return enqueue(() => this.array.write(snapshot), [this]);
  }

  read(): HostArray | Promise<HostArray> {
    return this.pendingTasks === 0 ? this.array.read() : enqueue(() => this.array.read(), [this]);
  }
}
