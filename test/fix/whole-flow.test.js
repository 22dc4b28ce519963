// If a fix leaves no error, no outsider's text runs or sets a name anywhere, and ordinary text behaves as before.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { check, fix } from '../../dist/index.js';
import { flows, NAMES, workflowFor } from '../support/flows.js';
import { CANARY, lacking, runWorkflow } from '../support/runner.js';
import { workflowOf } from '../support/workflows.js';

const SEED = Number(process.env.FLOW_SEED ?? 11);
const RUNS = Number(process.env.FLOW_RUNS ?? 50);
const skip = lacking('bash', 'make', 'python3');

/** In backticks, since make would take `$( )` for its own. */
const RUNS_IN_SHELL = `\`touch ${CANARY}\``;
const SETS_NAMES = ['a', 'INJECTED=1', `BASH_ENV=${RUNS_IN_SHELL}`];
const ENDS_BLOCK = ['a', 'EOF', 'INJECTED=1', 'rest<<EOF', 'b'];
/** A title has no line breaks, but some commands make them from `\n`. */
const HOSTILE = {
  title: [RUNS_IN_SHELL, SETS_NAMES.join('\\n'), ENDS_BLOCK.join('\\n')],
  body: [RUNS_IN_SHELL, SETS_NAMES.join('\n'), ENDS_BLOCK.join('\n')],
};

const issueWith = (text) => ({ github: { event: { issue: { title: text, body: text } } } });
const isHarmed = ({ fired, names }) => fired || names.includes('INJECTED');

/** Returns whether the commit would land. */
function assertRule(flow) {
  const { text: before, files } = workflowFor(flow);
  const { text: after } = fix(before, { files });
  if (check(after, { files }).some(({ severity }) => severity === 'error')) return false;

  const run = (text, value) => runWorkflow(text, issueWith(value), files);
  const [was, is] = [run(before, 'Fix the build'), run(after, 'Fix the build')];
  assert.equal(was.status, 0, `the original fails: ${was.errors}\n${before}`);
  assert.deepEqual([is.output, is.status], [was.output, 0], `${is.errors}\n${after}`);
  for (const value of HOSTILE[flow.field]) {
    assert.ok(
      !isHarmed(run(after, value)),
      `${JSON.stringify(value)} does harm in\n${after}\n${JSON.stringify(files)}`,
    );
  }
  return true;
}

test('generated workflows keep the rule', { skip }, () => {
  const outcomes = { landed: 0, stopped: 0 };
  fc.assert(
    fc.property(flows, (flow) => void outcomes[assertRule(flow) ? 'landed' : 'stopped']++),
    { seed: SEED, numRuns: RUNS },
  );
  assert.ok(Math.min(outcomes.landed, outcomes.stopped) >= RUNS / 5, JSON.stringify(outcomes));
});

const PLAIN = { field: 'body', shell: 'sh', hops: [], consumer: 'inline', evaluates: false };

describe('each part is fixed where it only prints, and refused where a value does run', { skip }, () => {
  const parts = [
    ...NAMES.consumers.map((consumer) => [consumer, { consumer }]),
    ...NAMES.carriers.map((carrier) => [carrier, { field: 'title', hops: [{ carrier, writer: 'printf' }] }]),
  ];
  for (const [name, part] of parts) {
    test(name, () => {
      assert.ok(
        !check(fix(...argumentsFor({ ...PLAIN, ...part })).text).some(({ rule }) => rule === 'script-injection'),
      );
      const evaluating = { ...PLAIN, ...part, evaluates: true };
      const { text, files } = workflowFor(evaluating);
      assert.ok(
        runWorkflow(text, issueWith(RUNS_IN_SHELL.replaceAll('`', '\\`')), files).fired,
        'the value runs after its own step',
      );
      assert.equal(assertRule(evaluating), false);
    });
  }
});

function argumentsFor(flow) {
  const { text, files } = workflowFor(flow);
  return [text, { files }];
}

describe('an entry keeps all the lines of a body, and sets no other name', { skip }, () => {
  for (const writer of NAMES.writers.filter((name) => !/function|first line/.test(name))) {
    test(writer, () => {
      const flow = { ...PLAIN, hops: [{ carrier: 'env', writer }] };
      const body = [...ENDS_BLOCK, '-n', 'b=c'].join('\r\n').replace('\r\nEOF\r', '\nEOF');
      const { text } = fix(...argumentsFor(flow));
      const outcome = runWorkflow(text, issueWith(body));
      assert.ok(outcome.output.endsWith(`\n${body}\n`) && !isHarmed(outcome), text + outcome.errors);
    });
  }
});

test('the runner lets a line break set BASH_ENV for the next step', { skip }, () => {
  const steps = '- env: { T: "${{ github.event.issue.body }}" }\n  run: echo "A=$T" >> "$GITHUB_ENV"\n- run: "true"\n';
  const { fired, names } = runWorkflow(workflowOf(steps), issueWith(SETS_NAMES.join('\n')));
  assert.deepEqual({ fired, names }, { fired: true, names: ['A', 'INJECTED', 'BASH_ENV'] });
});
