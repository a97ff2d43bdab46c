export const count = (shape) => shape.reduce((total, length) => total * length, 1);

/** Calls `visit(position, flat, index)` for each element: its place in the rank's array, and in the row-major whole. */
export function eachIn({ globalShape, start, shape, strides }, visit) {
  const walk = (axis, position, flat, index) => {
    if (axis === shape.length) return visit(position, flat, index);
    for (let step = 0; step < shape[axis]; step++) {
      const at = start[axis] + step;
      walk(axis + 1, position + step * strides[axis], flat * globalShape[axis] + at, [...index, at]);
    }
  };
  walk(0, 0, 0, []);
}

/** A box's part of a whole array, which is real or complex as its length tells. */
export function partOf(whole, box, Type = whole.constructor) {
  const width = whole.length / count(box.globalShape);
  const part = new Type(width * count(box.shape));
  eachIn(box, (position, flat) => part.set(whole.subarray(width * flat, width * (flat + 1)), width * position));
  return part;
}

/** The relative L2 error of a distributed array. */
export async function errorOf(world, actual, expected) {
  const sums = [actual.length === expected.length ? 0 : Number.NaN, 0];
  for (const [at, value] of expected.entries()) {
    sums[0] += (actual[at] - value) ** 2;
    sums[1] += value ** 2;
  }
  const [error, energy] = (await world.gather(sums)).reduce((a, b) => [a[0] + b[0], a[1] + b[1]]);
  return Math.sqrt(error / energy);
}

/** Seeded, so that all ranks draw alike. */
export function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
