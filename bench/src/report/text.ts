/** Neighbouring columns under one heading. */
export interface ColumnGroup {
  readonly heading: string;
  readonly columns: readonly Column[];
}

export interface Column {
  readonly heading: string;
  readonly cells: readonly string[];
}

const COLUMN_GAP = '  ';
const GROUP_GAP = '    ';

/** Right-aligns everything, under two rows of headings. */
export function formatTable(groups: readonly ColumnGroup[]): string {
  const rowCount = Math.max(...groups.flatMap(({ columns }) => columns.map(({ cells }) => cells.length)));
  const blocks = groups.map(({ heading, columns }) => {
    const aligned = columns.map(({ heading, cells }) =>
      alignRight([heading, ...Array.from({ length: rowCount }, (_, row) => cells[row] ?? '')]),
    );
    return alignRight([heading, ...joinSideBySide(aligned, COLUMN_GAP)]);
  });
  return joinSideBySide(blocks, GROUP_GAP)
    .map((line) => line.trimEnd())
    .join('\n');
}

function alignRight(lines: readonly string[]): string[] {
  const width = Math.max(...lines.map((line) => line.length));
  return lines.map((line) => line.padStart(width));
}

function joinSideBySide(blocks: readonly string[][], gap: string): string[] {
  return blocks[0].map((_, row) => blocks.map((block) => block[row]).join(gap));
}

/** Three significant digits, and never an exponent. */
export function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(3));
  return rounded.toFixed(rounded >= 100 ? 0 : rounded >= 10 ? 1 : 2);
}

const TIME_UNITS: readonly (readonly [name: string, seconds: number])[] = [
  ['s', 1],
  ['ms', 1e-3],
  ['µs', 1e-6],
];

export function formatSeconds(seconds: number): string {
  const rounded = Number(seconds.toPrecision(3));
  const [name, unit] = TIME_UNITS.find(([, unit]) => rounded >= unit) ?? ['ns', 1e-9];
  return `${formatNumber(rounded / unit)} ${name}`;
}

export function mebibytes(bytes: number): string {
  return `${Number((bytes / 2 ** 20).toPrecision(4))} MiB`;
}
