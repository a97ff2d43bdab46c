export interface Peak {
  /** In hertz. */
  readonly frequency: number;
  /** Of the sine, where full scale is 1. */
  readonly amplitude: number;
  /** The same in decibels. */
  readonly level: number;
}

/** The Blackman-Harris window's sidelobes are 92 dB down, so anything fainter than this may be one. */
const RANGE_DECIBELS = 86;

/** The local maxima of a power spectrum, the strongest first. */
export function peaksOf(power: Float64Array, nFft: number, sampleRate: number): Peak[] {
  const levels = power.map((value) => 10 * Math.log10(value));
  // Beside the end bins stand their twins' skirts, which are not halved as the end bins are.
  const isEnd = (bin: number): boolean => bin === 0 || 2 * bin === nFft;
  const heightAt = (bin: number): number => {
    const mirrored = Math.min(Math.abs(bin), nFft - bin);
    return levels[mirrored] + (isEnd(mirrored) ? 20 * Math.log10(2) : 0);
  };
  const floor = levels.reduce((most, level) => Math.max(most, level)) - RANGE_DECIBELS;
  const peaks: Peak[] = [];
  for (let bin = 0; bin < levels.length; bin++) {
    const [left, middle, right] = [heightAt(bin - 1), heightAt(bin), heightAt(bin + 1)];
    if (!(levels[bin] > floor && middle > left && middle >= right)) continue;
    // In decibels the window's main lobe is nearly a parabola, whose top lies between bins.
    const hasShape = Number.isFinite(left + right);
    const shift = hasShape ? (left - right) / (2 * (left - 2 * middle + right)) : 0;
    const level = levels[bin] + (hasShape ? (shift * (right - left)) / 4 : 0);
    peaks.push({ frequency: ((bin + shift) * sampleRate) / nFft, amplitude: 10 ** (level / 20), level });
  }
  return peaks.sort((one, other) => other.level - one.level);
}
