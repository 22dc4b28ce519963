// Moves the root's grants down to the jobs that need them, comments and all.
import { needsOf } from '../token/needs.js';
import { callsReadAll } from '../token/read-all.js';
import type { Job, Workflow } from '../workflow/model.js';
import {
  CONTENTS_READ,
  hasWrite,
  levelOf,
  ownBlock,
  shortfall,
  shorthandFor,
  sortedGrants,
  unionOf,
} from '../workflow/permissions.js';
import type { Grants, PermissionsBlock } from '../workflow/permissions.js';
import type { Project } from '../workflow/project.js';
import { entriesOf, entryOf } from '../workflow/yaml/tree.js';
import type { Entry, Mapping } from '../workflow/yaml/tree.js';
import { reasonForWrites } from './block-comment.js';
import { commentsOf, isOnOneLine } from './layout.js';
import { calleePaths, narrowedGrants } from './least-privilege.js';
import type { Edit, Field, Fix, NewValue, Operation } from './operation.js';
import { addBlock } from './permission-blocks.js';
import { withCallers } from './reusable-callers.js';
import type { Held } from './reusable-callers.js';

const plainFields = (grants: Grants): Field[] => sortedGrants(grants).map(([key, value]) => ({ key, value }));

/** The block that leaves a job with what it needs of the root's. Entries keep the comments that they had there. */
export function inheritedBlock(
  project: Project,
  job: Job,
  root: PermissionsBlock,
  moving: ReadonlySet<Entry> = new Set(),
): NewValue {
  if (root.shorthand && needsOf(project, job).unknowns.length > 0) return root.shorthand;
  const grants = narrowedGrants(project, job, root);
  if (callsReadAll(project, job) && shorthandFor(grants) === 'read-all') return 'read-all';
  return plainFields(grants).map((field) => {
    const entry = entryOf(root.entry.value, field.key);
    if (!entry || !moving.has(entry) || levelOf(entry) !== field.value) return field;
    const { above, trailing } = commentsOf(job.workflow, entry);
    return { ...field, commentsAbove: above, comment: trailing };
  });
}

function rootOperations(
  root: Mapping,
  block: PermissionsBlock,
  remaining: Grants,
  carried: (entry: Entry) => boolean,
): Operation[] {
  const mapping = block.entry.value;
  if (mapping.kind !== 'mapping' || mapping.flow || block.entry.alias) {
    return [
      {
        kind: 'replace',
        mapping: root,
        entry: block.entry,
        value: plainFields(remaining),
        dropComments: carried(block.entry),
      },
    ];
  }
  const leaving = mapping.entries.filter((entry) => levelOf(entry) !== remaining.get(entry.key.value.toLowerCase()));
  const contents = entryOf(mapping, 'contents');
  const added: Operation[] = contents
    ? []
    : [
        {
          kind: 'add',
          mapping,
          field: { key: 'contents', value: 'read' },
          side: 'after',
          neighbour: mapping.entries.at(-1),
        },
      ];
  return [
    ...(carried(block.entry) ? [{ kind: 'uncomment', mapping: root, entry: block.entry } as const] : []),
    ...added,
    ...leaving.map((entry): Operation =>
      entry === contents
        ? { kind: 'replace', mapping, entry, value: 'read', dropComments: carried(entry) }
        : { kind: 'remove', mapping, entry, dropComments: carried(entry) },
    ),
  ];
}

/** `staying` are grants that the author has exempted, which remain at the root. */
export function moveDown(project: Project, workflow: Workflow, block: PermissionsBlock, staying: Grants): Fix | Held {
  const remaining = unionOf(CONTENTS_READ, staying);
  const mapping = block.entry.value;
  const inBlockStyle = mapping.kind === 'mapping' && !mapping.flow && !block.entry.alias;
  const moving = new Set(
    inBlockStyle
      ? entriesOf(mapping).filter((entry) => levelOf(entry) !== remaining.get(entry.key.value.toLowerCase()))
      : [],
  );
  const carried = new Set<string>();
  const edits: Edit[] = [];
  const canMoveComment = !workflow.root?.flow && (inBlockStyle || isOnOneLine(workflow, block.entry));
  const reason = canMoveComment && !hasWrite(staying) ? reasonForWrites(workflow, block.entry) : undefined;

  for (const job of workflow.jobs) {
    const own = ownBlock(job);
    // A job that has the root's block through an alias would change with it, so it gets a copy.
    if (own?.entry.alias && own.entry.value === mapping && !block.entry.alias) {
      edits.push({
        workflow,
        operation: {
          kind: 'replace',
          mapping: job.node,
          entry: own.entry,
          value: block.shorthand ?? plainFields(block.grants),
        },
      });
    }
    if (own) continue;
    const grants = narrowedGrants(project, job, block);
    if (shortfall(remaining, grants).size === 0) continue;
    const value = inheritedBlock(project, job, block, moving);
    if (typeof value !== 'string' && !job.node.flow)
      for (const field of value) if (field.commentsAbove) carried.add(field.key);
    const takesReason = reason !== undefined && hasWrite(grants) && !job.node.flow;
    if (takesReason) carried.add(block.entry.key.value.toLowerCase());
    edits.push(addBlock(job, value, false, takesReason ? reason : undefined));
  }
  const operations = rootOperations(workflow.root as Mapping, block, remaining, ({ key }) =>
    carried.has(key.value.toLowerCase()),
  );
  const fix = {
    edits: [...operations.map((operation) => ({ workflow, operation })), ...edits],
    after: calleePaths(project, workflow),
  };
  return withCallers(project, workflow, remaining, fix);
}
