// The little that core needs of the platform. All of it may be missing, as in an AudioWorklet.

interface Host {
  readonly performance?: { now(): number };
  readonly setTimeout?: (callback: () => void) => unknown;
  readonly setImmediate?: (callback: () => void) => unknown;
  readonly MessageChannel?: new () => Record<'port1' | 'port2', MessagePort>;
  readonly navigator?: { readonly userAgent?: string };
  readonly process?: {
    readonly platform?: string;
    readonly arch?: string;
    readonly versions?: { readonly v8?: string };
  };
}

interface MessagePort {
  onmessage: () => void;
  postMessage(message: unknown): void;
  close(): void;
}

const host = globalThis as Host;

export function milliseconds(): number {
  return (host.performance ?? Date).now();
}

/**
 * Lets the event loop turn, so that an abort can arrive and a page can draw. A timer is the last resort, because a page
 * delays nested timers by 4 ms, and a background tab by a second or more.
 */
export function pause(): Promise<void> {
  return new Promise((resolve) => {
    if (host.setImmediate) host.setImmediate(resolve);
    else if (host.MessageChannel) {
      const { port1, port2 } = new host.MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(0);
    } else resolve(pauseForTimers());
  });
}

/** Lets the event loop make a whole turn. In Node one pause may end in the turn that is under way, before any timer. */
export function pauseForTurn(): Promise<void> {
  return pause().then(pause);
}

/** A longer pause, after which every timer that was set with no delay has fired. It suits work that seldom pauses. */
export function pauseForTimers(): Promise<void> {
  return new Promise((resolve) => (host.setTimeout ? host.setTimeout(resolve) : resolve()));
}

/**
 * Describes the platform and JavaScript engine, which affect the speed of generated code as well as the device does.
 */
export function hostName(): string {
  const { platform, arch, versions } = host.process ?? {};
  if (versions?.v8) return `${platform} ${arch}, V8 ${versions.v8.split('.', 2).join('.')}`;
  return host.navigator?.userAgent ?? 'an unknown engine';
}

export function printSeconds(seconds: number): string {
  const [unit, scale] = seconds < 1e-3 ? ['µs', 1e6] : ['ms', 1e3];
  return `${Number((seconds * scale).toPrecision(3))} ${unit}`;
}
