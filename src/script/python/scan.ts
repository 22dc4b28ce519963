// A look at a program's words that is far cheaper than parsing it.
import { uniqueBy } from '../../collections.js';
import type { Import } from '../activity.js';

/** No effect other than an import comes about without one of these. */
const COMMAND_WORDS =
  /subprocess|system|popen|spawn|startfile|exec(?!ut)|eval\b|import_module|__import__|runpy|load_module|getattr|git(?!hub)|(?<![a-z])gh|push|deploy|publish/i;
const REQUEST_WORDS = /request|http|url|github|post|put|patch|delete|write|session|client|api|repos\/|graphql/i;

const COMMENT_OR_STRING =
  /#.*|"""[^"\\]*(?:(?:\\[^]|"(?!""))[^"\\]*)*"""|'''[^'\\]*(?:(?:\\[^]|'(?!''))[^'\\]*)*'''|"[^"\\\n]*(?:\\[^][^"\\\n]*)*"?|'[^'\\\n]*(?:\\[^][^'\\\n]*)*'?|\\\n/g;
const IMPORT = /(?:\bfrom\b[ \t]*([\w.]+?)[ \t]*)?\bimport\b[ \t]*(?:\(([^()]*)\)|([^\n;]*))/g;

export function isIdle(text: string, withRequests: boolean): boolean {
  return !COMMAND_WORDS.test(text) && !(withRequests && REQUEST_WORDS.test(text));
}

export function importsIn(text: string): Import[] {
  const statements = text.replace(COMMENT_OR_STRING, ' ').matchAll(IMPORT);
  const imports = [...statements].flatMap(([, from, bracketed, listed]) =>
    (bracketed ?? listed ?? '').split(',').flatMap((item) => {
      const name = /[^\s]+/.exec(item)?.[0];
      if (name === undefined) return [];
      return from === undefined || name === '*' ? { specifier: from ?? name } : { specifier: from, member: name };
    }),
  );
  return uniqueBy(imports, (each) => Object.values(each).join(' ')).map((each) => ({ kind: 'import', ...each }));
}
