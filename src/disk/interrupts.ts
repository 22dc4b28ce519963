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
