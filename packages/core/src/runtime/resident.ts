import type { Backend, DeviceArray } from '../contract/backend.js';
import { ViewArray } from '../contract/view-array.js';
import type { HostArray, HostArrayName } from '../math/ring.js';
import { invalid, typedArrayName } from '../support/checks.js';
import { allocating, asTooLarge, FFTError } from '../support/errors.js';
import type { ResidentBuffer } from './plan-types.js';

/** What a resident buffer knows of the plan that made it. */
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

  get hasView(): boolean {
    return this.array.view !== undefined;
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
    if (typedArrayName(source) !== this.owner.arrayName || source.length !== this.length)
      throw invalid('the array to write', `${this.owner.arrayName}(${this.length})`, source);
    try {
      return rejectingAsTooLarge(this.live().write(source));
    } catch (error) {
      throw asTooLarge(error);
    }
  }

  read(): HostArray | Promise<HostArray> {
    return rejectingAsTooLarge(allocating(() => this.live().read()));
  }

  /** A buffer with the same contents in the host's memory, for a plan on another backend. */
  async copyToHost(): Promise<Resident> {
    return new Resident(new ViewArray(await this.read()), this.length, this.owner);
  }

  live(): DeviceArray {
    if (this.owner.disposed) throw new FFTError('DISPOSED', "this buffer's plan has been disposed; make a new plan");
    return this.array;
  }
}

function rejectingAsTooLarge<Result>(result: Result | Promise<Result>): Result | Promise<Result> {
  return result instanceof Promise ? result.catch((error) => Promise.reject(asTooLarge(error))) : result;
}

/** Lists the arrays or buffers that a caller passed as the input or the output of a run. It checks nothing. */
export function partsOf(side: unknown): unknown[] {
  const isSingle = ArrayBuffer.isView(side) || Array.isArray(side) || side instanceof Resident;
  return isSingle || typeof side !== 'object' || side === null ? [side] : Object.values(side);
}
