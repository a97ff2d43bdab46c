/**
 * Returns a function that gives all its callers the same opened device, and opens the device again once it is lost. A
 * failure to open is not remembered, since its cause may pass. Each call reopens at most once, so that a device that is
 * always lost cannot make the call loop for ever.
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
