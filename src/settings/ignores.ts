// `# wf-hook: ignore[RULE] reason`, and zizmor's comments for the rules that match ours.
import { getOrCreate, lookUp, partitionPoint } from '../collections.js';
import type { Span } from '../text/splice.js';
import type { RuleName } from '../types.js';
import type { Workflow } from '../workflow/model.js';
import { entriesOf, entryOf, isBlockScalar, scalarsIn, valueSpan } from '../workflow/yaml/tree.js';
import type { YamlNode } from '../workflow/yaml/tree.js';

export interface IgnoreComment {
  tool: 'wf-hook' | 'zizmor';
  span: Span;
  names: string[];
}

const COMMENT = /(?<=^|\s|\uFEFF)(?:#|\/\/)[ \t]*(wf-hook|zizmor):[ \t]*ignore\b(?:[ \t]*\[([^\]\n]*)\])?/gm;

/** A line that is blank, or holds only a comment, a list's dash or the start of the document. */
const NO_CONTENT = /^\s*((---|-)\s*)?(#|\/\/|$)/;

const ZIZMOR_RULES: Record<string, RuleName[]> = {
  'template-injection': ['script-injection', 'input-injection', 'opaque-expansion'],
  'github-env': ['env-file-injection'],
  'dangerous-triggers': ['untrusted-checkout'],
  'excessive-permissions': ['excessive-permissions', 'missing-permissions', 'missing-job-permissions'],
  'unpinned-uses': ['unpinned-action'],
};

export function ignoreCommentsIn({ text }: Workflow): IgnoreComment[] {
  return [...(text.includes('ignore') ? text.matchAll(COMMENT) : [])].map(
    ({ 0: match, 1: tool, 2: list = '', index }) => ({
      tool: tool as IgnoreComment['tool'],
      span: { start: index, end: index + match.length },
      names: list.split(',').map((name) => name.trim()),
    }),
  );
}

/** For each line on which an entry or list item starts, the line on which the widest of them ends. */
function extentsByLine({ lines, root }: Workflow): Map<number, number> {
  const extents = new Map<number, number>();
  const seen = new Set<YamlNode>();
  const record = (start: number, end: number, node: YamlNode): void => {
    getOrCreate(extents, lines.lineAt(start), () => lines.lineAt(end));
    if (seen.has(node)) return;
    seen.add(node);
    visit(node);
  };
  const visit = (node: YamlNode | undefined): void => {
    for (const item of node?.kind === 'sequence' ? node.items : []) record(item.start, item.end, item);
    for (const entry of entriesOf(node)) record(entry.key.start, valueSpan(entry).end, entry.value);
  };
  visit(root);
  return extents;
}

/** The first and last of a run of lines. */
type LineRange = [first: number, last: number];

const linesOf = ({ lines }: Workflow, { start, end }: Span): LineRange => [lines.lineAt(start), lines.lineAt(end)];

/** The line that a comment is about: its own, or else the next that says something. */
function subjectLine(workflow: Workflow, comment: Span, scripts: readonly Span[]): number {
  const { lines } = workflow;
  // Inside a script, a comment is text that GitHub expands, and what follows the script is none of its business.
  const before = scripts[partitionPoint(scripts, ({ start }) => start <= comment.start) - 1];
  const script = before && comment.start < before.end ? before : undefined;
  const last = script ? lines.lineAt(script.end) : lines.count - 1;
  const saysNothing = (text: string): boolean => NO_CONTENT.test(text) && !(script && text.includes('${{'));
  let line = lines.lineAt(comment.start);
  while (line < last && saysNothing(lines.content(line))) line++;
  return line;
}

/** zizmor takes a comment anywhere in a step to be about that step, and reports a dangerous trigger once a file. */
function zizmorRange(
  workflow: Workflow,
  steps: readonly LineRange[],
  rule: string,
  line: number,
): LineRange | undefined {
  const step = steps[partitionPoint(steps, ([first]) => first <= line) - 1];
  if (step && line <= step[1]) return step;
  return rule === 'untrusted-checkout' ? [0, workflow.lines.count] : undefined;
}

/** The lines on which each rule is silenced. */
function ignoredLines(workflow: Workflow): Map<string, LineRange[]> {
  const ignored = new Map<string, LineRange[]>();
  const comments = ignoreCommentsIn(workflow);
  if (comments.length === 0) return ignored;

  const { lines, root } = workflow;
  const extents = extentsByLine(workflow);
  const scripts = scalarsIn(root)
    .filter(isBlockScalar)
    .sort((a, b) => a.start - b.start);
  const steps = workflow.jobs
    .flatMap((job) => job.steps.map(({ node }) => linesOf(workflow, node)))
    .sort(([a], [b]) => a - b);
  const lineOfKey = (key: string): number => lines.lineAt(entryOf(root, key)?.key.start ?? 0);
  for (const { tool, span, names } of comments) {
    const line = subjectLine(workflow, span, scripts);
    const isAtTop = line === lines.lineAt(root?.start ?? 0) || line === lineOfKey('jobs');
    for (const rule of tool === 'zizmor' ? names.flatMap((name) => lookUp(ZIZMOR_RULES, name) ?? []) : names) {
      const ranges = getOrCreate(ignored, rule, (): LineRange[] => []);
      const wider = tool === 'zizmor' ? zizmorRange(workflow, steps, rule, line) : undefined;
      ranges.push(wider ?? [line, extents.get(line) ?? line]);
      // That finding is about the whole file, so its comment may also stand at the top, or at jobs:.
      if (rule === 'missing-permissions' && isAtTop) ranges.push([lineOfKey('on'), lineOfKey('on')]);
    }
  }
  return ignored;
}

const cache = new WeakMap<Workflow, Map<string, LineRange[]>>();

export function isIgnored(workflow: Workflow, rule: RuleName, offset: number): boolean {
  const ranges = getOrCreate(cache, workflow, () => ignoredLines(workflow)).get(rule) ?? [];
  const line = workflow.lines.lineAt(offset);
  return ranges.some(([first, last]) => first <= line && line <= last);
}
