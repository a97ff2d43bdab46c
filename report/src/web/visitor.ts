// The page on which visitors measure their own machine.
import { messageOf } from '@omnifft/bench';
import { API_NAMES, type Api, type Run, resultsOf } from '../format.js';
import { addOutcome } from '../run/outcome.js';
import { mapSequentially, type Progress } from '../run/progress.js';
import { measurePlatform } from '../run/runner.js';
import { SCOPES, type ScopeName } from '../run/scope.js';
import { renderReport } from '../view/report.js';
import { pageHost } from './host.js';

const PAINT_INTERVAL_MS = 50;

const find = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const form = find<HTMLFormElement>('choices');
const bar = find<HTMLProgressElement>('progress');
const status = find('status');
const download = find<HTMLAnchorElement>('download');

/** Shows progress, and now and then lets the page paint and take a click on Stop. */
function progressBar(signal: AbortSignal): Progress {
  let painted = 0;
  return async (share, task) => {
    bar.value = share;
    status.textContent = task;
    if (performance.now() - painted > PAINT_INTERVAL_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      painted = performance.now();
    }
    signal.throwIfAborted();
  };
}

/** Measures the chosen platforms. If the visitor stops the run, the platforms that had finished are kept. */
async function measure(apis: readonly Api[], scope: ScopeName, label: string, signal: AbortSignal): Promise<Run> {
  const run: Run = {
    // `crypto.randomUUID` is missing from a page that is served without HTTPS.
    id: crypto.getRandomValues(new Uint32Array(4)).join('-'),
    label,
    startedAt: new Date().toISOString(),
    scope,
    machine: { cores: navigator.hardwareConcurrency, os: navigator.platform },
    platforms: [],
    missing: [],
  };
  await mapSequentially(apis, progressBar(signal), (api, part) =>
    addOutcome(run, `${pageHost.runtime.name} ${API_NAMES[api]}`, async () => {
      try {
        return await measurePlatform(api, SCOPES[scope], pageHost, (share, task) =>
          part(share, `${API_NAMES[api]}: ${task}`),
        );
      } catch (error) {
        if (signal.aborted) return { absent: 'the run was stopped' };
        throw error;
      }
    }),
  );
  return run;
}

function show(run: Run): void {
  const results = resultsOf([run]);
  URL.revokeObjectURL(download.href);
  download.href = URL.createObjectURL(new Blob([JSON.stringify(results)], { type: 'application/json' }));
  download.download = `omnifft-report-${run.startedAt.replace(/[:.]/g, '-')}.json`;
  download.hidden = false;
  find('report').replaceChildren(renderReport(results));
}

function setRunning(running: boolean): void {
  find<HTMLFieldSetElement>('settings').disabled = running;
  find<HTMLButtonElement>('start').disabled = running;
  find<HTMLButtonElement>('stop').disabled = !running;
}

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  const choices = new FormData(form);
  const apis = choices.getAll('api') as Api[];
  if (apis.length === 0) {
    status.textContent = 'Choose at least one of WebGPU, WebGL and CPU.';
    return;
  }
  const stop = new AbortController();
  find('stop').onclick = () => stop.abort();
  setRunning(true);
  try {
    const label = String(choices.get('label')).trim() || 'A visitor';
    const run = await measure(apis, choices.get('scope') as ScopeName, label, stop.signal);
    const { aborted } = stop.signal;
    // An earlier result stays, unless there is something to put in its place.
    if (!aborted || run.platforms.length > 0) show(run);
    bar.value = aborted ? 0 : 1;
    status.textContent = aborted ? 'Stopped.' : 'Done.';
  } catch (error) {
    status.textContent = `Failed: ${messageOf(error)}`;
  } finally {
    setRunning(false);
  }
});

setRunning(false);
status.textContent = 'Ready.';
