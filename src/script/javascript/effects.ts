// What a traced program's calls amount to: processes started, code evaluated, text handed to later steps.
import { unwrap } from '../command-line.js';
import { evaluationsOf } from '../evaluators.js';
import { eventMark, HARMLESS, referencesIn, replaceReferences, variableMark } from '../marks.js';
import { CODE_VARIABLES, Hazards, looksLikeCode, onlyReadsFiles, reevaluated } from '../refusals.js';
import { parseRunnerFile, RUNNER_FILES, toWrite } from '../runner-files.js';
import type { Write } from '../script.js';
import { ANONYMOUS } from './trace.js';
import type { Call, JavaScriptTrace } from './trace.js';

const PROCESS_CALL = /(^|\.)(exec|execSync|execFile|execFileSync|spawn|spawnSync|fork|getExecOutput|execa\w*|\$)$/;
const EVALUATOR =
  /(^|\.)(eval|(Async)?(Generator)?Function|constructor|runIn\w+Context|compileFunction|Script|Worker)(\.(call|apply))?$/;
const FILE_WRITE = /^(write|append)File(Sync)?$/;

const runsCode = (path: string): boolean => PROCESS_CALL.test(path) || EVALUATOR.test(path);

/** Turns references to the environment and the event into the marks that other languages use. */
export function resolveReferences(value: string): string {
  return replaceReferences(value, (path) => {
    const [root, second, ...rest] = path.split('.');
    if (root === 'process' && second === 'env' && rest[0]) return variableMark(rest[0]);
    return root === 'context' && second === 'payload' ? eventMark(rest) : HARMLESS;
  });
}

export function isProcessCall({ callees, method }: Call): boolean {
  // A bare `x.exec()` on something that is not a module is a regular expression's.
  return (
    callees.some((path) => PROCESS_CALL.test(path) && path !== `${ANONYMOUS}.exec`) ||
    (method !== 'exec' && PROCESS_CALL.test(method))
  );
}

/** The words of a process call that passes its arguments as a list and starts no shell. */
export function argumentList(call: Call): string[] | undefined {
  const [program, list, ...options] = call.args;
  const mayStartShell = options.some(({ properties }) => !properties || properties.has('shell'));
  // The functions of @actions/exec have no option for a shell.
  const isToolkit = call.callees.some((path) => /^(require:@actions\/)?exec\.(exec|getExecOutput)$/.test(path));
  if (!program || !list?.elements || (mayStartShell && !isToolkit)) return undefined;
  return [...program.value.split(' '), ...list.elements].map(resolveReferences);
}

export function hazardsOf({ calls, assigned }: JavaScriptTrace): Hazards {
  const hazards = new Hazards();
  for (const [path, value] of assigned) {
    const isCode = path.startsWith('process.env.') && CODE_VARIABLES.test(path.slice('process.env.'.length));
    if (isCode) hazards.add(resolveReferences(value), reevaluated.variableName());
  }
  const required = calls.filter(({ method }) => method === 'require').map(({ args }) => args[0]?.value ?? '');
  const runsAnything = calls.some((call) =>
    isProcessCall(call)
      ? !onlyReadsFiles(call.args[0]?.value ?? '')
      : call.callees.some((path) => EVALUATOR.test(path)),
  );
  for (const call of calls) {
    const { callees, method, args } = call;
    const values = args.map(({ value }) => resolveReferences(value));
    const [first = '', second = ''] = values;
    hazards.add(call.computedMethod, reevaluated.command());
    const callback = /^(forEach|map|flatMap|then)$/.test(method)
      ? referencesIn(args[0]?.value ?? '').find(runsCode)
      : undefined;
    if (callback)
      hazards.add(
        resolveReferences(call.receiver),
        reevaluated.call(callback.replace(/^.*\./, ''), 'JSON.parse(process.env.NAME)'),
      );
    if (isProcessCall(call)) {
      const words = argumentList(call);
      const refusal = reevaluated.call(method, "exec.exec('program', ['argument', process.env.NAME])");
      hazards.add(words ? first : values.join(''), refusal);
      const stdin = values.slice(2).join('');
      for (const each of words ? evaluationsOf(unwrap(words).argv, stdin).inline : [])
        hazards.add(each.code, each.refusal);
    } else if ([method, ...callees].some((path) => EVALUATOR.test(path)) || /^(require|`)$/.test(method)) {
      hazards.add(
        values.join(''),
        reevaluated.call(method === '`' ? 'a template tag' : method, 'JSON.parse(process.env.NAME)'),
      );
    } else if (method === 'graphql') {
      hazards.add(first, reevaluated.call('a GraphQL query', 'github.graphql(query, { value: process.env.NAME })'));
    } else if (FILE_WRITE.test(method) && !runnerFileOf(call)) {
      const isRequired = required.some((path) => path.endsWith(first));
      if (runsAnything || isRequired || looksLikeCode(first)) hazards.add(second, reevaluated.writtenScript());
    }
  }
  return hazards;
}

function runnerFileOf({ args }: Call): Write['target'] | undefined {
  const [path] = referencesIn(args[0]?.value ?? '');
  return Object.entries(RUNNER_FILES).find(([name]) => path === `process.env.${name}`)?.[1];
}

export function writesOf({ calls, returned }: JavaScriptTrace): Write[] {
  const writes = calls.flatMap((call) => {
    const [first = '', second = ''] = call.args.map(({ value }) => resolveReferences(value));
    if (call.method === 'setOutput') return toWrite('output', first, second);
    if (call.method === 'exportVariable') return toWrite('env', first, second);
    if (call.method === 'addPath') return toWrite('path', undefined, first);
    const target = FILE_WRITE.test(call.method) ? runnerFileOf(call) : undefined;
    return target ? parseRunnerFile(target, second) : [];
  });
  return returned ? [...writes, toWrite('output', 'result', resolveReferences(returned))] : writes;
}
