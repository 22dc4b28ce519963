// Ten times the steps or the findings in one workflow.
import { readFileSync } from 'node:fs';
import { measure } from '../measure.js';
import { row } from '../row.js';
import { withFindings, withFindingsInOneScript, withSteps } from '../samples.js';
import { staged } from '../staged.js';

export function workflowGrowth() {
  for (const [label, sample] of Object.entries({
    steps: withSteps,
    findings: withFindings,
    'findings in one script': withFindingsInOneScript,
  })) {
    const [small, large] = [staged([sample(200)]), staged([sample(2000)])];
    const times = measure(5, { check: small.check, checkLarge: large.check, fix: small.fix, fixLarge: large.fix });
    row(`One file with 2,000 ${label}, checked`, times.checkLarge, times.check, 'the time for 200');
    if (label === 'steps') continue;
    if (readFileSync(large.repo.path('.github/workflows/w0.yml'), 'utf8').includes('"0 ${{'))
      throw new Error('nothing was fixed');
    row('  fixed and restaged', times.fixLarge, times.fix, 'the time for 200');
  }
}
