import type { DeviceArray } from '../contract/backend.js';
import { attached } from '../contract/view-array.js';
import { sharesMemory } from '../ir/region.js';
import type { HostArray } from '../math/ring.js';
import { type ArrayLayout, spanOf } from '../problem/layout.js';
import type { Signature } from '../problem/signature.js';
import { invalid, typedArrayName } from '../support/checks.js';
import { FFTError } from '../support/errors.js';
import { type Owner, Resident } from './resident.js';

export type Passed<Part> = Part | Readonly<Record<string, Part>>;

interface ExpectedArray {
  /** Its key in the object that is passed, where a side has several arrays. */
  readonly part?: string;
  readonly name: string;
  readonly length: number;
  /** True if a longer array is refused. Where the spec gave no strides, a longer array is most likely a mistake. */
  readonly exact: boolean;
}

function expectedArraysOf(side: string, layouts: readonly ArrayLayout[]): ExpectedArray[] {
  return layouts.flatMap((layout) =>
    (layout.element === 'split' ? ['re', 'im'] : [layout.name]).map((part) => ({
      part,
      name: part ? `${side}.${part}` : side,
      length: spanOf(layout) * (layout.element === 'interleaved' ? 2 : 1),
      exact: layout.packed,
    })),
  );
}

/** Checks a run's arrays and lists them for the backend. On success it allocates nothing. */
export class Operands {
  readonly list: (HostArray | DeviceArray)[];
  readonly expected: readonly ExpectedArray[];
  readonly inputCount: number;
  private readonly given: unknown[];
  private readonly owner: Owner;
  private readonly takesAnyView: boolean;

  constructor(problem: Signature, owner: Owner, takesAnyView = false) {
    const [inputs, outputs] = [expectedArraysOf('input', problem.inputs), expectedArraysOf('output', problem.outputs)];
    this.expected = [...inputs, ...outputs];
    this.inputCount = inputs.length;
    this.owner = owner;
    this.takesAnyView = takesAnyView;
    this.given = this.expected.map(() => null);
    this.list = this.expected.map(() => NOTHING);
  }

  bind(input: unknown, output: unknown): void {
    const { given, list, inputCount } = this;
    this.unpack(input, 0, inputCount);
    this.unpack(output, inputCount, given.length - inputCount);
    for (let port = 0; port < given.length; port++) list[port] = this.checked(port);
    if (given.length - inputCount === 2) this.checkPartsApart(inputCount);
  }

  /** Like `bind`, but gives a new list, since an asynchronous run still needs its operands when the next call binds. */
  listed(input: unknown, output: unknown): (HostArray | DeviceArray)[] {
    try {
      this.bind(input, output);
      return [...this.list];
    } finally {
      this.release();
    }
  }

  /** Fails if the caller detached or shrank an output during a run. Writes to such an array are silently ignored. */
  checkOutputsKept(operands: readonly (HostArray | DeviceArray)[]): void {
    for (let port = this.inputCount; port < operands.length; port++) {
      const [operand, { name, length }] = [operands[port], this.expected[port]];
      if (!ArrayBuffer.isView(operand) || operand.length >= length) continue;
      throw invalid(name, `left with its ${length} values, and not detached or shrunk, until the run settles`, operand);
    }
  }

  /** Resident buffers are checked and unwrapped. Anything else is the device's own, for the backend to check. */
  forEncoding(input: unknown, output: unknown): unknown[] {
    this.unpack(input, 0, this.inputCount);
    this.unpack(output, this.inputCount, this.given.length - this.inputCount);
    const operands = this.given.map((value, port) => (value instanceof Resident ? this.checked(port) : value));
    this.release();
    return operands;
  }

  /** Lets go of the caller's arrays, which a cached plan would otherwise keep alive. */
  release(): void {
    for (let port = 0; port < this.list.length; port++) this.given[port] = this.list[port] = NOTHING;
  }

  /** Arranges the values of the ports from `first` on as a caller passes them: one value, or an object of several. */
  packed<Part>(parts: readonly Part[], first: number): Passed<Part> {
    if (parts.length === 1) return parts[0];
    return Object.fromEntries(parts.map((part, at) => [this.expected[first + at].part, part]));
  }

  private unpack(value: unknown, first: number, count: number): void {
    if (count === 1) {
      this.given[first] = value;
      return;
    }
    if (typeof value !== 'object' || value === null || !((this.expected[first].part as string) in value)) {
      throw this.notInParts(value, first, count);
    }
    for (let port = first; port < first + count; port++) {
      this.given[port] = (value as Record<string, unknown>)[this.expected[port].part as string];
    }
  }

  private notInParts(value: unknown, first: number, count: number): FFTError {
    const parts = this.expected.slice(first, first + count).map(({ part }) => part);
    const reason = parts[0] === 're' ? " for layout 'split'" : '';
    return invalid(first === 0 ? 'input' : 'output', `{ ${parts.join(', ')} }${reason}`, value);
  }

  private checked(port: number): HostArray | DeviceArray {
    const value = this.given[port];
    const { name, length, exact } = this.expected[port];
    const { arrayName, backend } = this.owner;
    if (value instanceof Resident) {
      const { owner } = value;
      if (owner.arrayName === arrayName && value.length >= length) {
        if (owner.backend === backend) return value.live();
        if (this.takesAnyView && value.hasView) return attached(value.view);
      }
      const received = `${value.length} in a ${owner.arrayName} on ${owner.backend.name}`;
      throw new FFTError(
        'INVALID_ARGUMENT',
        `${name} must hold ${length} values in a ${arrayName} on ${backend.name}; received ${received}`,
      );
    }
    if (typedArrayName(value) === arrayName) {
      const array = value as HostArray;
      if (array.length === length || (array.length > length && (!exact || this.fitsOtherPort(port, array))))
        return array;
    }
    throw invalid(name, `a ${arrayName} of ${exact ? '' : 'at least '}${length} values, or a resident buffer`, value);
  }

  /** Whether an array that is too long for this port is right for another that it is passed to, as in a run in place. */
  private fitsOtherPort(port: number, array: HostArray): boolean {
    for (let other = 0; other < this.given.length; other++) {
      const { length, exact } = this.expected[other];
      if (other !== port && this.given[other] === array && (length === array.length || !exact)) return true;
    }
    return false;
  }

  /** Refuses a split output whose parts overlap. With strides, they may be two views of one interleaved array. */
  private checkPartsApart(port: number): void {
    const re = this.list[port];
    const im = this.list[port + 1];
    const viewsCollide =
      ArrayBuffer.isView(re) &&
      ArrayBuffer.isView(im) &&
      sharesMemory(re, im) &&
      (this.expected[port].exact || re.byteOffset === im.byteOffset);
    if (re !== im && !viewsCollide) return;
    const names = `${this.expected[port].name} and ${this.expected[port + 1].name}`;
    throw new FFTError('INVALID_ARGUMENT', `${names} overlap; pass two separate arrays`);
  }
}

const NOTHING = new Float32Array(0);
