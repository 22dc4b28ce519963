const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const nextTurn = (): Promise<void> => new Promise((done) => setImmediate(done));

/** Holds back Ctrl-C and the like until `work` has finished or undone itself. */
export async function uninterrupted<T>(work: () => Promise<T>): Promise<T> {
  let received: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => void (received = signal);
  for (const signal of INTERRUPTS) process.on(signal, hold);
  try {
    return await work();
  } finally {
    // Node delivers signals between turns of its event loop, and the first turn may be past that point already.
    await nextTurn().then(nextTurn);
    for (const signal of INTERRUPTS) process.off(signal, hold);
    if (received) process.kill(process.pid, received);
  }
}

/** Runs `cleanUp` once when `work` ends, or at Ctrl-C and the like, which then take effect without waiting for `work`. */
export async function withCleanUp<T>(work: () => Promise<T>, cleanUp: () => Promise<void>): Promise<T> {
  let cleaning: Promise<void> | undefined;
  const finish = (received?: NodeJS.Signals): Promise<void> =>
    (cleaning ??= uninterrupted(async () => {
      for (const signal of INTERRUPTS) process.off(signal, interrupt);
      await cleanUp();
    }).finally(() => received && process.kill(process.pid, received)));
  const interrupt = (signal: NodeJS.Signals): void => void finish(signal);
  for (const signal of INTERRUPTS) process.on(signal, interrupt);
  try {
    return await work();
  } finally {
    // A signal that came during the last synchronous stretch of `work` has yet to be delivered.
    await nextTurn().then(nextTurn);
    await finish();
  }
}
