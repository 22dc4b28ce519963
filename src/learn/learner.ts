// Reads actions and reusable workflows from their own repositories, and those that they use in turn.
import { getOrCreate, uniqueBy } from '../collections.js';
import { messageOf } from '../errors.js';
import { actionEntry } from '../token/action-table.js';
import { lockKey } from '../workflow/lock.js';
import type { Learned, Lesson } from '../workflow/lock.js';
import { usesIn } from '../workflow/context.js';
import type { Uses } from '../workflow/model.js';
import type { Reference } from '../workflow/pins.js';
import type { Source } from '../workflow/project.js';
import { Callee, definitionOf, targetOf } from './callee.js';
import type { Target } from './callee.js';
import { Files } from './files.js';
import { readCallee, unreadable } from './read-callee.js';

export type Fetch = (
  reference: Reference,
) => Promise<{ commit: string; source: Source; paths(): string[] } | { failure: string }>;

/** GitHub nests composite actions and workflows no deeper. */
const DEEPEST = 10;

const targetsOf = (all: readonly Uses[]): Target[] => uniqueBy(all, lockKey).flatMap((uses) => targetOf(uses) ?? []);

class Learner {
  /** By depth too, so that actions which use each other never wait for one another, and no order of arrival shows. */
  private readonly lessons = new Map<string, Promise<Lesson>>();
  private readonly files = new Map<Source, Files>();

  constructor(private readonly fetch: Fetch) {}

  learn(target: Target, depth: number): Promise<Lesson> {
    return getOrCreate(this.lessons, `${depth} ${lockKey(target.uses)}`, () => this.read(target, depth));
  }

  private async read(target: Target, depth: number): Promise<Lesson> {
    const { uses } = target;
    const snapshot = await this.fetch(target);
    if ('failure' in snapshot) return { uses, learned: undefined, failures: [snapshot.failure] };
    const { commit, source } = snapshot;
    const files = getOrCreate(this.files, source, () => new Files(snapshot.paths(), source));
    const giveUp = (why: string): Lesson => ({ uses, learned: unreadable(target, commit, why), failures: [] });
    const definition = depth < DEEPEST ? definitionOf(target, files) : 'it is in a cycle or too deep a chain of calls';
    if (typeof definition === 'string') return giveUp(definition);

    const lock = new Map<string, Map<string, Learned>>();
    const unknown = targetsOf(usesIn(definition).filter(({ name }) => !actionEntry(name)));
    const failures = await Promise.all(
      unknown.map(async (inner) => {
        const lesson = await this.learn(inner, depth + 1);
        const learned = lesson.learned ?? unreadable(inner, commit, 'it could not be fetched');
        getOrCreate(lock, inner.uses.name, () => new Map<string, Learned>()).set(inner.ref, learned);
        return lesson.failures;
      }),
    );
    try {
      return {
        uses,
        learned: readCallee(new Callee(target, files, definition, lock), commit),
        failures: [...new Set(failures.flat())],
      };
    } catch (error) {
      return giveUp(`wf-hook failed on its code: ${messageOf(error)}`);
    }
  }
}

/** A lesson for each distinct remote `uses:`, whether or not the table has it. */
export function learnAll(
  all: readonly Uses[],
  fetch: Fetch,
  onLesson?: (done: number, total: number) => void,
): Promise<Lesson[]> {
  const learner = new Learner(fetch);
  const targets = targetsOf(all);
  let done = 0;
  onLesson?.(done, targets.length);
  return Promise.all(
    targets.map(async (target) => {
      const lesson = await learner.learn(target, 0);
      onLesson?.(++done, targets.length);
      return lesson;
    }),
  );
}
