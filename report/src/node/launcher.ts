import type { Api } from '../format.js';

/**
 * How to start one platform. Each gets a process or a page of its own, so that a crash loses no other platform's
 * results.
 */
export interface Launcher {
  readonly runtime: 'Node' | 'Deno' | 'Bun' | 'Chromium' | 'Firefox';
  readonly api: Api;
  /** The driver that `env` forces, which the device may not name itself. */
  readonly driver?: string;
  /** The executable and its first arguments. */
  readonly command: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** If set, the reason why the platform cannot be started on this machine. */
  readonly absent?: string;
}
