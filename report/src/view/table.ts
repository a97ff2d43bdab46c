import { type Content, element, highlightDriverMark } from './dom.js';

export interface Cell {
  readonly text: string;
  readonly colour?: string;
  readonly title?: string;
  readonly className?: string;
}

export interface Row {
  readonly heading: string;
  readonly cells: readonly (Cell | string | undefined)[];
}

interface Layout {
  /** Headings above the columns' own, each with the number of columns that it spans. */
  readonly groups?: readonly (readonly [string, number])[];
  /** 'matrix' for numbers, with 'upright' to turn the headings; or 'prose'. */
  readonly style?: string;
}

function cellOf(cell: Row['cells'][number]): HTMLElement {
  const {
    text = '',
    colour = '',
    title,
    className = '',
  } = typeof cell === 'string' ? ({ text: cell } as Cell) : (cell ?? {});
  const made = element('td', className, highlightDriverMark(text));
  made.style.backgroundColor = colour;
  if (title) made.title = title;
  return made;
}

function heading(scope: string, content: Content, colSpan = 1): HTMLElement {
  return Object.assign(element('th', '', content), { scope, colSpan });
}

/** A table that scrolls sideways if it is too wide, while its row headings stay in view. */
export function table(
  corner: string,
  columns: readonly string[],
  rows: readonly Row[],
  { groups, style = 'matrix' }: Layout = {},
): HTMLElement {
  const head = element(
    'thead',
    '',
    groups &&
      element(
        'tr',
        'groups',
        element('td', ''),
        ...groups.map(([name, span]) => heading('colgroup', highlightDriverMark(name), span)),
      ),
    element('tr', '', heading('col', corner), ...columns.map((name) => heading('col', highlightDriverMark(name)))),
  );
  const body = rows.map((row) =>
    element('tr', '', heading('row', highlightDriverMark(row.heading)), ...row.cells.map(cellOf)),
  );
  return Object.assign(element('div', 'scroll', element('table', style, head, element('tbody', '', ...body))), {
    tabIndex: 0,
  });
}
