import type { DeviceArray, HostArray } from '../contract.js';
import { FFTError } from '../errors.js';

/** A resident array that is simply host memory. */
export class ViewArray implements DeviceArray {
  readonly view: HostArray;

  constructor(view: HostArray) {
    this.view = view;
  }

  write(source: HostArray): void {
    viewOf(this).set(source);
  }

  read(): HostArray {
    return viewOf(this).slice();
  }
}

/** The memory of an operand that is a host array or a `ViewArray`. */
export function viewOf(operand: HostArray | DeviceArray): HostArray {
  if (!(operand instanceof ViewArray)) return operand as HostArray;
  if (operand.view.length > 0) return operand.view;
  const remedy = 'make a new plan, and transfer what read() gives instead';
  throw new FFTError('INVALID_ARGUMENT', `the memory of a resident buffer's view has been transferred; ${remedy}`);
}
