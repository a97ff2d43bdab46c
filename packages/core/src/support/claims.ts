const holders = new Map<string, string>();

/**
 * Reserves for one backend a resource that two backends cannot both use on the same thread. If another backend holds
 * the resource, returns that backend's name. Otherwise returns a function that undoes this call, for use if the backend
 * then fails to open.
 */
export function claim(resource: string, backend: string): string | (() => void) {
  const holder = holders.get(resource);
  if (holder !== undefined) return holder === backend ? () => {} : holder;
  holders.set(resource, backend);
  return () => holders.delete(resource);
}
