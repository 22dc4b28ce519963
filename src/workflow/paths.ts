import { posix } from 'node:path';

export const WORKFLOWS_FOLDER = '.github/workflows';

export function isWorkflowPath(path: string): boolean {
  return /^\.github\/workflows\/[^/]*\.ya?ml$/.test(path);
}

export function isActionPath(path: string): boolean {
  return /(^|\/)action\.ya?ml$/.test(path) && !isWorkflowPath(path);
}

/** Joins paths that a workflow names. Undefined if the result leaves the repository or enters git's own folder. */
export function joinInside(...parts: string[]): string | undefined {
  const portable = parts.map((part) => part.replaceAll('\\', '/'));
  if (portable.some((part) => /^([/~]|[A-Za-z]:)|[\0-\x1F]/.test(part))) return undefined;
  const path = posix.join('.', ...portable).replace(/\/$/, '');
  return /^\.\.(\/|$)|(^|\/)\.git(\/|$)/i.test(path) ? undefined : path;
}
