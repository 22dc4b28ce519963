import { escapesIn, HARMLESS, hasMarks, literalText, originsIn } from './marks.js';
import type { Write } from './script.js';

/** The variables that name the files through which a step talks to later ones. */
export const RUNNER_FILES = { GITHUB_OUTPUT: 'output', GITHUB_ENV: 'env', GITHUB_PATH: 'path' } as const;

export const MENTIONS_RUNNER_FILES = /GITHUB_(OUTPUT|ENV|PATH)|::set-(output|env)/;

export function toWrite(target: Write['target'], name: string | undefined, value: string): Write {
  const computed = name !== undefined && hasMarks(name);
  return {
    target,
    name: computed ? undefined : name,
    origins: originsIn(computed ? name + value : value),
    authorText: literalText(value) + escapesIn(value),
  };
}

/** Reads what was written to one of the files: `name=value` lines, and `name<<END` blocks. */
export function parseRunnerFile(target: Write['target'], content: string): Write[] {
  if (target === 'path') return content === '' ? [] : [toWrite(target, undefined, content)];
  const writes: Write[] = [];
  const lines = content.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    const [, name, operator, rest = ''] = /^(.*?)(=|<<)(.*)$/s.exec(line) ?? [];
    if (operator === '<<') {
      const close = lines.indexOf(rest, index + 1);
      const end = close < 0 ? lines.length : close;
      writes.push(toWrite(target, name, lines.slice(index + 1, end).join('\n')));
      index = end;
    } else if (line.replaceAll(HARMLESS, '') !== '') {
      writes.push(toWrite(target, name, operator ? rest : line));
    }
  }
  return writes;
}

/** The older way to the same end: commands printed on standard output. */
export function parseWorkflowCommands(printed: string): Write[] {
  return [...printed.matchAll(/::set-(output|env) name=([^:\n]*)::(.*)/g)].map(([, target, name, value]) =>
    toWrite(target as 'output' | 'env', name, value ?? ''),
  );
}
