import { wordSet } from '../collections.js';
import { hasWord, operandsOf, optionValues, programName, takingValues } from '../programs/arguments.js';
import { scriptIn } from '../script/step-script.js';
import { knownText, split } from '../value/text.js';
import { joined } from '../value/value.js';
import type { Value } from '../value/value.js';
import type { Step, Workflow } from '../workflow/model.js';
import { scalarAt } from '../workflow/yaml/tree.js';
import { codeOf } from './code.js';
import type { Code } from './code.js';
import type { Checkout } from './summary.js';
import { combine, literalTaint } from './taint.js';
import type { Taint } from './taint.js';

const CHANGES_FILES = wordSet('checkout switch merge reset rebase cherry-pick worktree restore pull clone');

/** Options whose value names no revision to take files from: a setting, a folder, a message or a new branch. */
const OTHER_VALUES = takingValues('-c -C -m -R -b -B --repo --depth --orphan --create');

/** Each `${{ }}` is a gap of its own, so two mentions of `pr-${{ n }}` agree only in their literal text. */
const nameKey = (name: Value): string => knownText(name, '*').replace(/^refs\/(heads|remotes)\//, '');

function commandsIn({ step, scalar, languages }: Code): readonly (readonly Value[])[] {
  const isShell = languages.some((language) => language !== 'javascript' && language !== 'python');
  // A plain git or gh command reads the same in every shell.
  const script = isShell && /\b(git|pr checkout)\b/.test(scalar.value) ? scriptIn(step, scalar, 'bash') : undefined;
  const effects = script?.activity({ hasToken: false, exhaustive: false }).effects ?? [];
  return effects.flatMap((effect) => (effect.kind === 'command' ? [effect.argv] : []));
}

/** Finds, step by step, where a job puts some revision's files on disk. A fetch alone does not. */
export class CheckoutFinder {
  /** Names under which earlier commands made a revision available: remotes, branches and `FETCH_HEAD`. */
  private readonly fetched = new Map<string, Taint>();

  inStep(step: Step, inputValue: (name: string) => Taint, textValue: (code: Code, text: Value) => Taint): Checkout[] {
    const at = scalarAt(step.node, 'with', 'ref') ?? scalarAt(step.node, 'with', 'repository');
    if (step.uses?.name === 'actions/checkout' && at) {
      const revision = combine(['ref', 'repository'].map(inputValue));
      return [{ callers: [], step, at, means: 'actions/checkout', revision }];
    }
    return codeOf(step).flatMap((code) =>
      commandsIn(code).flatMap((argv) => {
        const found = this.inCommand(argv, (text) => textValue(code, text));
        return found ? { ...found, callers: [], step, at: code.scalar } : [];
      }),
    );
  }

  /** What was fetched under this name, or from the remote that it starts with. */
  private fetchedAs(name: Value): Taint | undefined {
    const key = nameKey(name);
    return this.fetched.get(key) ?? this.fetched.get(key.split('/')[0] ?? '');
  }

  private remember(name: Value, revision: Taint): void {
    // A name that is wholly computed would match any other.
    if (knownText(name)) this.fetched.set(nameKey(name), revision);
  }

  private inCommand(
    [path = '', ...args]: readonly Value[],
    valueOf: (text: Value) => Taint,
  ): Pick<Checkout, 'means' | 'revision'> | undefined {
    const program = programName(path);
    const beforePaths = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
    const [first = '', ...operands] = operandsOf(beforePaths, OTHER_VALUES);
    const subcommand = knownText(first, '*');
    if ((program === 'gh' || program === 'hub') && subcommand === 'pr' && operands[0] === 'checkout') {
      return { means: `${program} pr checkout`, revision: literalTaint('pull/') };
    }
    if (program !== 'git') return undefined;

    const named = [...operands, ...optionValues(args, ...(subcommand === 'clone' ? ['-b', '--branch'] : ['--source']))];
    const revision = combine([valueOf(joined(named, ' ')), ...named.flatMap((name) => this.fetchedAs(name) ?? [])]);
    if (subcommand === 'remote' && operands[0] === 'add') this.remember(operands[1] ?? '', revision);
    if (subcommand === 'fetch') {
      const destinations = operands.slice(1).flatMap((refspec) => split(refspec, ':').slice(1));
      for (const name of ['FETCH_HEAD', ...destinations]) this.remember(name, revision);
    }
    const keepsFiles = subcommand === 'reset' && !hasWord(args, /^--(hard|merge|keep)$/);
    return CHANGES_FILES.has(subcommand) && !keepsFiles ? { means: `git ${subcommand}`, revision } : undefined;
  }
}

/** Checkouts matter only under the triggers that hold secrets while acting on a pull request, or for a caller that may. */
export function mayRunPrivileged({ kind, triggers }: Workflow): boolean {
  return (
    kind === 'action' ||
    triggers.some((trigger) => /^(pull_request_target|issue_comment|workflow_(run|call))$/.test(trigger))
  );
}
