import { Presets, SingleBar } from 'cli-progress';
import type { Failure } from './failure.js';

export interface Streams {
  readonly stdout: NodeJS.WritableStream;
  readonly stderr: NodeJS.WritableStream;
}

/** Something that was wrong with the input, but did not stop the command. */
export interface Warning {
  readonly code: 'TRUNCATED';
  readonly message: string;
}

export type OnProgress = (progress: { done: number; total: number; detail?: string }) => void;

/** The version of the format that `--json` prints. It rises when a field is removed or changes its meaning. */
const JSON_VERSION = 1;
/** A progress bar appears only after this long, so that quick work shows none. */
const PROGRESS_DELAY_MILLISECONDS = 300;

/**
 * All that a command prints goes through here. Standard output gets only the result, so that it can be piped; warnings,
 * errors and progress go to standard error.
 */
export class Terminal {
  constructor(
    private readonly streams: Streams,
    private readonly isJson: boolean,
  ) {}

  /** Prints `fields` under `--json`, and `lines` otherwise. Warnings go to standard error, and into the JSON too. */
  result(fields: object, lines: readonly string[], warnings?: readonly Warning[]): void {
    for (const { message } of warnings ?? []) this.warn(`warning: ${message}`);
    const text = this.isJson
      ? JSON.stringify({ version: JSON_VERSION, ...fields, warnings }, null, 2)
      : lines.join('\n');
    this.streams.stdout.write(`${text}\n`);
  }

  warn(message: string): void {
    // A message may quote a file's name or contents. Control characters in them could break the line or steer the
    // terminal.
    this.streams.stderr.write(`omnifft: ${message.replace(/\p{Cc}/gu, '?')}\n`);
  }

  fail({ code, message }: Failure): void {
    this.warn(message);
    if (this.isJson) this.result({ error: { code, message } }, []);
  }

  /** Shows a bar while `work` runs, if standard error is a terminal. */
  async withProgress<Result>(title: string, work: (onProgress: OnProgress) => Promise<Result>): Promise<Result> {
    const format = '{title} {bar} {percentage}% {detail}';
    const options = { stream: this.streams.stderr, format, barsize: 24, clearOnComplete: true, linewrap: true };
    const bar = new SingleBar(options, Presets.shades_classic);
    const due = performance.now() + PROGRESS_DELAY_MILLISECONDS;
    let isShown = false;
    try {
      return await work(({ done, total, detail = '' }) => {
        if (isShown) return bar.update(done / total, { detail });
        isShown = performance.now() >= due;
        if (isShown) bar.start(1, done / total, { title, detail });
      });
    } finally {
      bar.stop();
    }
  }
}
