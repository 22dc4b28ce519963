// Whether a workflow's own filters spell out every ref that it can run on.
import type { Workflow } from '../workflow/model.js';
import { child, itemsOf, textAt } from '../workflow/yaml/tree.js';

const FILTERS_OWN_REF = ['push', 'pull_request', 'pull_request_target', 'merge_group'];

/** Whether a trigger's filters are plain names, with no pattern among them. */
export function namesItsRefs({ root }: Workflow, trigger: string): boolean {
  const filter = (key: string): string[] => itemsOf(child(root, 'on', trigger, key)).map((item) => textAt(item) ?? '');
  const names = [...filter('branches'), ...filter('tags')];
  const hasOpenFilter = filter('branches-ignore').length + filter('tags-ignore').length > 0;
  return names.length > 0 && !hasOpenFilter && names.every((name) => /^[\w./-]+$/.test(name));
}

/** If so, nobody can choose `github.ref`, `github.ref_name` or `github.base_ref`. */
export function hasFixedRefs(workflow: Workflow): boolean {
  const isFixed = (trigger: string): boolean =>
    trigger === 'schedule' || (FILTERS_OWN_REF.includes(trigger) && namesItsRefs(workflow, trigger));
  return workflow.triggers.length > 0 && workflow.triggers.every(isFixed);
}
