import { invalid, typedArrayName } from '../checks.js';
import type { DeviceArray, HostArray } from '../contract.js';
import { FFTError } from '../errors.js';
import { sharesMemory } from '../ir/region.js';
import { type Problem, spanOf } from '../problem/problem.js';
import { type Owner, Resident } from './resident.js';
import type { Split } from './types.js';

interface Expectation {
  readonly name: string;
  readonly length: number;
  /** With no strides given, a longer array is more likely a mistake than a wish. */
  readonly exact: boolean;
}

/** Checks a run's arrays and lists them for the backend. On success it allocates nothing. */
export class Operands {
  readonly list: (HostArray | DeviceArray)[];
  readonly expected: readonly Expectation[];
  readonly inputCount: number;
  private readonly given: unknown[];
  private readonly owner: Owner;

  constructor(problem: Problem, owner: Owner) {
    const [inputs, outputs] = (['input', 'output'] as const).map((side) => {
      const { element, packed } = problem[side];
      const length = spanOf(problem[side]) * (element === 'interleaved' ? 2 : 1);
      return (element === 'split' ? [`${side}.re`, `${side}.im`] : [side]).map((name) => ({
        name,
        length,
        exact: packed,
      }));
    });
    this.expected = [...inputs, ...outputs];
    this.inputCount = inputs.length;
    this.owner = owner;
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

  private unpack(value: unknown, first: number, count: number): void {
    if (count === 1) this.given[first] = value;
    else if (typeof value === 'object' && value !== null && 're' in value) {
      this.given[first] = (value as Split<unknown>).re;
      this.given[first + 1] = (value as Split<unknown>).im;
    } else throw invalid(first === 0 ? 'input' : 'output', "{ re, im } for layout 'split'", value);
  }

  private checked(port: number): HostArray | DeviceArray {
    const value = this.given[port];
    const { name, length, exact } = this.expected[port];
    const { arrayName, backend } = this.owner;
    if (value instanceof Resident) {
      const { owner } = value;
      if (owner.backend === backend && owner.arrayName === arrayName && value.length >= length) return value.live();
      const received = `${value.length} in a ${owner.arrayName} on ${owner.backend.name}`;
      throw new FFTError(
        'INVALID_ARGUMENT',
        `${name} must hold ${length} values in a ${arrayName} on ${backend.name}; received ${received}`,
      );
    }
    if (typedArrayName(value) === arrayName) {
      const array = value as HostArray;
      if (array.length === length || (array.length > length && (!exact || this.fitsTwin(port, array)))) return array;
    }
    throw invalid(name, `a ${arrayName} of ${exact ? '' : 'at least '}${length} values, or a resident buffer`, value);
  }

  /** In place, one array serves two ports and has the length of the longer. */
  private fitsTwin(port: number, array: HostArray): boolean {
    for (let other = 0; other < this.given.length; other++) {
      const { length, exact } = this.expected[other];
      if (other !== port && this.given[other] === array && (length === array.length || !exact)) return true;
    }
    return false;
  }

  /** Strided parts may share an array's gaps, as when re and im are two views of interleaved data. */
  private checkPartsApart(port: number): void {
    const re = this.list[port];
    const im = this.list[port + 1];
    const viewsCollide =
      ArrayBuffer.isView(re) &&
      ArrayBuffer.isView(im) &&
      sharesMemory(re, im) &&
      (this.expected[port].exact || re.byteOffset === im.byteOffset);
    if (re === im || viewsCollide)
      throw new FFTError('INVALID_ARGUMENT', 'output.re and output.im overlap; pass two separate arrays');
  }
}

const NOTHING = new Float32Array(0);
