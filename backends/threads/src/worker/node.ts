// The main module of a worker in Node, Deno and Bun.
import { type MessagePort, parentPort } from 'node:worker_threads';
import type { WorkerRequest } from './protocol.js';
import { handleRequest } from './requests.js';

const port = parentPort as MessagePort;

port.on('message', (request: WorkerRequest) => {
  handleRequest(request);
  port.postMessage(undefined);
});
port.on('messageerror', (error) => {
  throw error;
});
