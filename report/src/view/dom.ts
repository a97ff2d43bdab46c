export type Content = Node | string | false | undefined;

/** Makes an element. Strings become text nodes, so nothing in a report is ever parsed as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...contents: Content[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...contents.filter((content) => content !== false && content !== undefined));
  return made;
}

export const paragraph = (...contents: Content[]): HTMLElement => element('p', '', ...contents);

export function bullets(items: readonly string[]): HTMLElement {
  return element('ul', '', ...items.map((item) => element('li', '', item)));
}

export function collapsible(summary: string, ...contents: Content[]): HTMLElement {
  return element('details', '', element('summary', '', summary), ...contents);
}

export function section(title: string, ...contents: Content[]): HTMLElement {
  return element('section', '', element('h2', '', title), ...contents);
}

/** A figure with a caption. The style sheet adds its number. */
export function figure(title: string, caption: string, ...contents: Content[]): HTMLElement {
  return element('figure', 'numbered', element('figcaption', '', element('b', '', `${title}. `), caption), ...contents);
}

/** A name in which a mark such as '(software)' or '(driver unknown)' is emphasised. */
export function highlightDriverMark(name: string): HTMLElement {
  const parts = name.split(/(\((?:(?:with )?software|driver unknown)\))/);
  return element('span', '', ...parts.map((part, at) => (at % 2 === 1 ? element('em', 'software', part) : part)));
}
