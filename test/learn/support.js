// Other people's repositories are local folders here, which git reaches through insteadOf.
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import { parse } from 'yaml';
import { CLI, folder, repository, Sandbox } from '../support/sandbox.js';
import { indent, PATH, workflowOf } from '../support/workflows.js';

export const LOCK = '.github/wf-hook.lock';
export const DEFAULT_TOKEN = 'inputs:\n  token:\n    default: ${{ github.token }}\n';

const remotes = folder();
export const REMOTES = `${pathToFileURL(remotes.root).href}/`;

/** A repository with these files, tagged v1. */
export function publish(name, files) {
  remotes.git('init', '--quiet', name);
  const remote = new Sandbox(remotes.path(name)).commit(files);
  remote.git('tag', 'v1');
  return remote;
}

export const composite = (steps, head = '') => `${head}runs:\n  using: composite\n  steps:\n${indent(steps, 4)}`;
export const nodeAction = (main, head = DEFAULT_TOKEN) => `${head}runs:\n  using: node20\n  main: ${main}\n`;

/** A workflow without permissions, of these steps. */
export const using = (steps, on = 'pull_request') => workflowOf(steps, { on, permissions: null });

export function consumer(files, url = REMOTES) {
  const repo = repository().stage(typeof files === 'string' ? { [PATH]: files } : files);
  repo.git('config', `url.${url}.insteadOf`, 'https://github.com/');
  return repo;
}

export const LEARNING_ENV = { GIT_ALLOW_PROTOCOL: 'file:http', no_proxy: '127.0.0.1' };

export function learn(repo, ...args) {
  return repo.run(process.execPath, [CLI, 'learn', ...args], { env: LEARNING_ENV });
}

export function learnt(files) {
  const repo = consumer(files);
  const { status, stderr } = learn(repo);
  assert.equal(status, 0, stderr);
  return repo;
}

export const entriesOf = (repo) => parse(repo.read(LOCK)).actions;
