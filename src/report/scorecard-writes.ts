// Which writes OpenSSF Scorecard minds.
import { lookUp } from '../collections.js';
import type { Job, Step, Workflow } from '../workflow/model.js';

/** What a write to each sensitive scope costs when it is granted at the root. */
const PENALTIES: Record<string, number> = {
  contents: 10,
  packages: 10,
  actions: 10,
  'security-events': 1,
  deployments: 1,
  checks: 0.5,
  statuses: 0.5,
};

/** Scorecard does not warn of a job's write if the workflow has a step, or pair of steps, known to need it. */
const RECOGNISED_STEPS: Record<string, RegExp[][]> = {
  'security-events': [
    [/^(github\/codeql-action\/(analyze|upload-sarif)|ossf\/scorecard-action|haskell-actions\/hlint-scan)@/m],
  ],
  contents: [
    [/^(relekang\/python-semantic-release|peaceiris\/actions-gh-pages|slsa-framework\/slsa-github-generator\/\S+)@/m],
    [/^actions\/setup-go@/m, /^goreleaser\/goreleaser-action@/m],
    [/(npx|pnpm|yarn).*semantic-release|mvn.*release:prepare/],
  ],
  packages: [
    [
      /^(docker\/(build-push|bake)-action|pypa\/gh-action-pypi-publish|goreleaser\/goreleaser-action|\S+\/setup-ko|relekang\/python-semantic-release)@/m,
    ],
    [/(gem|nuget|docker).*push|cargo.*publish|sbt.*ci-release|npx.*semantic-release|hex\.publish/],
    [/^actions\/setup-node@/m, /npm.*publish/],
    [/^actions\/setup-java@/m, /mvn.*deploy|gradle.*publish/],
  ],
};

function textOf(place: Job | Step): string {
  if (place.uses) return `${place.uses.name}@`;
  return 'run' in place ? (place.run?.value.replaceAll('\\\n', '') ?? '') : '';
}

function hasRecognisedSteps({ jobs }: Workflow, scope: string): boolean {
  const alternatives = lookUp(RECOGNISED_STEPS, scope) ?? [];
  return jobs.some((job) => {
    const text = [job, ...job.steps].map(textOf).join('\n');
    return alternatives.some((patterns) => patterns.every((pattern) => pattern.test(text)));
  });
}

export function rootWritePenalty(scope: string): number {
  return lookUp(PENALTIES, scope) ?? 0;
}

/** Whether Scorecard warns when this workflow's root, or this job, is granted a write to `scope`. */
export function mindsWrite(holder: Workflow | Job, scope: string): boolean {
  return rootWritePenalty(scope) > 0 && ('root' in holder || !hasRecognisedSteps(holder.workflow, scope));
}
