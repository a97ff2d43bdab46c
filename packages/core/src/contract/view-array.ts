import type { HostArray } from '../math/ring.js';
import { FFTError } from '../support/errors.js';
import type { DeviceArray } from './backend.js';

/** A resident array that is simply host memory. */
export class ViewArray implements DeviceArray {
  readonly view: HostArray;

  constructor(view: HostArray) {
    this.view = view;
  }

  write(source: HostArray): void {
    attached(this.view).set(source);
  }

  read(): HostArray {
    return attached(this.view).slice();
  }
}

/** The memory of an operand that is a host array or a `ViewArray`. */
export function viewOf(operand: HostArray | DeviceArray): HostArray {
  return operand instanceof ViewArray ? attached(operand.view) : (operand as HostArray);
}

/** A resident buffer's view, unless the caller has transferred its memory away. */
export function attached(view: HostArray): HostArray {
  if (view.length > 0) return view;
  const remedy = 'make a new plan, and transfer what read() gives instead';
  throw new FFTError('INVALID_ARGUMENT', `the memory of a resident buffer's view has been transferred; ${remedy}`);
}
