import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { ENV } from '../test/support/sandbox.js';

// Extra certificates add 60 ms to every start of Node, which would flatter each ratio to it.
const env = { ...ENV, NODE_EXTRA_CA_CERTS: undefined };
const TIME = '/usr/bin/time';

export const EMPTY_NODE = { argv: [process.execPath, '-e', ''] };

function run({ argv: [command, ...args], cwd, before, exits = [0] }, prefix = []) {
  before?.();
  const [program, ...rest] = [...prefix, command, ...args];
  const start = process.hrtime.bigint();
  const { status, stderr, error } = spawnSync(program, rest, { cwd, env, maxBuffer: Infinity });
  const milliseconds = Number(process.hrtime.bigint() - start) / 1e6;
  if (error || !exits.includes(status))
    throw new Error(`${command} ${args.join(' ')} exited ${status}: ${error ?? stderr}`);
  return { milliseconds, stderr: stderr.toString() };
}

/** In megabytes, where the system's `time` can tell. */
function peakMemory(command) {
  if (!existsSync(TIME)) return undefined;
  if (process.platform === 'darwin')
    return /(\d+) +maximum resident/.exec(run(command, [TIME, '-l']).stderr)[1] / 2 ** 20;
  return /(\d+)\s*$/.exec(run(command, [TIME, '-f', '%M']).stderr)[1] / 2 ** 10;
}

/** Runs whole processes in turn, round after round, so that a busy moment slows them all alike. */
export function measure(rounds, commands) {
  const entries = Object.entries(commands);
  for (const [, command] of entries) run(command);
  const times = Array.from({ length: rounds }, () => entries.map(([, command]) => run(command).milliseconds));
  const median = (at) => times.map((round) => round[at]).sort((a, b) => a - b)[rounds >> 1];
  return Object.fromEntries(
    entries.map(([name, command], at) => [name, { time: median(at), memory: peakMemory(command) }]),
  );
}
