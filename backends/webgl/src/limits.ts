/**
 * The most elements in an array. Shaders compute positions in float32, which holds every integer up to this one. It is
 * also the size of a texture of 4096 × 4096.
 */
export const MAX_TEXELS = 2 ** 24;
