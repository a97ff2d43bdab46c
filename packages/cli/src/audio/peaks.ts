export interface Peak {
  /** In hertz. */
  readonly frequency: number;
  /** The amplitude of the sine that would make this peak, where full scale is 1. */
  readonly amplitude: number;
  /** The amplitude in decibels of full scale. */
  readonly level: number;
}

/**
 * Peaks further than this below the strongest are left out. The Blackman-Harris window's sidelobes are 92 dB down, so
 * such a peak could be a sidelobe and not a tone.
 */
const RANGE_DECIBELS = 86;

/** The local maxima of a power spectrum, the strongest first. */
export function peaksOf(power: Float64Array, nFft: number, sampleRate: number): Peak[] {
  const levels = power.map((value) => 10 * Math.log10(value));
  // The bins at 0 Hz and at half the sample rate have had their amplitude halved, since they have no mirror image among
  // the negative frequencies. Their neighbours have not, so the halving is undone when heights are compared.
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
    // In decibels the window's main lobe is nearly a parabola. The top of the parabola through three bins gives the
    // frequency and level of a tone that lies between bins.
    const canInterpolate = Number.isFinite(left + right);
    const shift = canInterpolate ? (left - right) / (2 * (left - 2 * middle + right)) : 0;
    const level = levels[bin] + (canInterpolate ? (shift * (right - left)) / 4 : 0);
    peaks.push({ frequency: ((bin + shift) * sampleRate) / nFft, amplitude: 10 ** (level / 20), level });
  }
  return peaks.sort((one, other) => other.level - one.level);
}
