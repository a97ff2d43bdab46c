/**
 * Receives the share of the work that is done, and the next task. It is awaited, so that a page can paint; a throw ends
 * the run.
 */
export type Progress = (share: number, task: string) => unknown;

/** Reports a part's progress as a share of the whole. */
export function within(progress: Progress, from: number, to: number): Progress {
  return (share, task) => progress(from + share * (to - from), task);
}

/** Maps the items one after another, and gives each an equal part of the progress. */
export async function mapSequentially<Item, Result>(
  items: readonly Item[],
  progress: Progress,
  work: (item: Item, progress: Progress) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const [at, item] of items.entries()) {
    results.push(await work(item, within(progress, at / items.length, (at + 1) / items.length)));
  }
  return results;
}

/** How a process or a browser tells its progress to the command that started it. */
export const printProgress: Progress = (share, task) => console.log(`progress ${share.toFixed(4)} ${task}`);

export function readProgress(line: string, progress: Progress): void {
  const match = /^progress ([\d.]+) (.*)/.exec(line);
  if (match) progress(Number(match[1]), match[2]);
}
