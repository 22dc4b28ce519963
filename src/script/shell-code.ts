import { programNamed } from '../programs/catalogue.js';
import { headOf } from '../value/text.js';
import { joined, OR } from '../value/value.js';
import type { Value } from '../value/value.js';
import { alternativesIn } from '../value/widen.js';

function startsCommand(code: Value): boolean {
  const name = /^[\w-]+(?= )/.exec(headOf(code))?.[0];
  const { evaluates, launcher, token } = programNamed(name ?? '');
  return Boolean(evaluates ?? launcher ?? token);
}

/** Shell code that is one of several commands, as where a helper's parameter holds them, becomes all of them. */
export function withCommandsOnOwnLines(code: Value): Value {
  const pieces = alternativesIn(code).flatMap((each, at) =>
    at === 0 ? [each] : [startsCommand(each) ? '\n' : OR, each],
  );
  return joined(pieces);
}
