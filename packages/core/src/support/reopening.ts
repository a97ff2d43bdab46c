/**
 * Shares one opening of a device among all callers, and opens it anew once it is lost. A failure is not kept, since
 * its cause may pass. Each call retries only once, so that a device that is always lost cannot hold it for ever.
 */
export function reopening<Opened>(
  open: () => Promise<Opened>,
  isLost: (opened: Opened) => boolean,
): () => Promise<Opened> {
  let opening: Promise<Opened> | undefined;
  const current = (): Promise<Opened> => {
    opening ??= open().catch((error) => {
      opening = undefined;
      throw error;
    });
    return opening;
  };
  return async () => {
    const asked = current();
    if (!isLost(await asked)) return asked;
    if (opening === asked) opening = undefined;
    return current();
  };
}
