// The permissions that an action's README asks for. Its examples have other steps too, so they only support the code.
import { posix } from 'node:path';
import type { LearnedNeed } from '../workflow/lock.js';
import { allows, CONTENTS_READ, SCOPES, unionOf } from '../workflow/permissions.js';
import type { Grants, Level } from '../workflow/permissions.js';
import type { Callee } from './callee.js';

export interface Documented {
  path: string;
  grants: Grants;
}

const BLOCK =
  /^[ \t#>]*permissions:[ \t]*(?:\{([^}\n]*)\}|(?:#.*)?\r?\n((?:[ \t#>]+[\w-]+:[ \t]*["']?(?:read|write|none)\b.*\r?\n?|[ \t]*#.*\r?\n){1,40}))/gm;

export function documentedBy({ files, folder, definition }: Callee): Documented {
  const wanted = posix.join(folder, 'readme.md').toLowerCase();
  const path = definition.kind === 'action' ? files.paths.find((each) => each.toLowerCase() === wanted) : undefined;
  const blocks = [...((path && files.read(path)) ?? '').matchAll(BLOCK)].map(([, flow, block]) => flow ?? block ?? '');
  const pairs = blocks.flatMap((block) => [...block.matchAll(/([\w-]+):[ \t]*["']?(read|write)\b/g)]);
  const grants = pairs.map(([, scope = '', level]) => [scope, level as Level] as const);
  return {
    path: path ?? '',
    grants: unionOf(grants.filter(([scope]) => SCOPES.includes(scope) && scope !== 'id-token')),
  };
}

const scopesOf = ({ scope }: LearnedNeed): string[] =>
  /^(conversation|tracker)$/.test(scope) ? ['issues', 'pull-requests'] : [scope];

/** Notes where the README agrees. What only the README asks for is not granted, but is never dropped silently. */
export function withReadme(needs: readonly LearnedNeed[], { path, grants }: Documented): LearnedNeed[] {
  const usual = needs.filter(({ certainty }) => certainty !== 'rare');
  const shown = unionOf(
    CONTENTS_READ,
    usual.flatMap((need) => scopesOf(need).map((scope) => [scope, need.level] as const)),
  );
  const through = [...new Set(usual.flatMap((need) => need.through))].filter(
    (way) => way !== 'checkout' && way !== 'registry',
  );
  const unshown = through.length > 0 ? [...grants].filter(([scope, level]) => !allows(shown, scope, level)) : [];
  const isAsked = (need: LearnedNeed): boolean => scopesOf(need).some((scope) => grants.get(scope) === need.level);
  const fromReadme = {
    reason: "what an action's README asks for",
    certainty: 'rare',
    through,
    unless: new Map(),
  } as const;
  return [
    ...needs.map((need) => (isAsked(need) ? { ...need, evidence: `${need.evidence}; ${path} agrees` } : need)),
    ...unshown.map(([scope, level]) => ({ ...fromReadme, scope, level, evidence: `${path}, but not the code` })),
  ];
}
