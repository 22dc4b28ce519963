import { inferredGrants } from '../fix/least-privilege.js';
import { blockText } from '../fix/permission-blocks.js';
import { rareNeedsBeyond } from '../token/need.js';
import type { Unknown } from '../token/need.js';
import { needsOf } from '../token/needs.js';
import { stepLabel } from '../workflow/context.js';
import { staleNote } from '../workflow/lock.js';
import type { Job, Step } from '../workflow/model.js';
import { describeGrants } from '../workflow/permissions.js';
import type { Project } from '../workflow/project.js';

export function placeLabel(at: Job | Step): string {
  return 'job' in at ? `step ${at.index + 1} (${stepLabel(at)}) of job ${at.job.id}` : `job ${at.id}`;
}

function settingFor({ settingKey, guess }: Unknown): string[] {
  return settingKey ? [`    ${JSON.stringify(settingKey)}: { ${describeGrants(guess)} }`] : [];
}

/** Names what is unresolved, with the ways to settle it. `settled` is the advice for the rest of the file. */
export function unresolvedAdvice(project: Project, jobs: readonly Job[], settled: readonly string[] = []): string {
  const unknowns = jobs.flatMap((job) => needsOf(project, job).unknowns);
  const settings = [...new Set(unknowns.flatMap(settingFor))];
  const learnable = [...new Set(unknowns.flatMap(({ isLearnable, settingKey }) => (isLearnable && settingKey) || []))];
  return [
    ...(learnable.length > 0 ? [`Run wf-hook learn to read ${learnable.join(', ')}, and then wf-hook --fix.`] : []),
    ...settled,
    ...new Set(unknowns.map(({ at, why }) => `In ${placeLabel(at)}, ${why}.`)),
    `${learnable.length > 0 ? 'Or check' : 'Check'} this best guess, and paste it in:`,
    ...jobs.map((job) => `  ${job.id}:\n${blockText(inferredGrants(project, job), '    ')}`),
    ...(settings.length > 0
      ? ['Or say what it needs in .github/wf-hook.yml, and run wf-hook --fix:', '  actions:', ...settings]
      : []),
  ].join('\n');
}

export function assumptionAbout(project: Project, jobs: readonly Job[]): string | undefined {
  const assumed = [...new Set(jobs.flatMap((job) => needsOf(project, job).assumed))];
  const stale = new Set(jobs.flatMap((job) => needsOf(project, job).stale.map(staleNote)));
  const unknown = `Assumed to need only contents: read, being unknown and not handed the token: ${assumed.join(', ')}.`;
  return [...(assumed.length > 0 ? [unknown] : []), ...stale].join(' ') || undefined;
}

/** A line for each job that had no limits, and may need more than the block that is inferred for it. */
export function remindersFor(project: Project, jobs: readonly Job[]): string[] {
  return jobs.flatMap((job) => {
    // No default includes id-token, so a new block takes none away.
    const lacking = rareNeedsBeyond(inferredGrants(project, job), needsOf(project, job).needs)
      .filter(({ scope }) => scope !== 'id-token')
      .map(({ scope, level, reason }) => `${scope}: ${level} for ${reason}`);
    return lacking.length > 0 ? `Job ${job.id} may also need ${lacking.join('; ')}. Add what applies.` : [];
  });
}

export const GUESS_CAVEAT = 'it rests on a guess at what the unresolved steps need';
