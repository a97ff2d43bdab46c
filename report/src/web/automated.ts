// The page in which `npm run report` has a browser measure one platform.
import type { Api } from '../format.js';
import { printProgress } from '../run/progress.js';
import { measurePlatform } from '../run/runner.js';
import { SCOPES, type ScopeName } from '../run/scope.js';
import { pageHost } from './host.js';

Object.assign(globalThis, {
  measure: async (api: Api, scope: ScopeName) =>
    JSON.stringify(await measurePlatform(api, SCOPES[scope], pageHost, printProgress)),
});
