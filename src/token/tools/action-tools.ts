// Runs a tool's rule for the action that wraps it.
import { outlineOf, split } from '../../value/text.js';
import type { Value } from '../../value/value.js';
import { firstGiven } from '../action-table.js';
import type { ActionCall, ToolName } from '../action-table.js';
import type { Ledger } from '../ledger.js';
import { goreleaser } from './goreleaser.js';
import { semanticRelease } from './semantic-release.js';

export function actionToolNeeds(tool: ToolName, call: ActionCall, credential: Value, ledger: Ledger): void {
  const { inputs, env } = call;
  const directory = outlineOf(firstGiven(['workdir', 'working_directory'], call)) || '.';
  const run = { env, directory, depth: 0, credential };
  if (tool === 'goreleaser') goreleaser({ ...run, args: split(inputs.get('args') ?? '', /[\s"']+/) }, ledger);
  else semanticRelease({ ...run, args: inputs.get('extends') ? ['--extends'] : [] }, ledger);
}
