// What a callee does with text: what it pastes into code, and what its outputs carry.
import { uniqueBy } from '../collections.js';
import { summaryOf } from '../taint/analyse.js';
import { githubValue } from '../taint/github-context.js';
import type { Flow } from '../taint/taint.js';
import { sourcesIn } from '../value/flow.js';
import type { Source } from '../value/origin.js';
import type { Value } from '../value/value.js';
import { inputDeclarations } from '../workflow/context.js';
import type { Learned, TextFlow } from '../workflow/lock.js';
import { expansionsIn } from '../workflow/template.js';
import { sourceSpan } from '../workflow/yaml/scalar-offsets.js';
import type { Callee } from './callee.js';
import type { NodeProgram } from './javascript/program.js';
import { inputVariable } from './javascript/spelling.js';

export type TextFlows = Pick<Learned, 'pastes' | 'expands' | 'outputs'>;

export const NO_FLOWS: TextFlows = { pastes: [], expands: [], outputs: [] };

const isCallers = ({ from }: TextFlow): boolean => /^(inputs|env)\./.test(from);

function sorted(reachingCode: readonly TextFlow[], outputs: TextFlows['outputs']): TextFlows {
  const holes = uniqueBy(reachingCode, ({ from, defaultOf }) => `${from} ${defaultOf}`);
  return {
    pastes: holes.filter(isCallers),
    expands: holes.filter((hole) => !isCallers(hole)),
    outputs: uniqueBy(outputs, ({ name, from, defaultOf }) => `${name} ${from} ${defaultOf}`),
  };
}

function textFlow({ parameter, author, origin, trail }: Flow, evidence: string): TextFlow | [] {
  if (parameter) return { from: `${parameter.kind === 'input' ? 'inputs' : 'env'}.${parameter.name}`, evidence };
  const defaultOf = /^inputs\.(.+)\.default$/.exec(trail[0]?.label ?? '')?.[1]?.toLowerCase();
  return author === 'outsider' ? { from: origin, defaultOf, evidence } : [];
}

/** Of a composite action or reusable workflow. */
export function flowsInSteps({ project, definition }: Callee): TextFlows {
  const { sinks, remote, outputs } = summaryOf(project, definition);
  const placeOf = (offset: number): string => `${definition.path}:${definition.lines.lineAt(offset) + 1}`;
  const own = sinks.flatMap(({ code: { scalar }, hole, values }) => {
    const expansion = expansionsIn(scalar)[hole];
    const place = placeOf((expansion ? sourceSpan(definition.text, scalar, expansion) : scalar).start);
    return (values[hole]?.flows ?? []).flatMap((flow) => textFlow(flow, place));
  });
  const nested = remote.flatMap(({ flow, at, uses }) => textFlow(flow, `${placeOf(at.start)}, through ${uses.name}`));
  const carried = [...outputs].flatMap(([name, { flows }]) =>
    flows
      .flatMap((flow) => textFlow(flow, placeOf(flow.trail.at(-1)?.span.start ?? 0)))
      .map((flow) => ({ name, ...flow })),
  );
  return sorted([...own, ...nested], carried);
}

function outsiderFlows(source: Source): readonly Flow[] {
  if (source.kind === 'variable' && source.name === 'GITHUB_HEAD_REF') return githubValue(['head_ref'], []).flows;
  const field = source.kind === 'event' && githubValue(['event', ...source.path.map((name) => name.toLowerCase())], []);
  return field && !field.mayBeObject ? field.flows : [];
}

/** Of a JavaScript action. */
export function flowsInProgram({ definition }: Callee, program: NodeProgram): TextFlows {
  const inputs = [...inputDeclarations(definition, '*').map(({ key }) => key.value.toLowerCase()), ...program.inputs];
  const flowsIn = (value: Value, evidence: string): TextFlow[] =>
    sourcesIn(value).flatMap((source): TextFlow[] => {
      const input = source.kind === 'variable' && inputs.find((name) => inputVariable(name) === source.name);
      return input
        ? [{ from: `inputs.${input}`, evidence }]
        : outsiderFlows(source).flatMap((flow) => textFlow(flow, evidence));
    });
  const lines = program.sightings.flatMap((each) => (each.kind === 'command-line' && each.isShell ? each : []));
  const outputs = program.handsOn.flatMap(({ store, value, evidence }) => {
    const name = /^outputs\.(.+)/.exec(store)?.[1];
    return name ? flowsIn(value, evidence).map((flow) => ({ name, ...flow })) : [];
  });
  return sorted(
    [...lines, ...program.evaluates].flatMap(({ code, evidence }) => flowsIn(code, evidence)),
    outputs,
  );
}
