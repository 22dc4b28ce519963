// A script may only pass a value on, in a variable or a file, to a later step that runs it.
import { getOrCreate } from '../collections.js';
import { reevaluated } from '../programs/reevaluated.js';
import type { Refusal } from '../programs/reevaluated.js';
import { ANY_INPUT, CODE_VARIABLES } from '../script/hazards.js';
import type { Script } from '../script/script.js';
import { keyOfOrigin } from '../value/origin.js';
import type { Origin } from '../value/origin.js';
import { codeOf, likelyScript } from '../taint/code.js';
import type { Sink } from '../taint/summary.js';
import type { Job } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';

interface Use {
  /** The index of the step. */
  index: number;
  refusal: Refusal;
}

/** The last step of a job that evaluates each variable or file, itself or by exporting it to one that does. */
function lastUses(project: Project, job: Job): Map<string, Use> {
  return project.memo(lastUses, job, () => {
    const uses = new Map<string, Use>();
    for (const code of job.steps.flatMap(codeOf).reverse()) {
      const script = likelyScript(code);
      const note = (origin: Origin, refusal: Refusal): Use =>
        getOrCreate(uses, keyOfOrigin(origin), () => ({ index: code.step.index, refusal }));
      for (const { target, name = '', sources } of script?.writes() ?? []) {
        const use = target === 'env' ? uses.get(keyOfOrigin({ kind: 'variable', name })) : undefined;
        for (const source of sources)
          if (use && (source.kind === 'variable' || source.kind === 'anything')) note(source, use.refusal);
      }
      for (const { origin, refusal } of script?.hazards().all() ?? []) note(origin, refusal);
    }
    return uses;
  });
}

const exportedNames = new WeakMap<Script, Map<number, string[]>>();

function namesExported(script: Script, hole: number): string[] {
  const byHole = getOrCreate(exportedNames, script, () => {
    const names = new Map<number, string[]>();
    for (const { target, name, sources } of script.writes()) {
      if (target !== 'env' || !name) continue;
      for (const origin of sources) {
        if (origin.kind === 'hole') getOrCreate(names, origin.index, (): string[] => []).push(name);
      }
    }
    return names;
  });
  return byHole.get(hole) ?? [];
}

export function laterRefusal(project: Project, { code: { step }, hole }: Sink, script: Script): Refusal | undefined {
  const exported = namesExported(script, hole);
  if (exported.some((name) => CODE_VARIABLES.test(name))) return reevaluated.variableName();
  const carriers = [
    ...exported.map((name): Origin => ({ kind: 'variable', name })),
    ...(script.filesHolding?.(hole) ?? []).map((name): Origin => ({ kind: 'file', name })),
  ];
  for (const carrier of exported.length > 0 ? [...carriers, ANY_INPUT] : carriers) {
    const use = lastUses(project, step.job).get(keyOfOrigin(carrier));
    if (use && use.index > step.index) return { ...use.refusal, reason: `in a later step, ${use.refusal.reason}` };
  }
  return undefined;
}
