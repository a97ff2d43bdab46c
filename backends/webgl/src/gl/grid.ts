/** The width and height of a texture that holds an array, row by row, one element to a texel. */
export type Grid = readonly [width: number, height: number];

/** Every context allows at least this many rows. */
const ROWS_ASSURED = 2048;

/**
 * Near square, with a power of two for its width so that shaders divide by it exactly. The height is not a power of two where
 * a row can be spared: gpu.js reshapes a single row, and Mesa compiles a shader anew for each mix of the two kinds.
 */
export function gridOf(length: number): Grid {
  let width = 1;
  while (width * width < length) width *= 2;
  const rows = Math.max(3, Math.ceil(length / width));
  return [width, rows < ROWS_ASSURED && (rows & (rows - 1)) === 0 ? rows + 1 : rows];
}

export function texelsFor(length: number): number {
  const [width, height] = gridOf(length);
  return width * height;
}
