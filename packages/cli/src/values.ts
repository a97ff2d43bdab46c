// Parsers for the values of flags and arguments. Commander names the flag and the value before a parser's message,
// which therefore says only what was expected.
import { InvalidArgumentError } from 'commander';

function check(condition: boolean, what: string): void {
  if (!condition) throw new InvalidArgumentError(`It must be ${what}.`);
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (word: string) => number {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  return (word) => {
    check(/^\d+$/.test(word) && Number(word) >= least && Number(word) <= most, `a whole number ${range}`);
    return Number(word);
  };
}

export function shape(word: string): number[] {
  check(/^\d+([x×,]\d+)*$/i.test(word), 'a length, or lengths such as 512x1024');
  return word.split(/\D/).map(Number);
}

export function axes(word: string): number[] {
  check(/^-?\d+(,-?\d+)*$/.test(word), 'axes such as 0,1 or -1');
  return word.split(',').map(Number);
}

export function seconds(word: string): number {
  check(/^(\d+:){0,2}(\d+\.?\d*|\.\d+)$/.test(word), 'seconds such as 2.5, or a time such as 1:30 or 1:02:30');
  return word.split(':').reduce((total, part) => 60 * total + Number(part), 0);
}

export function hertz(word: string): number {
  check(Number.isFinite(Number(word)) && Number(word) > 0, 'a positive number of hertz');
  return Number(word);
}

export function bytes(word: string): number {
  const [, number, prefix = ''] = /^(\d+\.?\d*) ?(?:([KMGT])(?:i?B)?|B)?$/i.exec(word) ?? [];
  check(number !== undefined, 'a size such as 65536, 256M or 1.5G');
  return Math.floor(Number(number) * 1024 ** ['', 'K', 'M', 'G', 'T'].indexOf(prefix.toUpperCase()));
}

/** Adds `name=value` to the fields so far. A value is JSON or a bare word, and commas make a list. */
export function field(word: string, fields: object = {}): object {
  const [, name, value] = /^(\w+)=(.+)$/.exec(word) ?? [];
  check(name !== undefined, 'a name and a value, such as type=4');
  if (/shape$/i.test(name)) return { ...fields, [name]: shape(value) };
  return { ...fields, [name]: literal(value) };
}

function literal(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text.includes(',') ? text.split(',').map(literal) : text;
  }
}
