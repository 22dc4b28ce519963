// `# wf-hook: ignore[RULE] reason`, and zizmor's comments for the rules that match ours.
import { getOrCreate, lookUp } from '../collections.js';
import type { Span } from '../text/splice.js';
import type { RuleName } from '../types.js';
import type { Workflow } from '../workflow/model.js';
import { entriesOf, entryOf, valueSpan } from '../workflow/yaml/tree.js';
import type { YamlNode } from '../workflow/yaml/tree.js';

export interface IgnoreComment {
  tool: string;
  span: Span;
  names: string[];
}

const COMMENT = /(?<=^|\s|\uFEFF)(?:#|\/\/)[ \t]*(wf-hook|zizmor):[ \t]*ignore\b(?:[ \t]*\[([^\]\n]*)\])?/gm;

const ZIZMOR_RULES: Record<string, RuleName[]> = {
  'template-injection': ['script-injection', 'input-injection', 'opaque-expansion'],
  'github-env': ['env-file-injection'],
  'dangerous-triggers': ['untrusted-checkout'],
  'excessive-permissions': ['excessive-permissions', 'missing-permissions', 'missing-job-permissions'],
  'unpinned-uses': ['unpinned-action'],
};

export function ignoreCommentsIn({ text }: Workflow): IgnoreComment[] {
  return [...(text.includes('ignore') ? text.matchAll(COMMENT) : [])].map(
    ({ 0: match, 1: tool = '', 2: list = '', index }) => ({
      tool,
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
    if (seen.size !== seen.add(node).size) visit(node);
  };
  const visit = (node: YamlNode | undefined): void => {
    for (const item of node?.kind === 'sequence' ? node.items : []) record(item.start, item.end, item);
    for (const entry of entriesOf(node)) record(entry.key.start, valueSpan(entry).end, entry.value);
  };
  visit(root);
  return extents;
}

/** The lines on which each rule is silenced. */
function ignoredLines(workflow: Workflow): Map<string, Set<number>> {
  const { lines, root } = workflow;
  const ignored = new Map<string, Set<number>>();
  const comments = ignoreCommentsIn(workflow);
  const extents = comments.length > 0 ? extentsByLine(workflow) : new Map<number, number>();
  const silence = (rule: string, first: number, last = first): void => {
    const silenced = getOrCreate(ignored, rule, () => new Set<number>());
    for (let line = first; line <= last; line++) silenced.add(line);
  };
  const lineOfKey = (key: string): number => lines.lineAt(entryOf(root, key)?.key.start ?? 0);

  for (const { tool, span, names } of comments) {
    let line = lines.lineAt(span.start);
    while (line < lines.count && /^\s*(-\s*)?(#|\/\/|$)/.test(lines.content(line))) line++;
    // zizmor takes a comment anywhere in a step to be about that step.
    const step =
      tool === 'zizmor'
        ? workflow.jobs
            .flatMap(({ steps }) => steps)
            .find(({ node }) => lines.lineAt(node.start) <= line && line <= lines.lineAt(node.end))
        : undefined;
    for (const rule of tool === 'zizmor' ? names.flatMap((name) => lookUp(ZIZMOR_RULES, name) ?? []) : names) {
      if (step) silence(rule, lines.lineAt(step.node.start), lines.lineAt(step.node.end));
      else if (tool === 'zizmor' && rule === 'untrusted-checkout') silence(rule, 0, lines.count);
      else silence(rule, line, extents.get(line));
      // That finding is about the whole file, so its comment may also stand at the top, or at jobs:.
      if (rule === 'missing-permissions' && [lines.lineAt(root?.start ?? 0), lineOfKey('jobs')].includes(line))
        silence(rule, lineOfKey('on'));
    }
  }
  return ignored;
}

const cache = new WeakMap<Workflow, Map<string, Set<number>>>();

export function isIgnored(workflow: Workflow, rule: RuleName, offset: number): boolean {
  return (
    getOrCreate(cache, workflow, () => ignoredLines(workflow))
      .get(rule)
      ?.has(workflow.lines.lineAt(offset)) === true
  );
}
