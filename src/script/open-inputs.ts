// Reads a script so that its arguments, its standard input and the files that it uses show in its values.
// Only the shell's reader knows those by itself. In other languages a hole is put where the script asks for one.
import type { Language } from '../programs/program.js';
import type { Span } from '../text/splice.js';
import { lastName } from '../value/text.js';
import { ANYTHING, holeValue, valueFrom } from '../value/value.js';
import type { Value } from '../value/value.js';
import { BashScript } from './bash/index.js';
import { readScript } from './languages.js';
import { holesWithin } from './mask.js';
import { OPEN_ARGUMENTS } from './positional.js';
import type { Script } from './script.js';

interface Spellings {
  arguments: RegExp;
  stdin: RegExp;
  /** In these two, the first group that matches is the path. */
  reads: RegExp;
  writes: RegExp;
}

const SPELLINGS: Partial<Record<Language, Spellings>> = {
  javascript: {
    arguments: /\bprocess\.argv\b|(?<![\w.])(?:\w+\.)?parseArgs(?=\()/g,
    stdin: /\bprocess\.stdin\b|(?:require\([^()]*\)\.|\b\w+\.|\b)readFileSync\((?:0|.\/dev\/stdin)[^()]*\)/g,
    reads: /(?:require\([^()]*\)\.|\b\w+\.|\b)readFileSync\(\s*["'`]([\w./-]+)["'`][^()]*\)/g,
    writes: /\b(?:write|append)File(?:Sync)?\(\s*["'`]([^"'`\n]+)/g,
  },
  python: {
    arguments: /\bsys\.argv\b|\bparse_(?:known_)?args\b/g,
    stdin: /\bsys\.stdin\b|\binput\(\)/g,
    reads:
      /\bopen\(\s*["']([\w./-]+)["'](?:\s*,\s*["']r\w?["'])?(?:\s*,\s*encoding=[^()]*)?\)|\bPath\(["']([\w./-]+)["']\)\.read_text\(\)/g,
    writes: /\bopen\(\s*f?["']([^"'\n]+)["']\s*,\s*(?:mode=)?["'][wax]|\bPath\(["']([^"'\n]+)["']\)\.write_/g,
  },
  powershell: {
    arguments: /\$args\b/gi,
    stdin: /\$input\b/gi,
    reads: /\bGet-Content +(?:-(?:Raw|Path) +)*["']?([\w./][\w./-]*)["']?/gi,
    writes: /(?:\b(?:Out-File|(?:Set|Add)-Content) +(?:-(?:File)?Path +)?|>>? *)["']?([\w./][\w./-]*)/gi,
  },
};

const STDIN = valueFrom({ kind: 'standard-input' });
const [ARGUMENTS = ''] = OPEN_ARGUMENTS;

export interface OpenScript {
  script: Script;
  /** What each of its holes stands for. Undefined where they are just those that it was given. */
  fillings?: Value[];
  filesWritten: { name: Value; content: Value }[];
}

const fileIn = (match: RegExpExecArray): string => lastName(match.slice(1).find(Boolean) ?? '') as string;

/** Where a PowerShell script uses the parameters that it declares. */
function parameterUses(text: string): RegExpExecArray[] {
  const declaration = /^\s*param\s*\(((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)\)/im.exec(text);
  if (!declaration) return [];
  const names = new Set(declaration[1]?.toLowerCase().match(/\$\w+/g));
  const end = declaration.index + declaration[0].length;
  return [...text.matchAll(/\$\w+(?!\w|\s*=[^=])/g)].filter(
    (use) => use.index >= end && names.has(use[0].toLowerCase()),
  );
}

/** `plain` reads the script with `holes` alone. Undefined for a language that wf-hook cannot read. */
export function withOpenInputs(
  language: Language,
  text: string,
  holes: readonly Span[],
  plain: () => Script | undefined,
): OpenScript | undefined {
  const spellings = SPELLINGS[language];
  if (!spellings) {
    const script = plain();
    return script && { script, filesWritten: script.filesWritten?.() ?? [] };
  }
  const at = ({ 0: match, index }: RegExpExecArray, value: Value): Span & { value: Value } => ({
    start: index,
    end: index + match.length,
    value,
  });
  const parameters = language === 'powershell' ? parameterUses(text) : [];
  const inputs = [
    ...[...text.matchAll(spellings.arguments), ...parameters].map((match) => at(match, ARGUMENTS)),
    ...[...text.matchAll(spellings.stdin)].map((match) => at(match, STDIN)),
    ...[...text.matchAll(spellings.reads)].map((match) => at(match, valueFrom({ kind: 'file', name: fileIn(match) }))),
  ].filter((input) => holesWithin(holes, input).length === 0);
  const all = [...holes.map(({ start, end }, index) => ({ start, end, value: holeValue(index) })), ...inputs]
    .sort((a, b) => a.start - b.start)
    .filter(({ start }, index, sorted) => start >= (sorted[index - 1]?.end ?? 0));
  // What goes into a file is not followed, so any input may.
  const filesWritten = [...text.matchAll(spellings.writes)].map((match) => ({
    name: fileIn(match),
    content: ANYTHING,
  }));
  const script = inputs.length > 0 ? readScript(language, text, all) : plain();
  return script && { script, filesWritten, ...(inputs.length > 0 && { fillings: all.map(({ value }) => value) }) };
}

/** A shell script that is given input. It is read apart from one that is not, since any of its commands may take that. */
export function shellScriptWithInput(text: string): Script {
  return new BashScript(text, [], () => undefined, STDIN);
}
