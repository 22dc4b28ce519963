// Turns operations into splices of the author's text. Nothing outside them is touched.
import { applySplices, insertion, orderSplices } from '../text/splice.js';
import type { Splice } from '../text/splice.js';
import type { Workflow } from '../workflow/model.js';
import { sourceSpan } from '../workflow/yaml/scalar-offsets.js';
import { isBlockScalar, isQuotedScalar, valueSpan } from '../workflow/yaml/tree.js';
import type { Mapping, Scalar } from '../workflow/yaml/tree.js';
import {
  blankLinesAbove,
  columnOf,
  commentsOf,
  firstLineOf,
  indentStep,
  isBlankLine,
  keyCommentsOf,
  lineAfter,
} from './layout.js';
import type {
  AddOperation,
  Operation,
  RemoveOperation,
  ReplaceOperation,
  SpliceOperation,
  UncommentOperation,
} from './operation.js';
import { canBePlain, spellBlock, spellFlow, spellFlowField, spellInside, spellScalar } from './spell.js';

function spliceValue(workflow: Workflow, scalar: Scalar, splices: readonly Splice[]): Splice[] {
  const { text, lines } = workflow;
  // A plain scalar that would now start with a quote, or hold ": ", gets single quotes. Its lines fold the same.
  const needsQuotes = scalar.style === 'plain' && !canBePlain(applySplices(scalar.value, splices), false);
  const inFile = orderSplices(splices).map((splice): Splice => {
    const span = sourceSpan(text, scalar, splice);
    const line = lines.lineAt(span.start);
    const newline = splice.text.includes('\n') ? lines.ending(line) + ' '.repeat(lines.columnAt(span.start)) : '';
    return { ...span, text: spellInside(splice.text, scalar.style, newline) };
  });
  if (!needsQuotes) return inFile;
  const { start, end } = scalar;
  const body = applySplices(
    text.slice(start, end),
    inFile.map((splice) => ({ ...splice, start: splice.start - start, end: splice.end - start })),
  );
  return [{ start, end, text: `'${body.replaceAll("'", "''")}'` }];
}

/** Puts a comment after the value that ends at `end`, in front of any comment already there. */
function trailingComment({ text, lines }: Workflow, end: number, comment: string | undefined): Splice[] {
  const lineEnd = lines.contentEnd(lines.lineAt(end));
  return comment ? [insertion(/^\s*(#|$)/.test(text.slice(end, lineEnd)) ? end : lineEnd, comment)] : [];
}

function asBlock({ lines }: Workflow, { start, end }: Scalar, value: string, column: number): Splice {
  const newline = (lines.ending(lines.lineAt(start)) || lines.ending(0)) + ' '.repeat(column);
  return { start, end, text: ['|-', ...value.split('\n')].join(newline) };
}

function splice(workflow: Workflow, { scalar, splices, comment, blockColumn }: SpliceOperation): Splice[] {
  if (blockColumn) return [asBlock(workflow, scalar, applySplices(scalar.value, splices), blockColumn)];
  return [
    ...spliceValue(workflow, scalar, splices),
    ...trailingComment(workflow, scalar.end, isBlockScalar(scalar) ? undefined : comment),
  ];
}

/** Inserts whole lines before line number `line`, keeping a missing final newline missing. */
function insertLines({ lines, text }: Workflow, line: number, added: readonly string[]): Splice {
  const ending = lines.ending(Math.max(0, line - 1));
  if (line >= lines.count && !text.endsWith('\n')) return insertion(text.length, ending + added.join(ending));
  return insertion(lines.contentStart(line), added.join(ending) + ending);
}

function add(workflow: Workflow, { mapping, field, side, neighbour, spaced }: AddOperation): Splice[] {
  if (!neighbour) return [insertion(mapping.start + 1, ` ${spellFlowField(field)} `)];
  if (mapping.flow) {
    const text = spellFlowField(field);
    return [
      side === 'after' ? insertion(valueSpan(neighbour).end, `, ${text}`) : insertion(neighbour.key.start, `${text}, `),
    ];
  }
  const added = spellBlock(field, columnOf(workflow, neighbour), indentStep(workflow));
  if (side === 'after') {
    const line = lineAfter(workflow, neighbour);
    return [insertLines(workflow, line, spaced && isBlankLine(workflow, line) ? ['', ...added] : added)];
  }
  const previous = mapping.entries[mapping.entries.indexOf(neighbour) - 1];
  const line = firstLineOf(workflow, neighbour, previous ? lineAfter(workflow, previous) : 0);
  return [
    insertLines(workflow, line, [...added, ...Array<string>(spaced ? blankLinesAbove(workflow, line) : 0).fill('')]),
  ];
}

function replace(workflow: Workflow, { mapping, entry, value, dropComments, comment }: ReplaceOperation): Splice[] {
  const { text, lines } = workflow;
  const { start, end } = valueSpan(entry);
  const old = entry.value;
  if (old.kind !== 'scalar' && !entry.alias && text.slice(start, end).includes('#')) {
    throw new Error('the block has comments inside its braces, which would be lost');
  }
  const comments = commentsOf(workflow, entry);
  const line = lines.lineAt(end);
  const dropped = dropComments
    ? [
        { start: lines.start(comments.firstLine), end: lines.start(lines.lineAt(entry.key.start)), text: '' },
        { start: end, end: end + comments.trailing.length, text: '' },
      ]
    : [];
  if (mapping.flow || (old.kind !== 'scalar' && old.flow && !entry.alias)) {
    return [...dropped, { start, end, text: (start === end ? ' ' : '') + spellFlow(value) }];
  }
  const afterColon = text.slice(0, start).trimEnd().length;
  if (typeof value === 'string' || value.length === 0) {
    const quote = old.kind === 'scalar' && isQuotedScalar(old) && !entry.alias ? text.charAt(start) : '';
    const spelt = typeof value !== 'string' ? '{}' : quote ? quote + value + quote : spellScalar(value, false);
    return [...dropped, { start, end, text: spelt + (comment ?? '') }];
  }
  const [, ...nested] = spellBlock({ key: '', value }, columnOf(workflow, entry), indentStep(workflow));
  const from = lines.lineAt(afterColon) === line ? afterColon : start;
  return [...dropped, { start: from, end, text: comment ?? '' }, insertLines(workflow, line + 1, nested)];
}

function remove(workflow: Workflow, { entry, dropComments }: RemoveOperation): Splice[] {
  const { lines, text } = workflow;
  const { firstLine, trailing } = commentsOf(workflow, entry);
  const { end } = valueSpan(entry);
  const keyLine = lines.lineAt(entry.key.start);
  if (trailing && !dropComments) {
    return [{ start: lines.start(keyLine) + columnOf(workflow, entry), end: text.indexOf('#', end), text: '' }];
  }
  // Taking the line ending before each line, and not after it, leaves the end of the file as it was.
  return [
    {
      start: lines.contentEnd((dropComments ? firstLine : keyLine) - 1),
      end: lines.contentEnd(lines.lineAt(end)),
      text: '',
    },
  ];
}

function uncomment(workflow: Workflow, { entry }: UncommentOperation): Splice[] {
  const { lines } = workflow;
  const { firstLine, trailing } = keyCommentsOf(workflow, entry);
  const keyLine = lines.lineAt(entry.key.start);
  return [
    { start: lines.start(firstLine), end: lines.start(keyLine), text: '' },
    { start: lines.contentEnd(keyLine) - trailing.length, end: lines.contentEnd(keyLine), text: '' },
  ];
}

function depthOf(operation: Operation): number {
  return operation.kind === 'splice'
    ? Infinity
    : operation.kind === 'add'
      ? operation.mapping.start
      : operation.entry.key.start;
}

/** `operations` have been merged. */
export function splicesFor(workflow: Workflow, operations: readonly Operation[]): Splice[] {
  // Where several insertions meet, what ends an inner mapping comes first and what precedes a key comes last.
  const isBefore = (operation: Operation): number => Number(operation.kind === 'add' && operation.side === 'before');
  const ordered = operations.toSorted((a, b) => isBefore(a) - isBefore(b) || depthOf(b) - depthOf(a) || 0);
  const addedTo = new Set<Mapping>();
  return ordered
    .flatMap((operation) => {
      if (operation.kind === 'splice') return splice(workflow, operation);
      if (operation.kind === 'uncomment') return uncomment(workflow, operation);
      if (operation.kind !== 'add')
        return operation.kind === 'replace' ? replace(workflow, operation) : remove(workflow, operation);
      // In a mapping that was empty, each new key but the first needs a comma before it.
      const needsComma = !operation.neighbour && addedTo.has(operation.mapping);
      addedTo.add(operation.mapping);
      return add(workflow, operation).map((added) => (needsComma ? { ...added, text: `,${added.text}` } : added));
    })
    .filter(({ start, end, text }) => start !== end || text !== '');
}
