import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

/** A child process that answers each line of JSON with one line of JSON, and exits when its input ends. */
export class JsonProcess {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly lines: AsyncIterator<string>;
  /** Resolves when the child has ended, with the likeliest reason: the spawn error, or else its last line of stderr. */
  private readonly ended: Promise<string>;

  constructor(command: string, args: readonly string[], env: NodeJS.ProcessEnv) {
    this.child = spawn(command, args, { env });
    this.lines = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
    let errorOutput = '';
    this.child.stderr.on('data', (text) => {
      errorOutput += text;
    });
    // A write to a dead child fails too, but `ended` has the better reason.
    this.child.stdin.on('error', () => {});
    this.ended = new Promise((resolve) => {
      this.child.on('error', (error) => resolve(error.message));
      this.child.on('close', (code, signal) =>
        resolve(errorOutput.trim().split('\n').at(-1) || `${command} ended with ${signal ?? code}`),
      );
    });
  }

  /** Sends a request and awaits the reply. Requests must not overlap. A reply of the form `{ error }` is thrown. */
  async request<Reply>(message: object): Promise<Reply> {
    this.child.stdin.write(`${JSON.stringify(message)}\n`);
    const line = await this.lines.next();
    if (line.done) throw new Error(await this.ended);
    const reply: Reply & { error?: string } = JSON.parse(line.value);
    if (reply.error) throw new Error(reply.error);
    return reply;
  }

  async close(): Promise<void> {
    this.child.stdin.end();
    await this.ended;
  }
}
