import type { Allocations, Range } from './allocations.js';

/**
 * The plan's own memory for each port, made when it is first needed: for a host array, for the copy of an input that a
 * run would overwrite, or for the intermediate values that an output would hold if it were not a texture.
 */
export class Staging {
  private readonly allocations: Allocations;
  private readonly portBytes: readonly number[];
  private readonly ranges = new Map<number, Range>();

  constructor(allocations: Allocations, portBytes: readonly number[]) {
    this.allocations = allocations;
    this.portBytes = portBytes;
  }

  of(port: number): Range {
    const range = this.ranges.get(port) ?? this.allocations.storage('staging', this.portBytes[port]);
    this.ranges.set(port, range);
    return range;
  }

  made(): Range[] {
    return [...this.ranges.values()];
  }

  /** Destroys what a failed run made, because a buffer for which there was no memory stays invalid. */
  discard(ranges: readonly Range[]): void {
    for (const [port, range] of this.ranges) {
      if (!ranges.includes(range)) continue;
      this.ranges.delete(port);
      this.allocations.destroy(range.buffer);
    }
  }
}
