import { wordSet } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import { unwrap } from '../command-line.js';
import { evaluationsOf } from '../evaluators.js';
import { holeMark, variableMark } from '../marks.js';
import { Hazards, looksLikeCode, reevaluated } from '../refusals.js';
import { RUNNER_FILES, toWrite } from '../runner-files.js';
import { holesWithin } from '../script.js';
import type { Write } from '../script.js';
import { spreadMarks } from '../statement-flow.js';
import type { Statement } from '../statement-flow.js';
import { contentOf, nesting } from './scanner.js';
import type { Token } from './scanner.js';

const EVALUATORS = `eval exec compile system popen getoutput getstatusoutput run call check_call check_output Popen
  __import__ import_module run_path run_module getattr create_subprocess_shell create_subprocess_exec communicate
  execl execlp execv execve execvp execvpe spawn spawnl spawnlp spawnv spawnvp startfile execute executescript`;
const TAKES_ARGUMENT_LIST = wordSet('run call check_call check_output Popen');
const STORING = /^(append|extend|insert|add|update|setdefault|write|writelines|write_text)$/;
const NEVER_VARIABLES = wordSet('os sys if else elif for in while not and or with as def return self');

export interface PythonFlow {
  hazards: Hazards;
  writes: Write[];
  assigned: ReadonlySet<string>;
}

function namesIn(tokens: readonly Token[]): string[] {
  const inFields = (token: Token): string[] =>
    token.fields.flatMap(
      ({ start, end }) => token.text.slice(start - token.start, end - token.start).match(/\w+/g) ?? [],
    );
  return tokens
    .flatMap((token) => (token.kind === 'name' ? [token.text] : inFields(token)))
    .filter((name) => !NEVER_VARIABLES.has(name));
}

/** The tokens between the bracket at `open` and its partner, split at its own commas. */
function bracketed(tokens: readonly Token[], open: number): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(open + 1)) {
    depth += nesting(token);
    if (depth < 0) break;
    if (depth === 0 && token.text === ',') parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

function assignedBy(tokens: readonly Token[]): string[] {
  let depth = 0;
  return tokens.flatMap((token, at) => {
    depth += nesting(token);
    const before = tokens.slice(0, at);
    if (depth === 0 && /^[-+*/%&|^]?=$/.test(token.text))
      return namesIn(before).concat(
        before.filter(({ kind }) => kind === 'string').map((key) => `env:${contentOf(key)}`),
      );
    if (token.text === ':=') return namesIn(before.slice(-1));
    if (token.text === 'as') return namesIn(tokens.slice(at + 1, at + 2));
    if (token.text === 'in' && before.some(({ text }) => text === 'for'))
      return namesIn(before.slice(before.findLastIndex(({ text }) => text === 'for')));
    return STORING.test(token.text) && before.at(-1)?.text === '.' ? namesIn(before) : [];
  });
}

export function pythonFlow(statements: readonly Token[][], text: string, holes: readonly Span[]): PythonFlow {
  const sources = (tokens: readonly Token[]): Omit<Statement, 'assigns'> => {
    const span = { start: tokens[0]?.start ?? 0, end: tokens.at(-1)?.end ?? 0 };
    const variables = [
      ...text.slice(span.start, span.end).matchAll(/(?:environ(?:\.get)?|getenv)\s*[[(]\s*["'](\w+)/g),
    ].map((match) => match[1] ?? '');
    const marks = holesWithin(holes, span).map(holeMark).concat(variables.map(variableMark)).join('');
    return { marks, reads: [...namesIn(tokens), ...variables.map((name) => `env:${name}`)] };
  };

  const evaluators = new Set(wordSet(EVALUATORS));
  const parameters = new Map<string, string[]>();
  for (const tokens of statements) {
    const at = tokens.findIndex(({ text: word }) => word === 'def' || word === 'lambda');
    if (at >= 0)
      parameters.set(tokens[tokens[at]?.text === 'def' ? at + 1 : 0]?.text ?? '', namesIn(tokens.slice(at + 1)));
    // An evaluator that is named and not called is being given another name.
    if (tokens.some((token, next) => evaluators.has(token.text) && tokens[next + 1]?.text !== '(')) {
      for (const name of assignedBy(tokens)) evaluators.add(name);
    }
  }
  const flows = statements.map((tokens): Statement => {
    const called = tokens.flatMap(({ text: name }, at) =>
      tokens[at - 1]?.text === 'def' ? [] : (parameters.get(name) ?? []),
    );
    const returned = tokens.some(({ text: word }) => word === 'return' || word === 'yield')
      ? [...parameters.keys()]
      : [];
    return { ...sources(tokens), assigns: [...assignedBy(tokens), ...called, ...returned] };
  });
  const reaching = spreadMarks(flows);
  const reach = (tokens: readonly Token[]): string => reaching(sources(tokens));

  const hazards = new Hazards();
  const writes: Write[] = [];
  const isCall = (tokens: readonly Token[], at: number): boolean =>
    evaluators.has(tokens[at]?.text ?? '') && tokens[at + 1]?.text === '(' && tokens[at - 2]?.text !== 're';
  const mayRunFiles = statements.some((tokens) =>
    tokens.some((token, at) => isCall(tokens, at) || (token.kind === 'string' && looksLikeCode(contentOf(token)))),
  );
  let runnerFile: Write['target'] | undefined;

  for (const tokens of statements) {
    tokens.forEach((token, at) => {
      if (!isCall(tokens, at)) return;
      const [first = [], ...options] = bracketed(tokens, at + 1);
      const isList = TAKES_ARGUMENT_LIST.has(token.text) && first[0]?.text === '[' && first.at(-1)?.text === ']';
      if (!isList || options.some(([name]) => /^(shell|executable|\*)$/.test(name?.text ?? ''))) {
        const example = 'subprocess.run(["program", os.environ["NAME"]])';
        return hazards.add(reach(tokens.slice(at)), reevaluated.call(`${token.text}()`, example));
      }
      const words = bracketed(first, 0).map(
        (word) => (word[0]?.kind === 'string' ? contentOf(word[0]) : variableMark('')) + reach(word),
      );
      for (const { code, refusal } of evaluationsOf(unwrap(words).argv, reach(options.flat())).inline)
        hazards.add(code, refusal);
    });

    const source = text.slice(tokens[0]?.start, tokens.at(-1)?.end);
    const mentioned = Object.entries(RUNNER_FILES).find(([name]) => source.includes(name))?.[1];
    runnerFile = mentioned ?? (/open\(\s*["']/.test(source) ? undefined : runnerFile);
    if (!/\.write\w*\(|\bfile\s*=/.test(source)) continue;
    const name = /["']([\w-]+)(=|<<)/.exec(source)?.[1];
    if (!runnerFile) {
      if (mayRunFiles) hazards.add(reach(tokens), reevaluated.writtenScript());
    } else if (!/\b(len|int|bool)\(/.test(source)) writes.push(toWrite(runnerFile, name, reach(tokens)));
  }
  return { hazards, writes, assigned: new Set(flows.flatMap(({ assigns }) => assigns)) };
}
