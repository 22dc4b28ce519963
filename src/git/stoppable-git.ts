// Runs git through simple-git so that it has no terminal for ssh to ask on, and can be stopped with its helpers.
import type { Readable } from 'node:stream';
import { simpleGit } from 'simple-git';

/**
 * simple-git can neither detach git nor signal more than git itself, so this program stands between them. It keeps
 * writing to its output, and kills git's process tree once nobody reads that: also if wf-hook itself is killed.
 */
const SUPERVISOR = `
const { spawn, spawnSync } = require('node:child_process');
const detached = process.platform !== 'win32';
const stop = () => {
  if (detached) process.kill(-git.pid, 'SIGKILL');
  else spawnSync('taskkill', ['/pid', String(git.pid), '/t', '/f'], { windowsHide: true });
};
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
const git = spawn('git', process.argv.slice(1), { detached, stdio: ['ignore', 'ignore', 'inherit'], windowsHide: true });
git.on('error', () => process.exit(1));
git.on('exit', (status) => process.exit(status ?? 1));
process.stdout.on('error', stop).write('.');
setInterval(() => process.stdout.write('.'), 100);
`;

/** Rejects with git's complaint if it fails or is stopped, and only once it has ended. `args` starts with the command. */
export async function runStoppable(
  args: string[],
  { cwd, env, signal }: { cwd: string; env: NodeJS.ProcessEnv; signal: AbortSignal },
): Promise<void> {
  signal.throwIfAborted();
  await simpleGit({
    baseDir: cwd,
    binary: [process.execPath, `--eval=${SUPERVISOR}`],
    // These guard against settings from outsiders. Here they are all the user's own, or ours.
    allowEnvironment: Object.keys(env),
    allowConfig: ['*'],
    unsafe: { allowUnsafeCustomBinary: true, allowUnsafeConfigEnvCount: true, allowAbbreviatedOptions: true },
    // By default a failure without a complaint counts as success.
    errors: (_, { exitCode, stdErr }) => (exitCode === 0 ? undefined : Buffer.concat(stdErr)),
  })
    // The user's options for Node, such as a debugger or a loader, are not meant for the supervisor.
    .env({ ...env, NODE_OPTIONS: '' })
    .outputHandler((_, stdout) => {
      const stop = (): void => void (stdout as Readable).destroy();
      if (signal.aborted) stop();
      else signal.addEventListener('abort', stop);
    })
    .raw(args);
}
