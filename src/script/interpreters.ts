// Where on its command line a shell or another interpreter finds the code to run.
import type { EmbeddedLanguage } from './bash/embedded.js';
import { operandsOf, programName, takingValues } from './command-line.js';
import { reevaluated } from './refusals.js';
import type { Refusal } from './script.js';

export interface Evaluation {
  code: string;
  refusal: Refusal;
  language?: 'bash' | 'javascript' | undefined;
  /** The arguments that the code is given as data. */
  args?: string[];
  /** Set when the command itself runs the code, with its own environment, in a language that can be rewritten. */
  embeddable?: EmbeddedLanguage | undefined;
}

export interface Evaluations {
  inline: Evaluation[];
  /** A file that the command runs. */
  file?: { path: string; language: Evaluation['language']; args: string[] };
}

interface Interpreter {
  name: RegExp;
  codeOption: RegExp;
  language?: Evaluation['language'];
  /** How code in this language reads a variable. Shells have advice of their own. */
  reference?: string;
}

export const SHELL: Interpreter = {
  name: /^(ba|da|z|k|a|fi)?sh$/,
  codeOption: /^-[a-zA-Z]*c[a-zA-Z]*$/,
  language: 'bash',
};

const INTERPRETERS: Interpreter[] = [
  SHELL,
  {
    name: /^(node|nodejs|bun|deno|tsx|ts-node|zx)$/,
    codeOption: /^(-[ep]+|--eval|--print|eval)(=|$)/,
    language: 'javascript',
    reference: 'process.env.NAME',
  },
  { name: /^(python|pypy|py)[\d.]*$/, codeOption: /^-[a-zA-Z]*?c/, reference: 'os.environ["NAME"]' },
  { name: /^perl$/, codeOption: /^-[a-zA-Z0-9]*?[eE]/, reference: '$ENV{NAME}' },
  { name: /^ruby$/, codeOption: /^-[a-zA-Z]*?e/, reference: 'ENV["NAME"]' },
  { name: /^php$/, codeOption: /^-r/, reference: 'getenv("NAME")' },
  { name: /^(pwsh|powershell)$/, codeOption: /^-c(o[a-z]*)?$/i, reference: '$env:NAME' },
  {
    name: /^(Rscript|R|julia|lua|osascript|groovy|elixir|expect|tclsh)$/,
    codeOption: /^(-[ecE]|--eval)$/,
    reference: 'read NAME from the environment',
  },
];

const INTERPRETER_VALUES = takingValues('-o -O -r -W -X -I --require --import --loader -ExecutionPolicy');
const RUNS_ITS_DATA = /\b(eval|exec\w*|system|popen|spawn\w*|subprocess|Function|iex|Invoke-Expression)\b/i;

function embeddableIn(name: string): EmbeddedLanguage | undefined {
  if (/^(ba|da)?sh$/.test(name)) return 'bash';
  if (/^node(js)?$/.test(name)) return 'javascript';
  return /^python[\d.]*$/.test(name) ? 'python' : undefined;
}

export function interpreterNamed(name: string): Interpreter | undefined {
  return INTERPRETERS.find((candidate) => candidate.name.test(name));
}

export function interpreterEvaluations(interpreter: Interpreter, argv: readonly string[], stdin: string): Evaluations {
  const [program = '', ...args] = argv;
  const { language, reference } = interpreter;
  const name = programName(program);
  const refusal = reference ? reevaluated.program(name, reference) : reevaluated.shell(name);
  /** Shell code is traced with its arguments. Other code is taken to run all of its data, or none. */
  const running = (code: string, data: string[], input = ''): Evaluations => {
    const main = { code, refusal, language, args: data, embeddable: embeddableIn(name) };
    const runsData = language !== 'bash' && RUNS_ITS_DATA.test(code);
    return { inline: runsData ? [main, { code: data.join(' ') + input, refusal }] : [main] };
  };

  for (let at = 0; at < args.length; at++) {
    const arg = args[at] ?? '';
    const option = interpreter.codeOption.exec(arg)?.[0];
    if (option) {
      const rest = option === arg ? args.slice(at + 1) : [arg.slice(option.length), ...args.slice(at + 1)];
      if (/^-\w*-?$/.test(rest[0] ?? '')) rest.shift();
      // PowerShell joins all that follows into the command, and perl and ruby take several pieces of code.
      const allCode = /^(pwsh|powershell)$/.test(name) || (language !== 'bash' && rest.includes('-e'));
      const [code = '', ...data] = allCode ? [rest.join(' ')] : rest;
      if (language !== 'bash') return running(code, data, stdin);
      const [zero = '', ...positional] = data;
      return { inline: [...running(code, positional).inline, { code: /\$\{?0/.test(code) ? zero : '', refusal }] };
    }
    if (arg === '-' || (arg === '-s' && language === 'bash')) return running(stdin, operandsOf(args.slice(at + 1)));
    if (arg === '-m') return { inline: [{ code: args[at + 1] ?? '', refusal: reevaluated.command() }] };
    if (/^-./.test(arg)) at += /^-[a-z]+o$/.test(arg) ? 1 : INTERPRETER_VALUES(arg);
    else if (arg === '/dev/stdin') return running(stdin, args.slice(at + 1));
    else if (arg !== 'run') return { inline: [], file: { path: arg, language, args: args.slice(at + 1) } };
  }
  return { inline: [{ code: stdin, refusal, language, embeddable: embeddableIn(name) }] };
}
