// Code in a language that wf-hook does not parse. Its text can still show that it may push, or that it is a mere filter.
import { wordSet } from '../collections.js';
import type { Ledger, Scope } from './ledger.js';
import { guessFromName } from './need.js';
import { hasToken, isKnown } from './text.js';

const PUSH_SIGNS = [
  // A command line, or a list of its words that may run over several lines.
  /\bgit\b.{0,40}\bpush\b|\bgit['"],[^)\]]{0,80}['"]push\b/,
  // A git library.
  /\b(git|repo|origin|remote\w*)(\([^()]*\))?\.push(Tags)?\(/i,
  /\bgh-deploy\b|\bghp.import\b|\bgh-?pages\.publish\b|\bdeploy_to_branch\b/i,
];

const PLAIN_PYTHON_MODULES =
  wordSet(`argparse base64 collections csv datetime fnmatch functools glob hashlib io itertools
  json math os pathlib platform random re shutil string sys textwrap time tomllib typing uuid xml yaml`);
const REACHES_OUT = /token|system|popen|spawn|exec|eval|__import__/i;
/** Perl and Ruby: the environment, other programs and libraries. */
const FILTER_REACHES_OUT = /\bENV\b|`|\bqx\b|%x|\b(open|use|require|load|do)\b/;

function seemsToPush(text: string): boolean {
  return PUSH_SIGNS.some((sign) => sign.test(text));
}

function importsOf(python: string): string[] {
  const statements = python.matchAll(/\bfrom\s+([\w.]+)\s+import\b|\bimport\s+([\w., ]+)/g);
  return [...statements].flatMap(([, from, listed = '']) =>
    (from ?? listed).split(',').map((module) => module.trim().split(/[. ]/)[0] ?? ''),
  );
}

/** Whether inline code only reshapes text, so that a token in its environment is of no use to it. */
export function isMereFilter(interpreter: string, code: string): boolean {
  if (code.trim() === '' || !isKnown(code.trim().charAt(0)) || hasToken(code) || REACHES_OUT.test(code)) return false;
  if (interpreter.startsWith('python')) return importsOf(code).every((module) => PLAIN_PYTHON_MODULES.has(module));
  return /^(perl|ruby)$/.test(interpreter) && !FILTER_REACHES_OUT.test(code);
}

/** Leaves the job unresolved if the text seems to push with the job's token, and says whether it did. */
export function suspectPush(
  name: string,
  text: string,
  { directory }: Pick<Scope, 'directory'>,
  ledger: Ledger,
): boolean {
  if (!hasToken(ledger.gitCredential(directory)) || !seemsToPush(text)) return false;
  if (!ledger.applyTaught(name)) {
    ledger.unresolved(`${name} seems to push with git, but wf-hook cannot analyse it`, guessFromName('push'), name);
  }
  return true;
}

export function unreadableNeeds(name: string, text: string, handed: boolean, scope: Scope, ledger: Ledger): void {
  if (!suspectPush(name, text, scope, ledger)) ledger.opaque(name, handed);
}
