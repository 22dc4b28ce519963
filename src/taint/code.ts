// Where a step holds text that is run as code.
import { getOrCreate, lookUp } from '../collections.js';
import { scriptIn } from '../script/read.js';
import { MENTIONS_RUNNER_FILES } from '../script/runner-files.js';
import type { Script } from '../script/script.js';
import type { Step } from '../workflow/model.js';
import { defaultLanguages, languagesOfShell, runLanguages } from '../workflow/shell.js';
import type { Language } from '../workflow/shell.js';
import { scalarAt } from '../workflow/yaml/tree.js';
import type { Scalar } from '../workflow/yaml/tree.js';
import table from './code-inputs.json';

interface CodeInputs {
  /** Input name to language. `shell` is the runner's default. */
  inputs: Record<string, string>;
  /** The input that names another shell. */
  shellInput?: string;
  /** The action runs the text once, as it is, with the step's environment. Only then can a variable replace a value. */
  stepEnv?: boolean;
  advice?: string;
}

export interface Code {
  step: Step;
  scalar: Scalar;
  /** `run`, or the name of an action's input. */
  key: string;
  /** More than one where it depends on the runner. */
  languages: Language[];
  seesStepEnv: boolean;
  advice?: string | undefined;
}

const CODE_INPUTS: Record<string, CodeInputs> = table;
const found = new WeakMap<Step, Code[]>();

function findCode(step: Step): Code[] {
  const run: Code[] = step.run
    ? [{ step, scalar: step.run, key: 'run', languages: runLanguages(step), seesStepEnv: true }]
    : [];
  const action = step.uses && lookUp(CODE_INPUTS, step.uses.name);
  if (!action) return run;
  const shell = action.shellInput ? scalarAt(step.node, 'with', action.shellInput) : undefined;
  const inputs = Object.entries(action.inputs).flatMap(([key, language]): Code[] => {
    const scalar = scalarAt(step.node, 'with', key);
    if (!scalar) return [];
    const languages = shell
      ? languagesOfShell(step.job, shell)
      : language === 'shell'
        ? defaultLanguages(step)
        : [language as Language];
    return [{ step, scalar, key, languages, seesStepEnv: action.stepEnv === true, advice: action.advice }];
  });
  return [...run, ...inputs];
}

export function codeOf(step: Step): Code[] {
  return getOrCreate(found, step, () => findCode(step));
}

/** The script in its likeliest language. Good for following data, but not for choosing a fix. */
export function likelyScript({ step, scalar, languages }: Code): Script | undefined {
  const looksLikePowerShell = languages.includes('powershell') && /\$env:/i.test(scalar.value);
  const language = looksLikePowerShell ? 'powershell' : languages.includes('bash') ? 'bash' : languages[0];
  return scriptIn(step, scalar, language ?? 'other');
}

/** False where the text alone shows that nothing it writes can be read, which spares parsing it. */
export function mayTellLaterSteps({ step, scalar, key }: Code): boolean {
  if (key === 'run' && !MENTIONS_RUNNER_FILES.test(scalar.value)) return false;
  return (
    scalarAt(step.node, 'id') !== undefined || /GITHUB_(ENV|PATH)|set-env|exportVariable|addPath/i.test(scalar.value)
  );
}
