export interface Size {
  readonly shape: readonly number[];
  readonly batch: number;
  /** See `Workload.span`. */
  readonly span?: number;
}

export function lengths(...values: number[]): Size[] {
  return values.map((length) => ({ shape: [length], batch: 1 }));
}

export function powersOfTwo(firstExponent: number, lastExponent: number): Size[] {
  return lengths(...Array.from({ length: lastExponent - firstExponent + 1 }, (_, i) => 2 ** (firstExponent + i)));
}

export function grids(...shapes: number[][]): Size[] {
  return shapes.map((shape) => ({ shape, batch: 1 }));
}
