import { unwrap } from '../../programs/launching.js';
import type { Span } from '../../text/splice.js';
import { headOf, replaceMatches, startsWithGap } from '../../value/text.js';
import { joined, UNKNOWN, variableValue } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { invocationOf } from '../activity.js';
import type { Activity } from '../activity.js';
import { valueOfSpan } from '../mask.js';
import { commandsIn } from './flow.js';
import type { Token } from './scanner.js';

const KEYWORD = /^(if|elseif|else|foreach|for|while|do|try|catch|finally|function|switch|param|throw|in)$/i;
const VARIABLE = /\$(?:\{(env:)?(\w+)\}|(env:)?(\w+))/gi;

export function activityOf(statements: readonly Token[][], text: string, holes: readonly Span[]): Activity {
  const written = (token: Token): Value => {
    const quote = token.kind === 'single' || token.kind === 'double' ? 1 : 0;
    return valueOfSpan(text, holes, { start: token.start + quote, end: token.end - quote });
  };
  const expanded = (token: Token): Value =>
    replaceMatches(written(token), VARIABLE, ([, braced, inner, bare, name]) =>
      (braced ?? bare) ? variableValue(inner ?? name ?? '') : UNKNOWN,
    );
  const isCommand = ([first, next]: Token[]): boolean => {
    if (first?.kind !== 'word' || KEYWORD.test(first.text) || next?.text === '=') return false;
    return /^[a-z.]/i.test(headOf(written(first))) || startsWithGap(written(first));
  };

  const commands = statements.flatMap(commandsIn);
  // What stands in a command's place includes all that is assigned, which may be passed on through any variable.
  const kept = joined(commands.flatMap(([first]) => (first ? [expanded(first)] : [])));
  const invocations = commands.filter(isCommand).map((tokens) => invocationOf(unwrap(tokens.map(expanded)).argv));
  return { coverage: 'whole', effects: [{ kind: 'keeps', value: kept }, ...invocations] };
}
