import { uniqueBy } from '../collections.js';
import { summaryOf } from '../taint/analyse.js';
import type { Problem, Rule } from './rule.js';
import { lineHolding } from './spans.js';

export const envFileInjection: Rule = {
  name: 'env-file-injection',
  byDefault: 'warn',
  judges: 'line',
  securityRisk: 'medium',
  why: 'A line break in the value can set any variable for later steps, such as BASH_ENV, and a folder on the path can replace any command.',

  check(project, workflow) {
    const problems = summaryOf(project, workflow).writes.flatMap(({ step, at, target, name, value }): Problem[] => {
      const flow = value.flows.find(({ author }) => author === 'outsider');
      // A local action that writes outsider text by itself has the finding in its own file.
      const ownedByCallee =
        step.uses?.kind === 'local' &&
        flow?.trail[0]?.workflow !== workflow &&
        project.checked.has(flow?.trail[0]?.workflow.path ?? '');
      if (!flow || target === 'output' || ownedByCallee) return [];
      const file = target === 'env' ? 'GITHUB_ENV' : 'GITHUB_PATH';
      return [
        {
          span: lineHolding(workflow, at, ...(name ? [`${name}=`, `${name}<<`, name] : []), file, 'addPath'),
          message: `${flow.origin}, which an outsider controls, is written to ${file}${name ? ` as ${name}` : ''}`,
          subject: `${file} ${name}`,
          values: { job: step.job.id, source: flow.origin, file, ...(name && { variable: name }) },
          trail: flow.trail.slice(0, -1),
          advice:
            target === 'env'
              ? 'Give the value to the steps that need it in their own env:, or first reduce it to known characters, as with tr -cd "[:alnum:]._-".'
              : 'Add only fixed folders to the path.',
        },
      ];
    });
    return uniqueBy(problems, ({ span, subject }) => `${span.start} ${subject}`);
  },
};
