// The values that the token analysis tells apart.
import { hasOrigin, originsIn } from './flow.js';
import { isKnown, valueFrom } from './value.js';
import type { Value } from './value.js';

export const TOKEN = valueFrom({ kind: 'token', certain: true });
export const MAYBE_TOKEN = valueFrom({ kind: 'token', certain: false });
export const OTHER_SECRET = valueFrom({ kind: 'other-secret' });
export const PULL_REQUEST = valueFrom({ kind: 'thread', of: 'pull-request' });
export const EVENT_ISSUE = valueFrom({ kind: 'thread', of: 'issue' });

export function hasToken(value: Value | undefined): boolean {
  return hasOrigin(value, 'token');
}

export function isSurelyToken(value: Value): boolean {
  return originsIn(value, 'token').some(({ certain }) => certain);
}

export function namesThread(value: Value | undefined, of: 'pull-request' | 'issue'): boolean {
  return originsIn(value ?? '', 'thread').some((thread) => thread.of === of);
}

/** Whether all of the text is known, apart from the content of secrets. */
export function isKnownButSecrets(value: Value): boolean {
  return (
    isKnown(value) ||
    value.parts.every(
      (part) => typeof part === 'string' || part.origin.kind === 'token' || part.origin.kind === 'other-secret',
    )
  );
}
