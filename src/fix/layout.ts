// Where entries and their comments lie among a file's lines.
import type { Workflow } from '../workflow/model.js';
import { entryOf, isBlockScalar, valueSpan } from '../workflow/yaml/tree.js';
import type { Entry, YamlNode } from '../workflow/yaml/tree.js';

const isComment = (line: string): boolean => /^[ \t]*#/.test(line);
const isBlank = (line: string): boolean => /^[ \t]*$/.test(line);
const indentOf = (line: string): number => line.search(/[^ ]|$/);

/** The column at which an entry starts, any anchor or tag on its key included. */
export function columnOf({ lines }: Workflow, { key }: Entry): number {
  return /^ *(- +)*/.exec(lines.content(lines.lineAt(key.start)))?.[0].length ?? 0;
}

export function startsItsLine(workflow: Workflow, entry: Entry): boolean {
  return indentOf(workflow.lines.content(workflow.lines.lineAt(entry.key.start))) === columnOf(workflow, entry);
}

export function isOnOneLine({ lines }: Workflow, entry: Entry): boolean {
  return lines.lineAt(entry.key.start) === lines.lineAt(valueSpan(entry).end);
}

/** How far the file indents a nested mapping. */
export function indentStep(workflow: Workflow): number {
  const outer = entryOf(workflow.root, workflow.kind === 'action' ? 'runs' : 'jobs');
  const inner = outer?.value.kind === 'mapping' && !outer.value.flow ? outer.value.entries[0] : undefined;
  return outer && inner ? Math.max(1, columnOf(workflow, inner) - columnOf(workflow, outer)) : 2;
}

/** The last line of a node. A block scalar owns the white space after its text as far as its value keeps it. */
function lastLineOf({ lines }: Workflow, node: YamlNode, end: number): number {
  let last = node;
  while (last.kind !== 'scalar' && !last.flow)
    last = (last.kind === 'mapping' ? last.entries.at(-1)?.value : last.items.at(-1)) as YamlNode;
  const value = last.kind === 'scalar' && last.end === end && isBlockScalar(last) ? last.value : '';
  const trailing = value.slice(value.trimEnd().length).replace(/\n$/, '');
  return Math.min(lines.lineAt(end) + trailing.split('\n').length - 1, lines.count - 1);
}

/** The line after an entry and the comments that belong inside it, such as a commented-out trigger. */
export function lineAfter(workflow: Workflow, entry: Entry): number {
  const { lines } = workflow;
  const column = columnOf(workflow, entry);
  let after = lastLineOf(workflow, entry.value, valueSpan(entry).end) + 1;
  for (let line = after; line < lines.count; line++) {
    const content = lines.content(line);
    if (isComment(content) && indentOf(content) > column) after = line + 1;
    else if (!isBlank(content)) break;
  }
  // Comments that touch the entry, and are set apart from the next, are its own whatever their indentation.
  let end = after;
  while (end < lines.count && isComment(lines.content(end))) end++;
  return end < lines.count && isBlank(lines.content(end)) && indentOf(lines.content(after)) >= column ? end : after;
}

/** The first line of an entry, counting the comments attached above it. `floor` is the line after its predecessor. */
export function firstLineOf(workflow: Workflow, entry: Entry, floor: number): number {
  let line = workflow.lines.lineAt(entry.key.start);
  while (line > floor && isComment(workflow.lines.content(line - 1))) line--;
  return line;
}

export function blankLinesAbove({ lines }: Workflow, line: number): number {
  let count = 0;
  while (line - count > 0 && isBlank(lines.content(line - count - 1))) count++;
  return count;
}

export function isBlankLine({ lines }: Workflow, line: number): boolean {
  return line < lines.count && isBlank(lines.content(line));
}

/** The comments of an entry whose value is on one line. */
export function commentsOf(workflow: Workflow, entry: Entry): { firstLine: number; above: string[]; trailing: string } {
  const { lines, text } = workflow;
  const { end } = valueSpan(entry);
  const firstLine = firstLineOf(workflow, entry, 0);
  const above = Array.from({ length: lines.lineAt(entry.key.start) - firstLine }, (_, at) =>
    lines.content(firstLine + at).trimStart(),
  );
  const rest = text.slice(end, lines.contentEnd(lines.lineAt(end)));
  return { firstLine, above, trailing: isComment(rest) ? rest : '' };
}

/** The comments above an entry's key, and at the end of the key's line, whatever its value. */
export function keyCommentsOf(workflow: Workflow, entry: Entry): ReturnType<typeof commentsOf> {
  const { lines, text } = workflow;
  const lineEnd = lines.contentEnd(lines.lineAt(entry.key.start));
  const { end } = valueSpan(entry);
  const rest = end <= lineEnd ? text.slice(end, lineEnd) : text.slice(entry.key.end, lineEnd).replace(/^\s*:/, '');
  return { ...commentsOf(workflow, entry), trailing: isComment(rest) ? rest : '' };
}
