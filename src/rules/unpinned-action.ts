import { uniqueBy } from '../collections.js';
import type { Operation } from '../fix/operation.js';
import type { Job, Uses, Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import type { Problem, Rule } from './rule.js';

function usesProblem(project: Project, workflow: Workflow, job: Job, { kind, ref, scalar }: Uses): Problem[] {
  const text = scalar.value.trim();
  if (kind === 'local' || /@([0-9a-f]{40}|(sha256:)?[0-9a-f]{64})$/i.test(text)) return [];
  const problem = { span: scalar, subject: text, values: { job: job.id, uses: text } };
  if (kind === 'docker') {
    return [
      { ...problem, message: `${text} is not pinned to a digest`, advice: 'Name the image as IMAGE@sha256:DIGEST.' },
    ];
  }
  const message = `${text} is not pinned to a full commit hash`;
  const repository = /^[\w-]+\/[\w.-]+(?=[/@])/.exec(text)?.[0];
  if (!repository || !ref || !/^\w[\w./+-]*$/.test(ref))
    return [{ ...problem, message, advice: 'Name it as OWNER/REPO@HASH.' }];

  const values = { ...problem.values, repository, ref };
  const pin = project.settings.pins?.get(`${repository.toLowerCase()}@${ref}`);
  if (!pin || 'failure' in pin) {
    return [
      {
        ...problem,
        message,
        values,
        advice: pin
          ? `Not pinned: ${pin.failure}.`
          : 'Run wf-hook --fix --pin, which asks the repository for the commit.',
      },
    ];
  }
  const start = scalar.value.indexOf('@') + 1;
  const operation: Operation = {
    kind: 'splice',
    scalar,
    splices: [{ start, end: start + ref.length, text: pin.commit }],
    comment: ` # ${ref}`,
  };
  return [
    { ...problem, message, values, advice: `Pin it to ${pin.commit}.`, fix: { edits: [{ workflow, operation }] } },
  ];
}

export const unpinnedAction: Rule = {
  name: 'unpinned-action',
  byDefault: 'off',
  why: 'Whoever controls that repository can move a tag or branch to other code, which then runs in this job.',
  check(project, workflow) {
    const problems = workflow.jobs.flatMap((job) =>
      [job, ...job.steps].flatMap(({ uses }) => (uses ? usesProblem(project, workflow, job, uses) : [])),
    );
    return uniqueBy(problems, ({ span }) => span.start);
  },
};
