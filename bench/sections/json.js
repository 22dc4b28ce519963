// The JSON report gives each finding a patch of its own, which is costly where they all share one quoted heredoc.
import { repository } from '../../test/support/sandbox.js';
import { PATH } from '../../test/support/workflows.js';
import { measure, orFailure, run } from '../measure.js';
import { failedRow, row } from '../row.js';
import { withFindingsInOneHeredoc } from '../samples.js';
import { boundedCommand } from '../staged.js';

function reportOf(count) {
  const command = boundedCommand(repository().stage({ [PATH]: withFindingsInOneHeredoc(count) }), '--format', 'json');
  const { stdout } = run(command);
  const label = `JSON for ${count} findings in one heredoc (${JSON.parse(stdout).findings.length} listed, ${Math.ceil(stdout.length / 1024)} KB)`;
  return { command, label };
}

export function jsonReport() {
  const { failure } = orFailure(() => {
    const [small, large] = [reportOf(200), reportOf(2000)];
    const times = measure(5, { small: small.command, large: large.command });
    row(small.label, times.small);
    row(large.label, times.large, times.small, 'the time for 200');
    return times;
  });
  if (failure) failedRow('JSON for 200 and 2000 findings in one heredoc', failure);
}
