// Makes the lock's entry for one action or reusable workflow, once all that it uses has been read.
import { uniqueBy } from '../collections.js';
import { declaredDemand } from '../token/needs.js';
import { declaresReadAll } from '../token/read-all.js';
import { seemsToPush } from '../token/unreadable.js';
import { isInstaller, signOfWriting, wordsOfName } from '../token/writing-signs.js';
import type { Learned, LearnedNeed, Unfollowed } from '../workflow/lock.js';
import { CONTENTS_READ, unionOf } from '../workflow/permissions.js';
import { guessFor } from './callee.js';
import type { Callee, Target } from './callee.js';
import { codeOf } from './code.js';
import { probe } from './probe.js';
import type { Probed } from './probe.js';
import { documentedBy, withReadme } from './readme.js';
import type { Documented } from './readme.js';
import { NO_FLOWS } from './text-flows.js';

type Facts = Pick<Learned, 'needs' | 'unread' | 'leaves' | 'guess'>;

const SCRIPT = /^(?!(.*\/)?(\.\w+|node_modules|vendor|tests?|scripts|hack)\/).*\.(sh|bash|py|rb|go|[cm]?[jt]s)$/;
const MOST_SCRIPTS = 100;

/** Drops a read wherever a write of the same scope is granted too. */
function withoutCoveredReads(needs: readonly LearnedNeed[]): LearnedNeed[] {
  const writes = needs.filter(
    ({ level, certainty, unless }) => level === 'write' && certainty !== 'rare' && unless.size === 0,
  );
  const isCovered = ({ scope, through }: LearnedNeed): boolean =>
    writes.some((write) => write.scope === scope && through.every((way) => write.through.includes(way)));
  return needs.filter((need) => writes.includes(need) || !isCovered(need));
}

function factsOf({ facts }: Probed, target: Target): Facts {
  const found: Facts = { needs: [], unread: [], leaves: [], guess: new Map() };
  // A variable that is set for the whole job reaches an installer's programs, which have no use for it.
  const ignoresEnv = isInstaller(wordsOfName(target.uses));
  for (const each of facts) {
    const fact = { through: each.through, unless: each.unless, evidence: each.evidence };
    const through = ignoresEnv ? each.through.filter((way) => way !== 'env') : each.through;
    if (each.kind === 'need') found.needs.push({ ...each.use, ...fact });
    else if (each.kind === 'leftover') found.leaves.push({ in: each.in, ...fact });
    else if (through.length > 0) {
      found.unread.push({ why: each.why, ...fact, through });
      found.guess = unionOf(found.guess, each.guess);
    }
  }
  return found;
}

function pushingScript({ files, folder }: Callee): string | undefined {
  const isOwnScript = (path: string): boolean => SCRIPT.test(path) && (folder === '.' || path.startsWith(`${folder}/`));
  return files.paths
    .filter(isOwnScript)
    .slice(0, MOST_SCRIPTS)
    .find((path) => seemsToPush(files.read(path) ?? ''));
}

/** For code that was not read, the signs that hold an unknown action still count, and so does the text of its scripts. */
function suspectedPush(callee: Callee, documented: Documented): Unfollowed[] {
  const sign = signOfWriting(callee.target.uses, { inputs: new Map(), env: new Map(), triggers: [] });
  const byName = sign?.accesses.some(({ scope }) => scope === 'contents') ? sign.evidence : undefined;
  const byReadme =
    documented.grants.get('contents') === 'write' ? `${documented.path} asks for contents: write` : undefined;
  const evidence = byReadme ?? byName ?? pushingScript(callee);
  return evidence
    ? [{ why: "it may push with the checkout's credential", through: ['checkout'], unless: new Map(), evidence }]
    : [];
}

/** For a callee of which nothing could be read. Any job that uses it stays held. */
export function unreadable(target: Target, commit: string, why: string): Learned {
  const unread: Unfollowed[] = [{ why, through: ['github.token'], unless: new Map(), evidence: target.uses.name }];
  const nothing = { defaultToken: [], declares: new Map(), declaresReadAll: false, needs: [], leaves: [], ...NO_FLOWS };
  return { ...nothing, isOpaque: true, commit, unread, guess: guessFor(target) };
}

export function readCallee(callee: Callee, commit: string): Learned {
  const { target, definition, project } = callee;
  const code = codeOf(callee);
  if (!code) return unreadable(target, commit, `${definition.path} does not say what to run`);
  const probed = probe(callee, code.walker);
  const facts = factsOf(probed, target);
  const documented = documentedBy(callee);
  const unread = [...facts.unread, ...(code.isOpaque ? suspectedPush(callee, documented) : [])];
  // What its authors ask for is a better guess than any name gives.
  const guess =
    documented.grants.size > 0 ? documented.grants : unionOf(facts.guess, code.isOpaque ? guessFor(target) : []);
  return {
    commit,
    defaultToken: probed.defaultToken,
    declares: declaredDemand(project, definition),
    declaresReadAll: declaresReadAll(project, definition),
    needs: withReadme(withoutCoveredReads(facts.needs), documented),
    // One reason is enough for each way in which a caller can be held.
    unread: uniqueBy(unread, ({ through, unless }) => `${through.join()} ${[...unless.keys()].join()}`),
    isOpaque: code.isOpaque,
    guess: unread.length > 0 ? unionOf(CONTENTS_READ, guess) : new Map(),
    leaves: facts.leaves,
    ...code.flows,
  };
}
