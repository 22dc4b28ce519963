import { BashScript } from '../script/bash/index.js';
import { operandsOf, programName, takingValues } from '../script/command-line.js';
import type { Step } from '../workflow/model.js';
import { scalarAt } from '../workflow/yaml/tree.js';
import { codeOf, likelyScript } from './code.js';
import type { Code } from './code.js';
import type { Checkout } from './summary.js';
import { combine } from './value.js';
import type { Value } from './value.js';

const CHANGES_FILES = /^(checkout|switch|merge|reset|rebase|cherry-pick|worktree|restore|pull|clone)$/;

/** Finds, step by step, where a job puts some revision's files on disk. A fetch alone does not. */
export class CheckoutFinder {
  /** Names under which earlier commands made a revision available: remotes, branches and `FETCH_HEAD`. */
  private readonly fetched = new Map<string, Value>();

  inStep(step: Step, inputValue: (name: string) => Value, textValue: (code: Code, text: string) => Value): Checkout[] {
    const at = scalarAt(step.node, 'with', 'ref') ?? scalarAt(step.node, 'with', 'repository');
    if (step.uses?.name === 'actions/checkout' && at) {
      return [
        { caller: step, at, means: 'actions/checkout', revision: combine(['ref', 'repository'].map(inputValue)) },
      ];
    }
    return codeOf(step).flatMap((code) => {
      const script = /\b(git|pr checkout)\b/.test(code.scalar.value) ? likelyScript(code) : undefined;
      const invocations = script instanceof BashScript ? script.trace.invocations : [];
      return invocations.flatMap(({ argv }) => this.inCommand(code, argv, (text) => textValue(code, text)));
    });
  }

  private inCommand({ step, scalar }: Code, argv: readonly string[], valueOf: (text: string) => Value): Checkout[] {
    const program = programName(argv[0] ?? '');
    const [subcommand = '', ...operands] = operandsOf(argv.slice(1), takingValues('-c -C -m -R --repo --depth'));
    const found = (means: string, revision: Value): Checkout[] => [
      { caller: step, at: scalar, highlight: means, means, revision },
    ];
    if (/^(gh|hub)$/.test(program) && subcommand === 'pr' && operands[0] === 'checkout') {
      return found(`${program} pr checkout`, valueOf('pull/'));
    }
    if (program !== 'git') return [];

    const earlier = operands.flatMap(
      (operand) => this.fetched.get(operand) ?? this.fetched.get(operand.split('/')[0] ?? '') ?? [],
    );
    const revision = combine([valueOf(operands.join(' ')), ...earlier]);
    if (subcommand === 'remote' && operands[0] === 'add') this.fetched.set(operands[1] ?? '', revision);
    if (subcommand === 'fetch') {
      const names = operands
        .flatMap((operand) => operand.split(':').slice(1))
        .map((name) => name.replace(/^refs\/(heads|remotes)\//, ''));
      for (const name of ['FETCH_HEAD', ...names]) this.fetched.set(name, revision);
    }
    return CHANGES_FILES.test(subcommand) ? found(`git ${subcommand}`, revision) : [];
  }
}
