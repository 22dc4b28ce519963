// An expression for Mike Farah's yq, in which `strenv(NAME)` can stand for a string.
import { wordSet } from '../../collections.js';
import { insertion } from '../../text/splice.js';
import { DOUBLE_QUOTED, fillsString, outOfString } from './tokens.js';
import type { Dialect } from './tokens.js';

const OPERATORS = wordSet(`select del has contains and or not true false null length keys key map with with_entries
  to_entries from_entries sort unique reverse any all join upcase downcase trim as env strenv`);
/** After a dot a string is a key, which cannot be computed there. */
const BEFORE_VALUE = /^([(,[{:+|]|[|+=!]?=|\/\/|)$/;
const AFTER_VALUE = /^([),\]}:+|;]|[=!]=|\/\/|and|or|as|)$/;

export const yq: Dialect = {
  rules: [
    { kind: 'blank', pattern: /\s+/y },
    { kind: 'string', pattern: DOUBLE_QUOTED },
    { kind: 'other', pattern: /[.$][\w-]*|(?:str)?env\(\w+\)|\d+|[|+=!]?=|\/\/|[-+|,:;?(){}[\]]/y },
    { kind: 'name', pattern: /\w+/y },
  ],
  // Only newer versions read `\(...)` in a string as code.
  isPlain: (tokens) =>
    tokens.every(({ kind, text }) => (kind === 'name' ? OPERATORS.has(text) : !text.includes('\\('))),
  syntaxIn: () => '"\\',
  rewrite(site, context) {
    const { token, before, after } = site;
    if (!BEFORE_VALUE.test(before?.text ?? '') || !AFTER_VALUE.test(after?.text ?? '')) return undefined;
    const splice = outOfString(site, `strenv(${context.variableFor(site.hole)})`, ' + ');
    return { splices: fillsString(site) ? [splice] : [insertion(token.start, '('), splice, insertion(token.end, ')')] };
  },
};
