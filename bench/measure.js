import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { ENV } from '../test/support/sandbox.js';

// Extra certificates add 60 ms to every start of Node, which would flatter each ratio to it.
const env = { ...ENV, NODE_EXTRA_CA_CERTS: undefined };
const TIME = '/usr/bin/time';

export const EMPTY_NODE = { argv: [process.execPath, '-e', ''] };

class CommandFailed extends Error {}

function whatWentWrong({ status, signal, error, stderr }, timeout) {
  if (error?.code === 'ETIMEDOUT') return `was stopped after ${timeout / 1000} s`;
  if (error) return `could not run: ${error.message}`;
  if (stderr.includes('heap out of memory')) return 'ran out of heap';
  return `exited ${status ?? signal}: ${stderr}`;
}

/** Runs a command once. `before` prepares it, outside the time. */
export function run({ argv, cwd, before, exits = [0], timeout = 120_000 }, prefix = []) {
  before?.();
  const [program, ...args] = [...prefix, ...argv];
  const start = process.hrtime.bigint();
  // A busy Node process never gets to its handler for a gentler signal.
  const result = spawnSync(program, args, { cwd, env, maxBuffer: Infinity, timeout, killSignal: 'SIGKILL' });
  const milliseconds = Number(process.hrtime.bigint() - start) / 1e6;
  if (result.error || !exits.includes(result.status))
    throw new CommandFailed(`${argv.map((word) => basename(word)).join(' ')} ${whatWentWrong(result, timeout)}`);
  return { milliseconds, stdout: result.stdout.toString(), stderr: result.stderr.toString() };
}

/** What `work` returns, or `{ failure }` if one of its commands fails, so that one hang does not hide the other cases. */
export function orFailure(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof CommandFailed) return { failure: error.message };
    throw error;
  }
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
