import type { DeviceArray, HostArray } from '../contract.js';

/** A resident array that is simply host memory. */
export class ViewArray implements DeviceArray {
  readonly view: HostArray;

  constructor(view: HostArray) {
    this.view = view;
  }

  write(source: HostArray): void {
    this.view.set(source);
  }

  read(): HostArray {
    return this.view.slice();
  }
}

/** The memory of an operand that is a host array or a `ViewArray`. */
export function viewOf(operand: HostArray | DeviceArray): HostArray {
  return operand instanceof ViewArray ? operand.view : (operand as HostArray);
}
