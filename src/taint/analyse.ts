// Walks a file's jobs and steps in running order, and records what reaches code.
import { getOrCreate, uniqueBy } from '../collections.js';
import { LIMITS } from '../limits.js';
import { literalText, originsIn } from '../script/marks.js';
import { MENTIONS_RUNNER_FILES } from '../script/runner-files.js';
import type { Origin } from '../script/script.js';
import type { Job, Step, Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { expansionsIn } from '../workflow/template.js';
import { child, entriesOf, entryOf, itemsOf, scalarAt, textAt } from '../workflow/yaml/tree.js';
import type { Entry, Scalar } from '../workflow/yaml/tree.js';
import { actionOutput } from './action-outputs.js';
import { CheckoutFinder } from './checkouts.js';
import { codeOf, likelyScript } from './code.js';
import type { Code } from './code.js';
import { entryValue, Environment, jobContexts, outputsContext, workflowContexts } from './contexts.js';
import type { Outputs } from './contexts.js';
import { evaluate } from './evaluate.js';
import type { Contexts } from './evaluate.js';
import { githubValue } from './github-context.js';
import type { Summary } from './summary.js';
import { combine, concatenate, extendTrail, HARMLESS_VALUE, literalValue, passing, unknownValue } from './value.js';
import type { Flow, Value } from './value.js';

const RUNNER_VARIABLE = /^GITHUB_(HEAD_REF|BASE_REF|REF|REF_NAME)$/;

function outputsFrom(values: ReadonlyMap<string, Value>, origin: string): Outputs {
  return (name) =>
    name === '*'
      ? combine([...values.values()])
      : (values.get(name) ?? values.get('*') ?? unknownValue(`${origin}.${name}`));
}

/** A job or step that calls a local file, and how it fills that file's parameters. */
interface LocalCall {
  caller: Job | Step;
  callee: Summary;
  argument(parameter: NonNullable<Flow['parameter']>): Value;
}

/** The caller's own flows that a callee's flow stands for. */
function substitute(call: LocalCall, flow: Flow): Flow[] {
  if (!flow.parameter) return [flow];
  return call.argument(flow.parameter).flows.map((passed) => extendTrail(passed, flow.trail));
}

function substituted(call: LocalCall, value: Value): Value {
  const passed = value.flows.flatMap(({ parameter }) => (parameter ? [call.argument(parameter)] : []));
  const { authorText, shape } = combine([{ ...value, shape: passed.length > 0 ? 'plain' : value.shape }, ...passed]);
  return { ...value, authorText, shape, flows: value.flows.flatMap((flow) => substitute(call, flow)) };
}

class Analyser {
  readonly summary: Summary = { sinks: [], forwarded: [], writes: [], checkouts: [], outputs: new Map() };
  private readonly jobOutputs = new Map<string, Outputs>();

  constructor(
    private readonly project: Project,
    private readonly workflow: Workflow,
    private readonly callers: readonly Workflow[],
  ) {}

  run(): Summary {
    const { workflow } = this;
    for (const job of inRunningOrder(workflow.jobs)) this.jobOutputs.set(job.id.toLowerCase(), this.job(job));
    const outer = workflowContexts(workflow);
    const contexts: Contexts = (names) =>
      names[0] === 'jobs' ? outputsContext(this.jobOutputs, names.slice(1)) : outer(names);
    this.declareOutputs(entriesOf(child(workflow.root, 'on', 'workflow_call', 'outputs')), contexts);
    return this.summary;
  }

  private declareOutputs(outputs: readonly Entry[], contexts: Contexts): void {
    for (const { key, value } of outputs) {
      const node = child(value, 'value');
      if (node)
        this.summary.outputs.set(
          key.value.toLowerCase(),
          entryValue(this.workflow, { key, value: node }, 'outputs', contexts),
        );
    }
  }

  private inputsOf(caller: Job | Step, contexts: Contexts): (name: string) => Value {
    return (name) => {
      const entry = entryOf(child(caller.node, 'with'), name);
      return entry ? entryValue(this.workflow, entry, 'with', contexts) : HARMLESS_VALUE;
    };
  }

  /** Records what a call passes into the callee's code, and returns the callee's outputs. */
  private follow(caller: Job | Step, contexts: Contexts): (LocalCall & { outputs: Map<string, Value> }) | undefined {
    const workflow = this.project.calleeOf(caller);
    const chain = [...this.callers, this.workflow];
    if (!workflow?.jobs.length || chain.includes(workflow) || chain.length > LIMITS.callDepth) return undefined;
    const callee = summaryOf(this.project, workflow, chain);
    const inputs = this.inputsOf(caller, contexts);
    const call: LocalCall = {
      caller,
      callee,
      argument: ({ kind, name }) => (kind === 'input' ? inputs(name) : contexts(['env', name])),
    };
    const uses = caller.uses?.scalar as Scalar;

    const reached = [
      ...callee.sinks.flatMap((sink) => sink.values[sink.hole]?.flows.map((flow) => ({ flow, sink })) ?? []),
      ...callee.forwarded,
    ];
    const seen = new Map<unknown, Set<string>>();
    for (const { flow: inner, sink } of reached) {
      if (!inner.parameter) continue;
      const at = scalarAt(caller.node, inner.parameter.kind === 'input' ? 'with' : 'env', inner.parameter.name) ?? uses;
      const origins = getOrCreate(seen, sink, () => new Set<string>());
      for (const flow of substitute(call, inner)) {
        if (origins.size !== origins.add(`${at.start} ${flow.origin}`).size)
          this.summary.forwarded.push({ caller, at, flow, sink });
      }
    }
    for (const { means, revision } of uniqueBy(callee.checkouts, (each) =>
      JSON.stringify(each.revision.flows.map(({ origin }) => origin)),
    )) {
      this.summary.checkouts.push({ caller, at: uses, means, revision: substituted(call, revision) });
    }
    return { ...call, outputs: new Map([...callee.outputs].map(([name, value]) => [name, substituted(call, value)])) };
  }

  private job(job: Job): Outputs {
    const { workflow } = this;
    const jobLevel = jobContexts(job, this.jobOutputs);
    const origin = `needs.${job.id}.outputs`;
    if (job.uses) return outputsFrom(this.follow(job, jobLevel)?.outputs ?? new Map(), origin);

    const environment = new Environment(job, jobLevel);
    const stepOutputs = new Map<string, Outputs>();
    const checkouts = new CheckoutFinder();
    const contextsAt =
      (step: Step | undefined): Contexts =>
      (names) => {
        const [context = '', name = '*'] = names;
        if (context.toLowerCase() === 'steps') return outputsContext(stepOutputs, names.slice(1));
        if (context.toLowerCase() !== 'env') return jobLevel(names);
        return environment.get(name, step, contextsAt(undefined)) ?? unknownValue(`env.${name}`);
      };
    for (const step of job.steps) {
      const outputs = this.step(step, contextsAt(step), environment, checkouts);
      const id = textAt(step.node, 'id');
      if (id) stepOutputs.set(id.toLowerCase(), outputs);
    }

    const afterwards = contextsAt(undefined);
    if (workflow.kind === 'action') this.declareOutputs(entriesOf(child(workflow.root, 'outputs')), afterwards);
    const declared = entriesOf(child(job.node, 'outputs'));
    return outputsFrom(
      new Map(
        declared.map((entry) => [entry.key.value.toLowerCase(), entryValue(workflow, entry, origin, afterwards)]),
      ),
      origin,
    );
  }

  private step(step: Step, contexts: Contexts, environment: Environment, checkouts: CheckoutFinder): Outputs {
    const { workflow, summary } = this;
    const origin = `steps.${textAt(step.node, 'id')}.outputs`;
    const inputs = this.inputsOf(step, contexts);
    const holeValues = new Map<Code, Value[]>();
    const valuesOf = (code: Code, origins: readonly Origin[]): Value[] =>
      origins.map((each) => {
        if (each.kind === 'hole') return holeValues.get(code)?.[each.index] ?? HARMLESS_VALUE;
        if (each.kind === 'event') return githubValue(['event', ...each.path.map((name) => name.toLowerCase())], []);
        if (each.kind === 'unknown') return unknownValue('the output of a command');
        const runnerField = RUNNER_VARIABLE.exec(each.name)?.[1];
        return contexts(runnerField ? ['github', runnerField] : ['env', each.name]);
      });

    const writes: Summary['writes'] = [];
    for (const code of codeOf(step)) {
      const values = expansionsIn(code.scalar).map(({ expression }) => evaluate(expression, contexts));
      holeValues.set(code, values);
      values.forEach((_, hole) => summary.sinks.push({ code, hole, values }));
      if (code.key === 'run' && !MENTIONS_RUNNER_FILES.test(code.scalar.value)) continue;
      for (const { target, name, origins, authorText } of likelyScript(code)?.writes() ?? []) {
        const parts = [authorText.trim() ? literalValue(authorText) : HARMLESS_VALUE, ...valuesOf(code, origins)];
        const written = concatenate(parts);
        const value = written.shape === 'json-string' ? { ...written, shape: 'text' as const } : written;
        const label = `${target === 'output' ? origin : 'env'}.${name ?? '*'}`;
        writes.push({
          step,
          at: code.scalar,
          target,
          name,
          value: passing(value, { workflow, span: code.scalar, label }),
        });
      }
    }
    const textValue = (code: Code, text: string): Value =>
      concatenate([literalValue(literalText(text)), ...valuesOf(code, originsIn(text))]);
    summary.checkouts.push(...checkouts.inStep(step, inputs, textValue));

    const call = this.follow(step, contexts);
    for (const write of call?.callee.writes ?? []) {
      if (call && step.uses && write.target !== 'output')
        writes.push({ ...write, step, at: step.uses.scalar, value: substituted(call, write.value) });
    }
    const outputs = new Map(call?.outputs);
    for (const write of uniqueBy(
      writes,
      ({ target, name, value }) =>
        `${target} ${name} ${value.authorText} ${value.flows.map((flow) => flow.origin).join()}`,
    )) {
      const { target, name = '*', value } = write;
      summary.writes.push(write);
      if (target === 'env') environment.export(name, value);
      if (target === 'output')
        outputs.set(name.toLowerCase(), combine([outputs.get(name.toLowerCase()) ?? HARMLESS_VALUE, value]));
    }
    return call || codeOf(step).length > 0
      ? outputsFrom(outputs, origin)
      : (name) => actionOutput(step, name, `${origin}.${name}`, inputs);
  }
}

/** Each job after those that it needs. Jobs in a cycle, which GitHub refuses, come last. */
function inRunningOrder(jobs: readonly Job[]): Set<Job> {
  const waiting = new Map(
    jobs.map((job) => [job, new Set(itemsOf(child(job.node, 'needs')).map((need) => textAt(need)?.toLowerCase()))]),
  );
  const dependants = new Map<string | undefined, Job[]>();
  for (const [job, needs] of waiting)
    for (const need of needs) getOrCreate(dependants, need, (): Job[] => []).push(job);
  const ordered = new Set(jobs.filter((job) => waiting.get(job)?.size === 0));
  for (const { id } of ordered) {
    for (const job of dependants.get(id.toLowerCase()) ?? []) {
      const needs = waiting.get(job);
      if (needs?.delete(id.toLowerCase()) && needs.size === 0) ordered.add(job);
    }
  }
  return new Set([...ordered, ...jobs]);
}

export function summaryOf(project: Project, workflow: Workflow, callers: readonly Workflow[] = []): Summary {
  return project.memo(summaryOf, workflow, () => new Analyser(project, workflow, callers).run());
}
