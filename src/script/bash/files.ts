import { wordMatches } from '../../programs/arguments.js';
import { hasOrigin, influenceOf } from '../../value/flow.js';
import { headOf, lastName } from '../../value/text.js';
import { concat, isKnown, joined, keyOf, valueFrom } from '../../value/value.js';
import type { Value } from '../../value/value.js';

/** Files are told apart by their last name alone, since the script may change directory. */
export function fileName(path: Value): Value {
  return headOf(path).startsWith('/dev/fd/') ? path : lastName(path);
}

/** Stands for what an earlier step, or a function's caller, may have left in a file. */
export function foundIn(path: Value): Value {
  const name = fileName(path);
  return isKnown(name) ? influenceOf(valueFrom({ kind: 'file', name })) : '';
}

/** The same for the file that a filter such as `jq` is given last, if the filter prints text of its own finding. */
export function foundByFilter(argv: readonly Value[], printed: Value): Value {
  const isFilter = argv.length > 1 && wordMatches(argv[0], /^(jq|yq|head|tail|grep|sed|awk|cut|sort)$/);
  return isFilter && hasOrigin(printed, 'unknown') ? foundIn(argv.at(-1) ?? '') : '';
}

/** What a script has written to files. */
export class WrittenFiles {
  private readonly files = new Map<string, { name: Value; pieces: Value[] }>();

  append(path: Value, text: Value): void {
    if (text === '' || path === '/dev/null' || path === '/dev/stderr') return;
    const name = fileName(path);
    const known = this.files.get(keyOf(name));
    if (known) known.pieces.push(text);
    else this.files.set(keyOf(name), { name, pieces: [text] });
  }

  read(path: Value): Value {
    const file = this.files.size > 0 ? this.files.get(keyOf(fileName(path))) : undefined;
    if (!file) return '';
    file.pieces = [joined(file.pieces)];
    return concat(...file.pieces);
  }

  /** The name of the pipe that `<(...)` stands for. */
  pipeHolding(identity: number, text: Value): string {
    const name = `/dev/fd/${identity}`;
    this.files.set(keyOf(name), { name, pieces: [text] });
    return name;
  }

  all(): { name: Value; content: Value }[] {
    return [...this.files.values()].map(({ name, pieces }) => ({ name, content: joined(pieces) }));
  }
}
