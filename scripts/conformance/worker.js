// The process that opens a backend and runs some cases. It sends the device's description, and then each result.
import { once } from 'node:events';
import { runConformance } from '@omnifft/conformance';
import { backendNamed, keyOf } from './suite.js';

// A result must have left before the next case starts, since that case may end the process.
const send = (message) => new Promise((resolve) => process.send(message, resolve));

process.on('disconnect', () => process.exit(1));
const [{ backendName, keys }] = await once(process, 'message');
const backend = await backendNamed(backendName);
try {
  await send({ device: (await backend.open()).description });
} catch (error) {
  await send({ unavailable: error.message });
  process.exit(1);
}

const wanted = new Set(keys);
const filter = (info) => wanted.has(keyOf(info));
// Cases that are too large for the backend are reported first, so that a crash is never put down to one of them.
const sizes = await runConformance({ ...backend, open: () => Promise.reject(new Error('only listing')) }, { filter });
for (const omitted of sizes.omitted) await send({ result: omitted });
await runConformance(backend, { filter, onProgress: (result) => send({ result }) });
// A driver's own threads may keep the process alive.
process.exit(0);
