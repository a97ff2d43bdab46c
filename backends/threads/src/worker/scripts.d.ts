// The package's build writes this module, with bundle-workers.js.

/** node.ts and all that it imports, as the text of one CommonJS script. */
export declare const NODE_WORKER_SCRIPT: string;
/** web.ts and all that it imports, as the text of one classic script. */
export declare const WEB_WORKER_SCRIPT: string;
