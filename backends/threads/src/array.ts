import type { DeviceArray, HostArray } from '@omnifft/core/backend';
import type { WasmArray } from '@omnifft/wasm/internal';
import { type Claimable, inTurn } from './turns.js';

/** A resident array. Reads and writes wait for the runs that were given it before them. */
export class SharedArray implements DeviceArray, Claimable {
  claims = 0;
  readonly array: WasmArray;
  readonly view: HostArray;

  constructor(array: WasmArray) {
    this.array = array;
    this.view = array.view;
  }

  write(source: HostArray): void | Promise<void> {
    if (this.claims === 0) return this.array.write(source);
    const snapshot = source.slice();
    return inTurn(() => this.array.write(snapshot), [this]);
  }

  read(): HostArray | Promise<HostArray> {
    return this.claims === 0 ? this.array.read() : inTurn(() => this.array.read(), [this]);
  }
}
