// Throwaway folders and real git repositories, cut off from the user's own git settings.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(PROJECT, 'dist', 'cli.cjs');

const base = realpathSync(mkdtempSync(join(tmpdir(), 'wf-hook-test-')));
process.on('exit', () => rmSync(base, { recursive: true, force: true }));

const gitConfig = join(base, 'gitconfig');
writeFileSync(gitConfig, '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n');

export const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(GIT_(?!SSL)|HUSKY|NO_COLOR|NODE_TEST)/.test(name)),
  ),
  GIT_CONFIG_GLOBAL: gitConfig,
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_CEILING_DIRECTORIES: base,
};

/** Loading extra certificates doubles Node's start-up time, and only npm needs them. */
const OFFLINE_ENV = { ...ENV, NODE_EXTRA_CA_CERTS: undefined };

export class Sandbox {
  constructor(root = mkdtempSync(join(base, 'sandbox-'))) {
    this.root = root;
  }

  path(...parts) {
    return join(this.root, ...parts);
  }

  write(files) {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(path)), { recursive: true });
      writeFileSync(this.path(path), content);
    }
    return this;
  }

  read(path) {
    return readFileSync(this.path(path), 'utf8');
  }

  /** Returns `{ status, stdout, stderr }`. */
  run(command, args, { env, cwd = '.', ...options } = {}) {
    const result = spawnSync(command, args, {
      cwd: this.path(cwd),
      env: { ...OFFLINE_ENV, ...env },
      encoding: 'utf8',
      maxBuffer: Infinity,
      ...options,
    });
    if (result.error) throw result.error;
    return result;
  }

  /** Returns standard output, and fails the test if git does. */
  git(...args) {
    const { status, stdout, stderr } = this.run('git', args);
    assert.equal(status, 0, `git ${args.join(' ')}\n${stdout}${stderr}`);
    return stdout;
  }

  wfHook(...args) {
    return this.run(process.execPath, [CLI, ...args]);
  }

  json(...args) {
    const { stdout, stderr } = this.wfHook(...args, '--format', 'json');
    assert.ok(stdout, stderr);
    return JSON.parse(stdout);
  }

  stage(files) {
    this.write(files).git('--literal-pathspecs', 'add', '--', ...Object.keys(files));
    return this;
  }

  commit(files) {
    this.stage(files).git('commit', '--quiet', '--no-verify', '-m', 'Add files');
    return this;
  }
}

export function folder(files = {}) {
  return new Sandbox().write(files);
}

export function repository() {
  const sandbox = new Sandbox();
  sandbox.git('init', '--quiet');
  return sandbox;
}
