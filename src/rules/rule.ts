import type { Fix } from '../fix/operation.js';
import type { Held } from '../fix/reusable-callers.js';
import type { Hop } from '../taint/taint.js';
import type { Span } from '../text/splice.js';
import type { RuleName, RuleSetting } from '../types.js';
import type { Workflow } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';

/** What a rule reports. */
export interface Problem {
  span: Span;
  message: string;
  /** Tells it from the rule's other problems in the same job, wherever it moves. */
  subject: string;
  values: Record<string, string>;
  /** The next step: what the fix does, or what to do by hand. */
  advice: string;
  fix?: Fix | undefined;
  /** Something limits the danger, so this is a warning unless the settings are strict. */
  mitigated?: boolean;
  trail?: readonly Hop[];
}

export interface Rule {
  name: RuleName;
  byDefault: RuleSetting;
  /** Why it matters, in a sentence. docs/rules.md has the rule's page. */
  why: string;
  /** Describes problems and fixes, and does nothing else. */
  check(project: Project, workflow: Workflow): Problem[];
}

/** The advice and fix of a problem whose fix may be held back. */
export function remedy(outcome: Fix | Held, advice: string): Pick<Problem, 'advice' | 'fix'> {
  return 'held' in outcome ? { advice: outcome.held } : { advice, fix: outcome };
}
