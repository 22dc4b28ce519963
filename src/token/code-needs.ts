// What the code in a step needs, whatever its language, and where it hands the token on to later steps.
import { BashScript } from '../script/bash/index.js';
import { JavaScript } from '../script/javascript/index.js';
import type { Origin } from '../script/script.js';
import { likelyScript } from '../taint/code.js';
import type { Code } from '../taint/code.js';
import { expansionsIn } from '../workflow/template.js';
import { javaScriptNeeds } from './javascript-needs.js';
import { holdsToken, INLINE_SCRIPT } from './ledger.js';
import type { Ledger, Scope } from './ledger.js';
import { bashNeeds, powerShellNeeds } from './shell-needs.js';
import { expressionText, hasToken, MAYBE_TOKEN, nodeText, UNKNOWN } from './text.js';
import type { ContextText } from './text.js';
import { isMereFilter, unreadableNeeds } from './unreadable.js';

/** `client` is the credential of the API client that an action gives the code. Returns the outputs that hold the token. */
export function codeNeeds(code: Code, scope: Scope, context: ContextText, client: string, ledger: Ledger): string[] {
  const script = likelyScript(code);
  const holes = expansionsIn(code.scalar).map(({ expression }) => expressionText(expression, context));
  const holeText = (index: number): string => holes[index] ?? UNKNOWN;
  const text = nodeText(code.scalar, context);
  const { languages } = code;
  const isComputed = /^\s*\u2463+;?\s*$/.test(text);

  if (script instanceof BashScript && (script.trace.complete || !languages.includes('powershell'))) {
    bashNeeds(script, scope, ledger, holeText);
  } else if (script instanceof JavaScript && script.trace && !isComputed) {
    javaScriptNeeds(text, { ...scope, name: INLINE_SCRIPT, client, args: [], holeText }, ledger, script);
  } else if (languages.includes('powershell')) powerShellNeeds(text, scope, ledger);
  else if (languages.includes('cmd')) bashNeeds(new BashScript(text.replaceAll('\\', '/'), []), scope, ledger);
  else if (!isMereFilter(languages[0] ?? '', text)) {
    unreadableNeeds(INLINE_SCRIPT, text, holdsToken(scope) || hasToken(text + client), scope, ledger);
  }

  if (!holdsToken(scope) && !hasToken(text) && !text.includes('TOKEN')) return [];
  const originText = (origin: Origin): string | undefined => {
    if (origin.kind === 'hole') return holeText(origin.index);
    return origin.kind === 'variable' ? scope.env.get(origin.name) : undefined;
  };
  const outputs: string[] = [];
  for (const { target, name, origins } of script?.writes() ?? []) {
    if (!name) continue;
    const value = origins.map((origin) => originText(origin) ?? UNKNOWN).join('') || UNKNOWN;
    if (target === 'output' && hasToken(value)) outputs.push(name);
    // The write may be in a branch that is not taken, so a token that the variable held stays possible.
    const heldToken = hasToken(ledger.exported.get(name) ?? scope.env.get(name));
    if (target === 'env') ledger.exported.set(name, heldToken && !hasToken(value) ? MAYBE_TOKEN : value);
  }
  return outputs;
}
