import type { Fix } from '../fix/operation.js';
import type { Held } from '../fix/reusable-callers.js';
import type { Hop } from '../taint/taint.js';
import type { Span } from '../text/splice.js';
import type { RuleName, RuleSetting } from '../types.js';
import type { Workflow } from '../workflow/model.js';
import type { Reference } from '../workflow/pins.js';
import type { Project } from '../workflow/project.js';

/** What a rule reports. */
export interface Problem {
  span: Span;
  message: string;
  /** Tells it from the rule's other problems in the same job, wherever it moves. */
  subject: string;
  /** Where its step starts. The text report makes one entry of a step's problems that have the same subject. */
  stepStart?: number;
  values: Record<string, string>;
  /** The next step: what the fix does, or what to do by hand. */
  advice: string;
  /** What the advice takes for granted, in a sentence. */
  assumption?: string | undefined;
  /** What may have to be added by hand after the fix, a line each. */
  reminders?: readonly string[];
  fix?: Fix | undefined;
  /** Something limits the danger, so this is a warning unless the settings are strict. */
  mitigated?: boolean;
  trail?: readonly Hop[];
  /** The trail goes on past the problem's own place, to a sink in a file that this one calls. */
  trailEndsAtSink?: boolean;
  /** What `--pin` has to look up before there can be a fix. */
  unpinned?: Reference;
}

export interface Rule {
  name: RuleName;
  byDefault: RuleSetting;
  /** What a finding is about: the line that it points at, grants that many lines decide, or the file as a whole. */
  judges: 'line' | 'permissions' | 'file';
  /** How code scanning should rank it. `none` is for a rule that is not about security. */
  securityRisk: 'critical' | 'medium' | 'low' | 'none';
  /** Why it matters, in a sentence. docs/rules.md has the rule's page. */
  why: string;
  /** Describes problems and fixes, and does nothing else. */
  check(project: Project, workflow: Workflow): Problem[];
}

/** The advice and fix of a problem whose fix may be held back. */
export function remedy(
  outcome: Fix | Held,
  advice: string,
  assumption?: string,
): Pick<Problem, 'advice' | 'assumption' | 'fix'> {
  return 'held' in outcome ? { advice: outcome.held } : { advice, assumption, fix: outcome };
}
