import { type Order, serve, type WorkerState } from '../worker.js';

const state: WorkerState = {};

export default function task(order: Order): void {
  serve(state, order);
}
