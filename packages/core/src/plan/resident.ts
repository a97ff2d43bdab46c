import { invalid, typedArrayName } from '../checks.js';
import type { Backend, DeviceArray, HostArray } from '../contract.js';
import { FFTError } from '../errors.js';
import type { HostArrayName } from '../math/ring.js';
import type { ResidentBuffer } from './types.js';

export interface Owner {
  readonly backend: Backend;
  readonly arrayName: HostArrayName;
  disposed: boolean;
}

/** A backend's array with the checks that every backend would otherwise repeat. */
export class Resident implements ResidentBuffer {
  readonly length: number;
  readonly owner: Owner;
  private readonly array: DeviceArray;

  constructor(array: DeviceArray, length: number, owner: Owner) {
    this.array = array;
    this.length = length;
    this.owner = owner;
  }

  get view(): HostArray {
    const { view } = this.live();
    if (view) return view;
    throw new FFTError(
      'UNSUPPORTED',
      `buffers on the ${this.owner.backend.name} backend have no view; use read() and write()`,
    );
  }

  write(source: HostArray): void | Promise<void> {
    if (typedArrayName(source) === this.owner.arrayName && source.length === this.length)
      return this.live().write(source);
    throw invalid('the array to write', `${this.owner.arrayName}(${this.length})`, source);
  }

  read(): HostArray | Promise<HostArray> {
    return this.live().read();
  }

  live(): DeviceArray {
    if (this.owner.disposed) throw new FFTError('DISPOSED', "this buffer's plan has been disposed; make a new plan");
    return this.array;
  }
}
