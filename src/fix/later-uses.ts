// A script may only pass a value on, in a variable or a file, to a later step that runs it.
import { getOrCreate } from '../collections.js';
import { CODE_VARIABLES, reevaluated } from '../script/refusals.js';
import { fileVariable } from '../script/script.js';
import type { Refusal, Script } from '../script/script.js';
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
      const note = (name: string, refusal: Refusal): Use =>
        getOrCreate(uses, name, () => ({ index: code.step.index, refusal }));
      for (const { target, name = '', origins } of script?.writes() ?? []) {
        const use = target === 'env' ? uses.get(name) : undefined;
        for (const origin of origins) if (use && origin.kind === 'variable') note(origin.name, use.refusal);
      }
      for (const [name, refusal] of script?.evaluatedVariables() ?? []) note(name, refusal);
      for (const name of script?.filesRun?.() ?? []) note(fileVariable(name), reevaluated.writtenScript());
    }
    return uses;
  });
}

const exportedNames = new WeakMap<Script, Map<number, string[]>>();

function namesExported(script: Script, hole: number): string[] {
  const byHole = getOrCreate(exportedNames, script, () => {
    const names = new Map<number, string[]>();
    for (const { target, name, origins } of script.writes()) {
      if (target !== 'env' || !name) continue;
      for (const origin of origins) {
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
  for (const name of [...exported, ...(script.filesHolding?.(hole) ?? []).map(fileVariable)]) {
    const use = lastUses(project, step.job).get(name);
    if (use && use.index > step.index) return { ...use.refusal, reason: `in a later step, ${use.refusal.reason}` };
  }
  return undefined;
}
