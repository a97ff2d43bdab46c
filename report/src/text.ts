import { formatNumber } from '@omnifft/bench';

export const formatCount = (count: number): string => count.toLocaleString('en');
export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Two significant digits below 0.1, where `formatNumber` would run out of decimals. */
export function formatSmall(value: number): string {
  return value < 0.1 ? value.toPrecision(2) : formatNumber(value);
}

export function formatShare(share: number): string {
  if (!Number.isFinite(share)) return '–';
  return share === 0 ? '0' : `${share >= 0.1 ? Math.round(100 * share) : (100 * share).toPrecision(2)}%`;
}
