/** The width and height of a texture that holds an array, row by row, one element to a texel. */
export type Grid = readonly [width: number, height: number];

/** Every context allows at least this many rows. */
const GUARANTEED_ROWS = 2048;

/**
 * The size of the texture for an array. It is nearly square, and its width is a power of two so that shaders can divide
 * by the width exactly. There are at least three rows, since gpu.js reshapes an output of one row. Where a row can be
 * added, the height is not a power of two, because Mesa compiles a shader again for each mix of textures whose sizes
 * are and are not powers of two.
 */
export function gridOf(length: number): Grid {
  let width = 1;
  while (width * width < length) width *= 2;
  const rows = Math.max(3, Math.ceil(length / width));
  return [width, rows < GUARANTEED_ROWS && (rows & (rows - 1)) === 0 ? rows + 1 : rows];
}

export function texelsFor(length: number): number {
  const [width, height] = gridOf(length);
  return width * height;
}
