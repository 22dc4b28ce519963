/** A name that JavaScript or Python uses without defining it, with the members read from it. */
export interface Reference {
  kind: 'reference';
  /** `result` is what some unknown call gave. */
  from: 'global' | 'module' | 'result';
  /** Empty where the name tells nothing. */
  root: string;
  /** `*` stands for any members. */
  members: readonly string[];
}

/** The origins that the workflow around a script can say more about. */
export type Source =
  /** A `${{ }}` in the script. */
  | { kind: 'hole'; index: number }
  /** A variable that the code finds set when it starts. */
  | { kind: 'variable'; name: string }
  /** A field of the event payload, such as `['issue', 'title']`. `['*']` is any field. */
  | { kind: 'event'; path: readonly string[] }
  /** Any of the script's holes, variables and arguments. A value that has too many of them widens to this. */
  | { kind: 'anything' }
  /** `identity` tells one unknown value from another. */
  | { kind: 'unknown'; identity: number };

/** What fills a part of a value that only a run can tell. */
export type Origin =
  | Source
  | Reference
  /** An argument of the script or function, counting from 1. With `andRest`, also those after it. */
  | { kind: 'argument'; position: number; andRest: boolean }
  | { kind: 'standard-input' }
  /** What the code finds in a file with this last name. */
  | { kind: 'file'; name: string }
  /** JSON like this part of the event payload. Most scripts only take a harmless field from it. */
  | { kind: 'document'; part: string }
  /** Varying text that can do no harm: a number, a hash, filtered text. */
  | { kind: 'harmless' }
  /** JSON's quotes, or backslashes, which whatever the value is pasted into is meant to take off. */
  | { kind: 'escape'; character: '"' | '\\' }
  /** `GITHUB_TOKEN`. It is not `certain` in `secrets.BOT || github.token`. */
  | { kind: 'token'; certain: boolean }
  | { kind: 'other-secret' }
  /** The number or URL of what the event is about. In a comment event, the issue may be a pull request. */
  | { kind: 'thread'; of: 'pull-request' | 'issue' }
  /** The end of one word of a list, or of one of several alternatives. */
  | { kind: 'word-break' }
  | { kind: 'or' };

/** Equal for origins that mean the same. */
export function keyOfOrigin(origin: Origin): string {
  switch (origin.kind) {
    case 'hole':
      return `hole ${origin.index}`;
    case 'variable':
      return `variable ${origin.name}`;
    case 'unknown':
      return `unknown ${origin.identity}`;
    case 'reference':
      return `${origin.from} ${origin.root} ${origin.members.join('.')}`;
    default:
      return Object.values(origin).join(' ');
  }
}
