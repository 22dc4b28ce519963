// Runs a workflow as GitHub's runner would: expressions by GitHub's own evaluator, scripts by real programs.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';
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

/** The entries of GITHUB_ENV or GITHUB_OUTPUT. Like the runner, it keeps those before one that is malformed. */
function readEntries(text) {
  const entries = {};
  const lines = text.split('\n');
  for (let at = 0; at < lines.length; at++) {
    if (lines[at] === '') continue;
    const [, name, operator, rest] = /^(.*?)(=|<<)(.*)$/s.exec(lines[at]) ?? [];
    if (!name) return { entries, error: `Invalid format '${lines[at]}'` };
    if (operator === '=') entries[name] = rest;
    else {
      const end = rest ? lines.indexOf(rest, at + 1) : -1;
      if (end < 0) return { entries, error: `Matching delimiter not found '${rest}'` };
      entries[name] = lines.slice(at + 1, end).join('\n');
      at = end;
    }
  }
  return { entries };
}

const listed = (entries) =>
  Object.entries(entries)
    .map(([name, value]) => `${name}=${value}\n`)
    .join('');

/** One job on a machine of its own. */
class Machine {
  sandbox = folder();
  /** What the steps have written to GITHUB_ENV. */
  exported = {};

  constructor(files, outcome) {
    this.outcome = outcome;
    this.sandbox.write(files);
    for (const [path, text] of Object.entries(files))
      if (text.startsWith('#!')) chmodSync(this.sandbox.path(path), 0o755);
  }

  spawn(step, contexts) {
    const { sandbox } = this;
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

  /** These three return outputs, or undefined once a step has failed. */
  runScript(step, contexts) {
    const { stdout, stderr, status } = this.spawn(step, contexts);
    const [exported, outputs] = ['.env-file', '.output-file'].map((file) => readEntries(this.sandbox.read(file)));
    const malformed = exported.error ?? outputs.error;
    const { outcome } = this;
    Object.assign(this.exported, exported.entries);
    outcome.output += stdout + listed(exported.entries) + listed(outputs.entries);
    outcome.names.push(...Object.keys(exported.entries), ...Object.keys(outputs.entries));
    if (outcome.status === 0)
      Object.assign(outcome, { errors: stderr + (malformed ?? ''), status: malformed ? 1 : status });
    return status === 0 && !malformed ? outputs.entries : undefined;
  }

  runAction(step, contexts) {
    const { inputs, outputs, runs } = parse(this.sandbox.read(`${step.uses}/action.yml`));
    const given = { ...expandAll(fieldOfEach(inputs, 'default'), contexts), ...expandAll(step.with, contexts) };
    return this.runSteps(runs.steps, contexts.env, { ...contexts, inputs: given }, fieldOfEach(outputs, 'value'));
  }

  runSteps(steps, declared, given, outputs) {
    const contexts = { ...given, steps: { ...given.steps } };
    const shared = () => ({ ...contexts, env: { ...declared, ...this.exported } });
    for (const step of steps) {
      const own = { ...contexts, env: { ...shared().env, ...expandAll(step.env, shared()) } };
      const result = step.uses?.startsWith('./') ? this.runAction(step, own) : this.runScript(step, own);
      if (!result) return undefined;
      if (step.id) contexts.steps[step.id] = { outputs: result };
    }
    return expandAll(outputs, shared());
  }

  run(workflow, job, contexts) {
    const env = { ...expandAll(workflow.env, contexts), ...expandAll(job.env, contexts) };
    const outputs = this.runSteps(job.steps, env, contexts, job.outputs);
    this.outcome.fired ||= existsSync(this.sandbox.path(CANARY));
    rmSync(this.sandbox.root, { recursive: true, force: true });
    return outputs;
  }
}

function fieldOfEach(declarations, field) {
  return Object.fromEntries(
    Object.entries(declarations ?? {}).map(([name, declaration]) => [name, declaration[field]]),
  );
}

/** Runs each job once those that it needs have succeeded. Returns the results of those that did too. */
function runJobs(workflow, given, files, outcome) {
  const results = {};
  const waiting = new Map(Object.entries(workflow.jobs));
  const isReady = ([, job]) => [job.needs ?? []].flat().every((id) => results[id]);
  for (let next; (next = [...waiting].find(isReady));) {
    const [id, job] = next;
    waiting.delete(id);
    const contexts = { ...given, needs: { ...given.needs, ...results } };
    const outputs = job.uses
      ? runCalled(job, contexts, files, outcome)
      : new Machine(files, outcome).run(workflow, job, contexts);
    if (outputs) results[id] = { outputs };
  }
  return results;
}

function runCalled(job, contexts, files, outcome) {
  const workflow = parse(files[job.uses.slice('./'.length)]);
  const { inputs: declared, outputs } = workflow.on.workflow_call ?? {};
  const inputs = { ...expandAll(fieldOfEach(declared, 'default'), contexts), ...expandAll(job.with, contexts) };
  const jobs = runJobs(workflow, { ...contexts, inputs }, files, outcome);
  const succeeded = Object.keys(workflow.jobs).every((id) => jobs[id]);
  return succeeded ? expandAll(fieldOfEach(outputs, 'value'), { ...contexts, inputs, jobs }) : undefined;
}

function outcomeOf(workflow, given, files) {
  const outcome = { output: '', errors: '', status: 0, names: [], fired: false };
  runJobs(workflow, given, files, outcome);
  return outcome;
}

/**
 * Returns all that the jobs printed and handed on, the names that they set, how the first to fail ended, and whether any
 * created the canary. Each job starts with `files`, by their paths, as its checkout.
 */
export function runWorkflow(text, given, files = {}) {
  return outcomeOf(parse(text), given, files);
}

/** The same for the first job alone. */
export function runJob(text, given, files = {}) {
  const workflow = parse(text);
  const [job] = Object.values(workflow.jobs);
  return outcomeOf({ ...workflow, jobs: { first: { ...job, needs: [] } } }, given, files);
}
