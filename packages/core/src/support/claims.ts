const holders = new Map<string, string>();

/**
 * For something that two backends cannot both use on one thread. Returns the other backend's name if it has the claim,
 * and otherwise a function that takes this claim back, for when the opening fails.
 */
export function claim(resource: string, backend: string): string | (() => void) {
  const holder = holders.get(resource);
  if (holder !== undefined) return holder === backend ? () => {} : holder;
  holders.set(resource, backend);
  return () => holders.delete(resource);
}
