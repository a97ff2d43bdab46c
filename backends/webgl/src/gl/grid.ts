/** The width and height of a texture that holds an array, row by row, one element to a texel. */
export type Grid = readonly [width: number, height: number];

/** Near square, with a power of two for its width so that shaders divide by it exactly. gpu.js reshapes a single row. */
export function gridOf(length: number): Grid {
  let width = 1;
  while (width * width < length) width *= 2;
  return [width, Math.max(2, Math.ceil(length / width))];
}

export function texelsFor(length: number): number {
  const [width, height] = gridOf(length);
  return width * height;
}
