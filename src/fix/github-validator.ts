// GitHub's own validator. The build makes this file a bundle of its own, so it imports nothing of ours.
import { FeatureFlags } from '@actions/expressions/features';
import { parseAction } from '@actions/workflow-parser/actions/action-parser';
import { getActionSchema } from '@actions/workflow-parser/actions/action-schema';
import { TemplateContext, TemplateValidationErrors } from '@actions/workflow-parser/templates/template-context';
import { NoOperationTraceWriter } from '@actions/workflow-parser/templates/trace-writer';
import { parseWorkflow } from '@actions/workflow-parser/workflows/workflow-parser';
import { getWorkflowSchema } from '@actions/workflow-parser/workflows/workflow-schema';

/** The validator's complaints, without their positions so that two versions of a file can be compared. */
export function validationErrors(kind: 'workflow' | 'action', content: string): string[] {
  const schema = kind === 'action' ? getActionSchema() : getWorkflowSchema();
  const context = new TemplateContext(new TemplateValidationErrors(), schema, new NoOperationTraceWriter());
  context.state.featureFlags = new FeatureFlags({ all: true });
  (kind === 'action' ? parseAction : parseWorkflow)({ name: 'file', content }, context);
  return context.errors
    .getErrors()
    .map(({ rawMessage }) => rawMessage.replace(/ at line \d+[^]*|\. Located at position [^]*/, ''));
}
