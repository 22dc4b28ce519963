// Runs a workflow's first job as GitHub's runner would: expressions by GitHub's own evaluator, scripts by real programs.
import { spawnSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { data, Evaluator, Lexer, Parser } from '@actions/expressions';
import { parse } from 'yaml';
import { folder } from './sandbox.js';

/** The empty file that a hostile value creates, in the job's own folder, if it gets to run as code. */
export const CANARY = 'canary';

const COMMANDS = {
  bash: ['bash', '--noprofile', '--norc', '-e', '-o', 'pipefail'],
  sh: ['sh', '-e'],
  python: ['python3'],
  node: [process.execPath],
};

/** What actions/github-script does: it makes the script the body of an async function. */
const GITHUB_SCRIPT = `
const { execFileSync } = require('node:child_process');
const core = { info: console.log, setOutput: (name, value) => console.log(name + '=' + value) };
const exec = {
  exec(line, args = []) {
    const [program, ...words] = line.split(' ');
    execFileSync(program, [...words, ...args], { stdio: 'inherit' });
  },
};
const AsyncFunction = (async () => {}).constructor;
new AsyncFunction('require', 'core', 'exec', process.env.INPUT_SCRIPT)(require, core, exec).then((result) => {
  if (result !== undefined) console.log(JSON.stringify(result));
});`;

const installed = new Map();

/** Why a test that needs these programs must be skipped, or false. */
export function lacking(...programs) {
  if (process.platform === 'win32') return 'the runner is imitated for Linux and macOS only';
  for (const program of programs) {
    if (!installed.has(program)) installed.set(program, spawnSync('sh', ['-c', `command -v ${program}`]).status === 0);
  }
  const missing = programs.find((program) => !installed.get(program));
  return missing ? `${missing} is not installed` : false;
}

let path;

/** A version manager's stand-in for python3 takes far longer to start than Python does, so the real one comes first. */
function searchPath() {
  const script = 'import os, sys; print(os.path.dirname(sys.executable))';
  path ??= [spawnSync('python3', ['-c', script], { encoding: 'utf8' }).stdout?.trim(), process.env.PATH];
  return path.filter(Boolean).join(':');
}

function expand(template, contexts) {
  const values = JSON.parse(JSON.stringify(contexts), data.reviver);
  return String(template ?? '').replace(/\$\{\{((?:'[^']*'|[^'])*?)\}\}/g, (_, source) => {
    const expression = new Parser(new Lexer(source).lex().tokens, Object.keys(contexts), []).parse();
    return new Evaluator(expression, values).evaluate().coerceString();
  });
}

function expandAll(mapping, contexts) {
  return Object.fromEntries(Object.entries(mapping ?? {}).map(([name, value]) => [name, expand(value, contexts)]));
}

function readAssignments(text) {
  const found = text.matchAll(/^([\w-]+)(?:=(.*)|<<(.+)\n([^]*?)\n\3)$/gm);
  return Object.fromEntries([...found].map(([, name, line, , block]) => [name, line ?? block]));
}

function runStep(sandbox, step, contexts) {
  sandbox.write({ '.env-file': '', '.output-file': '' });
  const env = {
    PATH: searchPath(),
    HOME: sandbox.root,
    LC_ALL: 'C',
    GITHUB_ENV: sandbox.path('.env-file'),
    GITHUB_OUTPUT: sandbox.path('.output-file'),
    ...contexts.env,
  };
  const [program, ...args] = COMMANDS[step.uses ? 'node' : (step.shell ?? 'bash').split(' ')[0]];
  if (step.uses) env.INPUT_SCRIPT = expand(step.with.script, contexts);
  sandbox.write({ '.script': step.uses ? GITHUB_SCRIPT : expand(step.run, contexts) });
  const options = { cwd: sandbox.root, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] };
  const { error, ...result } = spawnSync(program, [...args, '.script'], options);
  if (error) throw error;
  return result;
}

/** Returns all that the job printed and handed on, how it ended, and whether it created the canary. */
export function runJob(text, given) {
  const workflow = parse(text);
  const [job] = Object.values(workflow.jobs);
  const sandbox = folder();
  const contexts = { steps: {}, ...given };
  const env = { ...expandAll(workflow.env, contexts), ...expandAll(job.env, contexts) };
  const outcome = { output: '', errors: '', status: 0 };
  for (const step of job.steps) {
    const stepEnv = { ...env, ...expandAll(step.env, { ...contexts, env }) };
    const { stdout, stderr, status } = runStep(sandbox, step, { ...contexts, env: stepEnv });
    const [exported, outputs] = [sandbox.read('.env-file'), sandbox.read('.output-file')];
    Object.assign(env, readAssignments(exported));
    if (step.id) contexts.steps[step.id] = { outputs: readAssignments(outputs) };
    Object.assign(outcome, { output: outcome.output + stdout + exported + outputs, errors: stderr, status });
    if (status !== 0) break;
  }
  const fired = existsSync(sandbox.path(CANARY));
  rmSync(sandbox.root, { recursive: true, force: true });
  return { ...outcome, fired };
}
