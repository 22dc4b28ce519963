import { wordSet } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import { programName } from '../command-line.js';
import { holeMark, variableMark } from '../marks.js';
import { Hazards, looksLikeCode, reevaluated } from '../refusals.js';
import { RUNNER_FILES, toWrite } from '../runner-files.js';
import { holesWithin } from '../script.js';
import type { Write } from '../script.js';
import { spreadMarks } from '../statement-flow.js';
import type { Statement } from '../statement-flow.js';
import type { Token } from './scanner.js';

const EVALUATORS = wordSet(`iex invoke-expression icm invoke-command start-process saps start start-job add-type
  import-module cmd pwsh powershell bash sh wsl ssh xargs awk sed jq yq make sqlcmd invoke-sqlcmd`);
/** These are batch files on Windows, so cmd reads their arguments again. */
const BATCH_FILE = /^(az|gcloud|mvnw?|gradlew?|npm|npx|pnpm|yarn|.*\.(bat|cmd))$/;
const INTERPRETER = /^(node|python[\d.]*|py|perl|ruby|php)$/i;
const EVALUATING_MEMBER = /scriptblock\]|invokecommand|expandstring|addscript|process\]::start/i;
const FILE_WRITER = /^(>>?|out-file|set-content|add-content|tee-object|new-item|.*::(write|append)all\w+)$/i;
const VARIABLE = /\$\{?((?:env:)?\w+)/gi;

export interface PowerShellFlow {
  hazards: Hazards;
  writes: Write[];
  /** In lower case, with `env:` where it applies. */
  assigned: ReadonlySet<string>;
  /** The commands that the script names, each with its arguments. */
  commands: Token[][];
}

export function unquoted({ kind, text }: Token): string {
  return kind === 'single' || kind === 'double' ? text.slice(1, -1) : text;
}

function variablesIn(tokens: readonly Token[]): string[] {
  return tokens
    .filter(({ kind }) => !kind.startsWith('single'))
    .flatMap(({ text }) =>
      [...text.replace(/\$(script|global|using):/gi, '$').matchAll(VARIABLE)].map((match) => match[1] ?? ''),
    );
}

/** Whether a token begins a command, or an expression in a command's place. */
export function startsCommand(tokens: readonly Token[], at: number): boolean {
  const before = tokens[at - 1];
  if (before?.text === '=') return /^[$[+]/.test(tokens[at - 2]?.text ?? '') || tokens[at - 3]?.text === '{';
  return !before || /^([|({&.]|return)$/.test(before.text);
}

function commandsIn(tokens: readonly Token[]): Token[][] {
  const commands: Token[][] = [];
  tokens.forEach((token, at) => {
    if (token.kind === 'symbol' && token.text !== '=') return;
    if (startsCommand(tokens, at)) commands.push([token]);
    else commands.at(-1)?.push(token);
  });
  return commands;
}

function runsItsArguments(name: string, args: readonly Token[]): boolean {
  const hasOption = (option: RegExp): boolean => args.some(({ text }) => option.test(text));
  if (INTERPRETER.test(name)) return args.length === 0 || hasOption(/^(-[cerp]?|--eval|--print)$/);
  return EVALUATORS.has(name) || BATCH_FILE.test(name);
}

/** The variables that a statement stores something in, in lower case, those that PowerShell sets by itself included. */
function assignedBy(tokens: readonly Token[]): string[] {
  const targetsEnd = /^[$[]/.test(tokens[0]?.text ?? '') ? tokens.findIndex(({ text }) => text === '=') : 0;
  const stored = tokens.filter(
    ({ text }, at) =>
      at < targetsEnd || /^(\+|=|in)$/i.test(tokens[at + 1]?.text ?? '') || /\.(add|append)\w*$|\+$/i.test(text),
  );
  const automatic = tokens.flatMap(({ text }) => {
    if (/^switch$/i.test(text)) return ['_', 'psitem', 'matches'];
    return /^-[ci]?(not)?match$/i.test(text) ? ['matches'] : [];
  });
  return [...variablesIn(stored).map((name) => name.toLowerCase()), ...automatic];
}

export function powerShellFlow(statements: readonly Token[][], text: string, holes: readonly Span[]): PowerShellFlow {
  const sources = (tokens: readonly Token[]): Omit<Statement, 'assigns'> => {
    const variables = variablesIn(tokens);
    const environment = variables.filter((name) => /^env:/i.test(name)).map((name) => variableMark(name.slice(4)));
    const marks = tokens
      .flatMap((token) => holesWithin(holes, token).map(holeMark))
      .concat(environment)
      .join('');
    return { marks, reads: variables.map((name) => name.toLowerCase()) };
  };
  const flows = statements.map((tokens): Statement => ({ ...sources(tokens), assigns: assignedBy(tokens) }));
  const reaching = spreadMarks(flows);

  const commands = statements.flatMap(commandsIn);
  const evaluatorIn = (tokens: readonly Token[]): string | undefined => {
    for (const [first, ...args] of commandsIn(tokens)) {
      const name = programName(first ? unquoted(first) : '');
      if (runsItsArguments(name.toLowerCase(), args)) return name;
    }
    const nested = tokens
      .flatMap((token) => token.subexpressions.map(({ start, end }) => text.slice(start, end)))
      .join(' ');
    return (
      tokens.find((token) => token.kind === 'word' && EVALUATING_MEMBER.test(token.text))?.text ??
      /iex|invoke-expression/i.exec(nested)?.[0]
    );
  };
  const evaluatesAnything = statements.some(evaluatorIn);
  // Arguments to the script's own functions are not followed, so any of them may reach its evaluators.
  const followsAll =
    !/\b(function|filter|set-variable|set-alias|new-alias|sal|outvariable)\b/i.test(text) ||
    !(evaluatesAnything || /iex|invoke-expression|&\s*\$/i.test(text));

  const mayRunFiles = evaluatesAnything || statements.flat().some((token) => looksLikeCode(unquoted(token)));

  const hazards = new Hazards();
  const writes: Write[] = [];
  for (const tokens of statements) {
    let reached: string | undefined;
    const reach = (): string => (reached ??= reaching(sources(tokens)));
    const evaluator = evaluatorIn(tokens);
    if (evaluator) hazards.add(reach(), reevaluated.call(evaluator, '& program "$env:NAME"'));
    if (!followsAll) hazards.add(sources(tokens).marks, reevaluated.unknownCommand());
    tokens.forEach((token, at) => {
      const invoked = /^[&.]$/.test(token.text) && tokens[at - 1]?.text !== '&' && !tokens[at - 1]?.text.endsWith('>');
      const target = tokens[at + 1];
      if (invoked && target && target.text !== '&') {
        hazards.add(
          target.text === '(' || /^\$\w+$/.test(target.text) ? reach() : reaching(sources([target])),
          reevaluated.command(),
        );
      }
    });

    if (!tokens.some((token) => FILE_WRITER.test(token.text))) continue;
    const source = text.slice(tokens[0]?.start, tokens.at(-1)?.end);
    const target = Object.entries(RUNNER_FILES).find(([name]) => source.toUpperCase().includes(`ENV:${name}`))?.[1];
    if (target) writes.push(toWrite(target, /["'\s]([\w-]+)(=|<<)/.exec(source)?.[1], reach()));
    else if (mayRunFiles) {
      hazards.add(reach(), reevaluated.writtenScript());
    }
  }
  return { hazards, writes, assigned: new Set(flows.flatMap(({ assigns }) => assigns)), commands };
}
