import { promptGarbageCollection } from './ballast.js';
import type { Entry, WorkerRequest } from './protocol.js';
import { joinTeam, type PlanInstance } from './run.js';

const plans = new Map<number, PlanInstance>();
/** Stays set if a request throws. The pool then counts this worker as dead, so it must leave shared memory alone. */
let isBusy = false;

/** Does what the calling thread has asked of this worker. */
export function handleRequest(request: WorkerRequest): void {
  if (isBusy) throw new Error('an earlier request failed');
  if ('forgetPlanId' in request) {
    plans.delete(request.forgetPlanId);
    promptGarbageCollection(request.ballastBytes);
    return;
  }

  isBusy = true;
  if (request.plan) {
    const { module, memory, phases } = request.plan;
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    plans.set(request.planId, { entry: exports.run as Entry, phases });
  }
  joinTeam(request, plans);
  isBusy = false;
}
