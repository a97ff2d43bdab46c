// The main module of a Web Worker.
import type { WorkerRequest } from './protocol.js';
import { handleRequest } from './requests.js';

/**
 * No event tells a page that one of its workers has ended. So the worker holds a Web Lock for life, and the page learns
 * of its end by being granted that lock. Resolves to the lock's name, or to undefined where locks are denied.
 */
async function holdLock(): Promise<string | undefined> {
  const name = `omnifft-worker-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;
  try {
    await new Promise<void>((granted, refused) => {
      const holdForever = (): Promise<never> => new Promise(() => granted());
      navigator.locks.request(name, holdForever).catch(refused);
    });
    return name;
  } catch {
    return undefined;
  }
}

function answer(request: WorkerRequest): void {
  handleRequest(request);
  postMessage(undefined);
}

// Requests wait until the page has been sent the lock's name, so that it can notice a worker that dies in mid-run.
const earlyRequests: WorkerRequest[] = [];
self.onmessage = ({ data }) => earlyRequests.push(data);
self.onmessageerror = () => {
  throw new Error('a request could not be read');
};

void holdLock().then((lockName) => {
  postMessage(lockName);
  self.onmessage = ({ data }) => answer(data);
  // An error thrown in a microtask reaches the page's `onerror`. A rejection of this promise would not.
  queueMicrotask(() => earlyRequests.splice(0).forEach(answer));
});
