import { type HostArrayType, ViewArray } from '@omnifft/core/backend';
import type { Arena } from './arena.js';

/** An array in an arena, which kernels over that arena can use without a copy. */
export class WasmArray extends ViewArray {
  readonly arena: Arena;
  readonly address: number;

  constructor(arena: Arena, address: number, length: number, ArrayType: HostArrayType) {
    super(new ArrayType(arena.memory.buffer, address, length));
    this.arena = arena;
    this.address = address | 0;
  }
}
