export const f32 = (value: number): string => `${Math.fround(value).toExponential()}f`;

/**
 * A negative number wraps modulo 2³². Positions are unsigned, so a negative one becomes too large and fails its guard.
 */
export const u32 = (value: number): string => `${value >>> 0}u`;
