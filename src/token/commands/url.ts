import { cut, dropHead, headOf } from '../../value/text.js';
import { concat } from '../../value/value.js';
import type { Value } from '../../value/value.js';

export interface UrlParts {
  scheme: string | undefined;
  user: Value | undefined;
  /** With its port, if it has one. */
  host: Value;
  /** From its first slash. */
  path: Value;
}

export function partsOfUrl(url: Value): UrlParts {
  const [prefix = '', scheme] = /^(\w+):\/\//.exec(headOf(url)) ?? [];
  const rest = dropHead(url, prefix.length);
  const [authority = rest, slash = '', path = ''] = cut(rest, /\//) ?? [];
  const [user, , host = authority] = cut(authority, /@/) ?? [];
  return { scheme, user, host, path: concat(slash, path) };
}
