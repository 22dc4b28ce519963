// What must hold of any fix, judged with the `yaml` package and not with wf-hook's own reading.
import assert from 'node:assert/strict';
import { parse } from 'yaml';
import { check, fix } from '../../dist/index.js';
import { PATH } from './workflows.js';

const dataOf = (text) => JSON.parse(JSON.stringify(parse(text.replace(/^\uFEFF/, ''))));

/** Leaves out all that a fix may change: permissions, the variables that it adds, and scripts that had an expression. */
function unclaimed(workflow, original) {
  const ownEnv = (holder) => Object.entries(holder.env ?? {}).filter(([name]) => name.length === 1);
  const without = (holder, ...keys) =>
    Object.entries(holder).filter(([key]) => !['permissions', 'env', ...keys].includes(key));
  const jobs = Object.entries(workflow.jobs).map(([id, job]) => {
    const steps = job.steps.map((step, at) => {
      const rewritten = JSON.stringify(original.jobs[id].steps[at]).includes('${{');
      return [ownEnv(step), rewritten ? without(step, 'run', 'with') : without(step)];
    });
    return [id, without(job, 'steps'), steps];
  });
  return [ownEnv(workflow), without(workflow, 'jobs'), jobs];
}

/** Returns the result of the fix. */
export function assertSoundFix({ text, aliases }, envScope) {
  const options = { path: PATH, config: { 'env-scope': envScope } };
  const result = fix(text, options);
  const [before, after] = [dataOf(text), dataOf(result.text)];
  assert.deepEqual(unclaimed(after, before), unclaimed(before, before));
  for (const comment of text.match(/# (note \d+\.|top|end)/g) ?? [])
    assert.ok(result.text.includes(comment), `${comment} is kept`);
  assert.equal(result.text.startsWith('\uFEFF'), text.startsWith('\uFEFF'));
  assert.equal(result.text.endsWith('\n'), text.endsWith('\n'));
  if (!/(?<!\r)\n/.test(text)) assert.doesNotMatch(result.text, /(?<!\r)\n/);
  if (!text.includes('\r')) assert.doesNotMatch(result.text, /\r/);

  assert.equal(fix(result.text, options).text, result.text);
  const left = check(result.text, options).filter(({ severity }) => severity === 'error');
  const excused = ({ remediation }) => aliases && /shared through an (anchor|alias)/.test(remediation.text);
  assert.deepEqual(
    left.filter((finding) => !excused(finding)).map(({ message, remediation }) => `${message}: ${remediation.text}`),
    [],
  );
  return result;
}
