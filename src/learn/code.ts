// How each kind of callee is read: by its steps, its JavaScript or its container's entry script.
import { hasToken } from '../value/credentials.js';
import type { Job } from '../workflow/model.js';
import { joinInside } from '../workflow/paths.js';
import { child, entryOf, textAt } from '../workflow/yaml/tree.js';
import type { Callee } from './callee.js';
import { containerCall, containerOf, walkContainer } from './docker-walker.js';
import { readNodeProgram } from './javascript/program.js';
import { leavesWorkToPrograms, NodeWalk } from './node-walker.js';
import type { Handed, Walker } from './probe.js';
import { compositeWalker, workflowWalker } from './step-walkers.js';
import { flowsInProgram, flowsInSteps, NO_FLOWS } from './text-flows.js';
import type { TextFlows } from './text-flows.js';

export interface Code {
  walker: Walker;
  flows: TextFlows;
  /** Some of it was not read at all, so nothing is known of what that does with the checkout's credential. */
  isOpaque: boolean;
}

/** An action without steps has its `runs` stand in for a job. */
function standInJobs({ definition }: Callee): Job[] {
  const entry = entryOf(definition.root, 'runs');
  if (entry?.value.kind !== 'mapping') return [];
  return [{ workflow: definition, id: 'runs', entry, node: entry.value, steps: [], uses: undefined }];
}

/** A container's arguments and variables can bring the token too, which is then as good as an input. */
function insideContainer(callee: Callee, handed: Handed): Handed {
  const { args, env } = containerCall(callee, { ...handed, env: new Map() });
  const token = [...args, ...env.values()].find(hasToken);
  return token ? { ...handed, inputs: new Map([...handed.inputs, ['token', token]]) } : handed;
}

function nodeCode(callee: Callee, entries: readonly string[], isContainer: boolean): Code {
  const program = readNodeProgram(callee.files, callee.folder, entries);
  const delegates = leavesWorkToPrograms(program, callee);
  const walk: Walker['walk'] = (trial, handed) =>
    new NodeWalk(program, callee, delegates, trial, isContainer ? insideContainer(callee, handed) : handed).run();
  return {
    walker: { jobs: standInJobs(callee), readsInputs: program.inputs, hasSwitches: false, walk },
    flows: flowsInProgram(callee, program),
    isOpaque: program.gaps.length > 0,
  };
}

function dockerCode(callee: Callee): Code {
  const container = containerOf(callee);
  const { scripts } = container;
  if (scripts.length > 0 && scripts.every((path) => /\.[cm]?[jt]s$/.test(path))) return nodeCode(callee, scripts, true);
  const walk: Walker['walk'] = (trial, handed) => walkContainer(container, callee, trial, handed);
  return {
    walker: { jobs: standInJobs(callee), hasSwitches: true, walk },
    flows: NO_FLOWS,
    isOpaque: scripts.length === 0,
  };
}

/** Undefined if its definition does not say what to run. */
export function codeOf(callee: Callee): Code | undefined {
  const { definition, folder } = callee;
  if (definition.jobs.length > 0) {
    const walker = definition.kind === 'workflow' ? workflowWalker(callee) : compositeWalker(callee);
    return { walker, flows: flowsInSteps(callee), isOpaque: false };
  }
  const runs = child(definition.root, 'runs');
  const using = textAt(runs, 'using')?.toLowerCase() ?? '';
  if (using === 'docker') return dockerCode(callee);
  const entries = ['main', 'pre', 'post']
    .flatMap((phase) => textAt(runs, phase) ?? [])
    .flatMap((path) => joinInside(folder, path) ?? []);
  return using.startsWith('node') && entries.length > 0 ? nodeCode(callee, [...new Set(entries)], false) : undefined;
}
