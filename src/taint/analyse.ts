// Walks a file's jobs and steps in running order, and records what reaches code.
import { groupBy, uniqueBy } from '../collections.js';
import { LIMITS } from '../limits.js';
import { linesOf, sourcesIn } from '../value/flow.js';
import type { Source } from '../value/origin.js';
import { knownText } from '../value/text.js';
import type { Value } from '../value/value.js';
import { inRunningOrder } from '../workflow/job-order.js';
import { lockEntry } from '../workflow/lock.js';
import type { Job, Step, Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { expansionsIn } from '../workflow/template.js';
import { child, entriesOf, entryOf, scalarAt, textAt } from '../workflow/yaml/tree.js';
import type { Entry, Scalar } from '../workflow/yaml/tree.js';
import { actionOutput } from './action-outputs.js';
import { CheckoutFinder, mayRunPrivileged } from './checkouts.js';
import { codeOf, likelyLanguage, likelyScript, mayTellLaterSteps, runsInSh } from './code.js';
import type { Code } from './code.js';
import { entryValue, Environment, jobContexts, outputsContext, workflowContexts } from './contexts.js';
import type { Outputs } from './contexts.js';
import { evaluate, jsonField } from './evaluate.js';
import type { Contexts } from './evaluate.js';
import { remoteFlows, remoteOutput } from './learned.js';
import type { RemoteCall } from './learned.js';
import type { ForwardedFlow, RunnerFileWrite, Summary } from './summary.js';
import { combine, concatenate, extendTrail, UNTAINTED, literalTaint, passing, unknownTaint } from './taint.js';
import type { Flow, Parameter, Taint } from './taint.js';

const RUNNER_VARIABLE = /^GITHUB_(HEAD_REF|BASE_REF|REF|REF_NAME)$/;

function outputsFrom(values: ReadonlyMap<string, Taint>, origin: string): Outputs {
  return (name) =>
    name === '*'
      ? combine([...values.values()])
      : (values.get(name) ?? values.get('*') ?? unknownTaint(`${origin}.${name}`));
}

/** A job or step that calls a local file, and how it fills that file's parameters. */
interface LocalCall {
  caller: Job | Step;
  uses: Scalar;
  callee: Summary;
  argument(parameter: Parameter): Taint;
}

/** The caller's own flows that a callee's flow stands for. */
function substitute(call: LocalCall, flow: Flow): Flow[] {
  if (!flow.parameter) return [flow];
  return call
    .argument(flow.parameter)
    .flows.map((passed) => extendTrail({ ...passed, lines: flow.lines ?? passed.lines }, flow.trail));
}

function substituted(call: LocalCall, value: Taint): Taint {
  const passed = value.flows.flatMap(({ parameter }) => (parameter ? [call.argument(parameter)] : []));
  const { authorText, shape } = combine([{ ...value, shape: passed.length > 0 ? 'plain' : value.shape }, ...passed]);
  return { ...value, authorText, shape, flows: value.flows.flatMap((flow) => substitute(call, flow)) };
}

function outputsOfCall(call: LocalCall | undefined): Map<string, Taint> {
  return new Map(call ? [...call.callee.outputs].map(([name, value]) => [name, substituted(call, value)]) : []);
}

function holeValues({ scalar }: Code, contexts: Contexts): Taint[] {
  return expansionsIn(scalar).map(({ expression }) => evaluate(expression, contexts));
}

/** The value of a part of a script's text, given those of the script's holes. */
function sourceTaint(origin: Source, holes: readonly Taint[], contexts: Contexts): Taint {
  if (origin.kind === 'hole') return holes[origin.index] ?? UNTAINTED;
  if (origin.kind === 'event') {
    const names = ['event', ...origin.path.map((name) => name.toLowerCase())];
    const value = contexts(['github', ...names]);
    return value.mayBeObject ? { ...value, flows: value.flows.map((flow) => ({ ...flow, jsonOf: names })) } : value;
  }
  if (origin.kind === 'anything') return concatenate([...holes, contexts(['env', '*'])]);
  if (origin.kind === 'unknown') return unknownTaint('the output of a command');
  const runnerField = RUNNER_VARIABLE.exec(origin.name)?.[1];
  return contexts(runnerField ? ['github', runnerField] : ['env', origin.name]);
}

/** The value of a word from a traced script. */
function wordTaint(code: Code, text: Value, contexts: Contexts): Taint {
  const holes = holeValues(code, contexts);
  const parts = sourcesIn(text).map((origin) => sourceTaint(origin, holes, contexts));
  return concatenate([literalTaint(knownText(text)), ...parts]);
}

function shapeOnceWritten({ shape }: Taint, hasUnseenText: boolean): Taint['shape'] {
  if (hasUnseenText && (shape === 'word' || shape === 'text' || shape === 'json-string')) return 'free';
  return shape === 'json-string' ? 'text' : shape;
}

/** Equal for values that are made of the same things. */
const contentKey = ({ authorText, flows }: Taint): string => [authorText, ...flows.map(({ origin }) => origin)].join();

class Analyser {
  readonly summary: Summary = { sinks: [], forwarded: [], remote: [], writes: [], checkouts: [], outputs: new Map() };
  private readonly jobOutputs = new Map<string, Outputs>();

  constructor(
    private readonly project: Project,
    private readonly workflow: Workflow,
    private readonly callers: readonly Workflow[],
  ) {}

  run(): Summary {
    const { workflow } = this;
    for (const job of inRunningOrder(workflow).keys()) this.jobOutputs.set(job.id.toLowerCase(), this.job(job));
    const outer = workflowContexts(workflow);
    const contexts: Contexts = (names) =>
      names[0]?.toLowerCase() === 'jobs' ? outputsContext(this.jobOutputs, names.slice(1)) : outer(names);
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

  private inputsOf(caller: Job | Step, contexts: Contexts): (name: string) => Taint {
    return (name) => {
      const entry = entryOf(child(caller.node, 'with'), name);
      return entry ? entryValue(this.workflow, entry, 'with', contexts) : UNTAINTED;
    };
  }

  /** Records what a call passes into the callee's code. */
  private forward(call: LocalCall): void {
    const { caller, callee } = call;
    const reached = [
      ...callee.sinks.flatMap((sink) => sink.values[sink.hole]?.flows.map((flow) => ({ flow, sink })) ?? []),
      ...callee.forwarded,
    ];
    const forwarded = reached.flatMap(({ flow: inner, sink }): ForwardedFlow[] => {
      if (!inner.parameter) return [];
      const { kind, name } = inner.parameter;
      const at = scalarAt(caller.node, kind === 'input' ? 'with' : 'env', name) ?? call.uses;
      return substitute(call, inner).map((flow) => ({ caller, at, flow, sink }));
    });
    // Many routes can lead to one sink, and keeping each would multiply them at every level of calls.
    for (const routes of groupBy(forwarded, ({ sink }) => sink).values()) {
      this.summary.forwarded.push(...uniqueBy(routes, ({ at, flow }) => `${at.start} ${flow.origin}`));
    }
  }

  private forwardToRemote(call: LocalCall): void {
    const passed = call.callee.remote
      .filter(({ flow }) => flow.parameter)
      .flatMap((inner) =>
        substitute(call, inner.flow).map((flow) => ({ ...inner, caller: call.caller, at: call.uses, flow })),
      );
    this.summary.remote.push(...uniqueBy(passed, ({ uses, hole, flow }) => `${uses.name} ${hole.from} ${flow.origin}`));
  }

  /** Records what a call into another repository leads to, if the lock has that. */
  private followRemote(caller: Job | Step, contexts: Contexts): RemoteCall | undefined {
    const { uses } = caller;
    const learned = uses && lockEntry(this.project.settings.lock, uses)?.learned;
    if (!learned) return undefined;
    const inputs = this.inputsOf(caller, contexts);
    const call: RemoteCall = {
      caller,
      uses,
      learned,
      triggers: this.workflow.triggers,
      given: (context, name) => (context === 'inputs' ? inputs(name) : contexts(['env', name])),
    };
    this.summary.remote.push(...remoteFlows(call));
    return call;
  }

  private adoptCheckouts(call: LocalCall): void {
    for (const routes of groupBy(call.callee.checkouts, ({ step }) => step).values()) {
      for (const inner of uniqueBy(routes, ({ revision }) => contentKey(revision))) {
        const callers = [call.caller, ...inner.callers];
        this.summary.checkouts.push({ ...inner, callers, at: call.uses, revision: substituted(call, inner.revision) });
      }
    }
  }

  /** Follows a call into a local file, if that is what `caller` is. */
  private follow(caller: Job | Step, contexts: Contexts): LocalCall | undefined {
    const workflow = this.project.calleeOf(caller);
    const chain = [...this.callers, this.workflow];
    if (!caller.uses || !workflow?.jobs.length) return undefined;
    if (chain.includes(workflow) || chain.length > LIMITS.callDepth) return undefined;
    const inputs = this.inputsOf(caller, contexts);
    const call: LocalCall = {
      caller,
      uses: caller.uses.scalar,
      callee: summaryOf(this.project, workflow, chain),
      argument({ kind, name, fields }) {
        const passed = kind === 'input' ? inputs(name) : contexts(['env', name]);
        return fields ? jsonField(passed, fields) : passed;
      },
    };
    this.forward(call);
    this.forwardToRemote(call);
    this.adoptCheckouts(call);
    return call;
  }

  private job(job: Job): Outputs {
    const { workflow } = this;
    const jobLevel = jobContexts(job, this.jobOutputs);
    const origin = `needs.${job.id}.outputs`;
    const remote = this.followRemote(job, jobLevel);
    if (remote) return (name) => remoteOutput(remote, name, `${origin}.${name}`);
    if (job.uses) return outputsFrom(outputsOfCall(this.follow(job, jobLevel)), origin);

    const environment = new Environment(job, jobLevel);
    const stepOutputs = new Map<string, Outputs>();
    const checkouts = mayRunPrivileged(workflow) ? new CheckoutFinder() : undefined;
    const contextsAt =
      (step: Step | undefined): Contexts =>
      (names) => {
        const [context = '', name = '*'] = names;
        if (context.toLowerCase() === 'steps') return outputsContext(stepOutputs, names.slice(1));
        if (context.toLowerCase() !== 'env') return jobLevel(names);
        return environment.get(name, step, contextsAt(undefined)) ?? unknownTaint(`env.${name}`);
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

  /** Records the sinks of one piece of code, and returns what it writes for later steps. */
  private code(code: Code, contexts: Contexts, origin: string): RunnerFileWrite[] {
    const { step, scalar } = code;
    const values = holeValues(code, contexts);
    values.forEach((_, hole) => this.summary.sinks.push({ code, hole, values }));
    if (!mayTellLaterSteps(code)) return [];
    return (likelyScript(code)?.writes() ?? []).map(({ target, name, sources, authorText, value: text }) => {
      const written = concatenate([
        authorText.trim() ? literalTaint(authorText) : UNTAINTED,
        ...sources.map((each) => sourceTaint(each, values, contexts)),
      ]);
      const lines = runsInSh(code) && scalar.value.includes('echo') ? 'unescaped' : linesOf(text);
      const hasUnseenText = !/^(bash|javascript)$/.test(likelyLanguage(code));
      const flows = written.flows.map((flow) => ({
        ...flow,
        reshaped: true,
        lines: lines ?? flow.lines,
        ...(hasUnseenText && { hasUnseenText }),
      }));
      const value: Taint = { ...written, flows, shape: shapeOnceWritten(written, hasUnseenText) };
      const label = `${target === 'output' ? origin : 'env'}.${name ?? '*'}`;
      return {
        step,
        at: scalar,
        target,
        name,
        value: passing(value, { workflow: this.workflow, span: scalar, label }),
      };
    });
  }

  private step(
    step: Step,
    contexts: Contexts,
    environment: Environment,
    checkouts: CheckoutFinder | undefined,
  ): Outputs {
    const origin = `steps.${textAt(step.node, 'id')}.outputs`;
    const inputs = this.inputsOf(step, contexts);
    const writes = codeOf(step).flatMap((code) => this.code(code, contexts, origin));
    this.summary.checkouts.push(
      ...(checkouts?.inStep(step, inputs, (code, text) => wordTaint(code, text, contexts)) ?? []),
    );

    const call = this.follow(step, contexts);
    if (call) {
      const exported = call.callee.writes.filter(({ target }) => target !== 'output');
      writes.push(
        ...exported.map((write) => ({ ...write, step, at: call.uses, value: substituted(call, write.value) })),
      );
    }
    const outputs = outputsOfCall(call);
    for (const write of uniqueBy(writes, ({ target, name, value }) => `${target} ${name} ${contentKey(value)}`)) {
      const { target, name = '*', value } = write;
      const key = name.toLowerCase();
      this.summary.writes.push(write);
      if (target === 'env') environment.export(name, value);
      if (target === 'output') outputs.set(key, combine([outputs.get(key) ?? UNTAINTED, value]));
    }
    const remote = this.followRemote(step, contexts);
    if (call !== undefined || codeOf(step).length > 0) return outputsFrom(outputs, origin);
    return (name) =>
      actionOutput(step, name, `${origin}.${name}`, inputs) ??
      (remote ? remoteOutput(remote, name, `${origin}.${name}`) : unknownTaint(`${origin}.${name}`));
  }
}

export function summaryOf(project: Project, workflow: Workflow, callers: readonly Workflow[] = []): Summary {
  return project.memo(summaryOf, workflow, () => new Analyser(project, workflow, callers).run());
}
