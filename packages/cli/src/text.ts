/** Lines in which the cells of the rows are padded into columns. */
export function table(rows: readonly (readonly string[])[], alignment: 'left' | 'right'): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const pad = alignment === 'left' ? 'padEnd' : 'padStart';
  return rows.map((row) =>
    row
      .map((cell, column) => cell[pad](widths[column]))
      .join('  ')
      .trimEnd(),
  );
}

/** A count with its noun, such as '1 frame' or '3 frames'. */
export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;
export const rounded = (value: number, digits = 4): number => Number(value.toPrecision(digits));
