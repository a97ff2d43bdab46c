export const f32 = (value: number): string => `${Math.fround(value).toExponential()}f`;

/** Positions are unsigned and wrap, so a negative one is simply too large for its guard. */
export const u32 = (value: number): string => `${value >>> 0}u`;
