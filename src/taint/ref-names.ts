// Whether a workflow's own filters spell out every ref that it can run on.
import type { Workflow } from '../workflow/model.js';
import { child, itemsOf, textAt } from '../workflow/yaml/tree.js';

function namesItsRefs({ root }: Workflow, trigger: string): boolean {
  if (trigger === 'schedule') return true;
  if (!['push', 'pull_request', 'pull_request_target', 'merge_group'].includes(trigger)) return false;
  const filter = (key: string): string[] => itemsOf(child(root, 'on', trigger, key)).map((item) => textAt(item) ?? '');
  const names = [...filter('branches'), ...filter('tags')];
  const hasOpenFilter = filter('branches-ignore').length + filter('tags-ignore').length > 0;
  return names.length > 0 && !hasOpenFilter && names.every((name) => /^[\w./-]+$/.test(name));
}

/** If so, nobody can choose `github.ref`, `github.ref_name` or `github.base_ref`. */
export function hasFixedRefs(workflow: Workflow): boolean {
  return workflow.triggers.length > 0 && workflow.triggers.every((trigger) => namesItsRefs(workflow, trigger));
}
