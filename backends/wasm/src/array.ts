import type { DeviceArray, HostArray } from '@omnifft/core/backend';
import type { Arena } from './arena.js';

export class WasmArray implements DeviceArray {
  readonly arena: Arena;
  readonly address: number;
  readonly view: HostArray;

  constructor(arena: Arena, address: number, length: number, bytesEach: number) {
    this.arena = arena;
    this.address = address | 0;
    this.view = new (bytesEach === 8 ? Float64Array : Float32Array)(arena.memory.buffer, address, length);
  }

  write(source: HostArray): void {
    this.view.set(source);
  }

  read(): HostArray {
    return this.view.slice();
  }
}
