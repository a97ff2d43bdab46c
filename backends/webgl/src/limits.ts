/** Shaders compute positions in float32, whose integers are exact up to here. It is also 4096 × 4096. */
export const MAX_TEXELS = 2 ** 24;
