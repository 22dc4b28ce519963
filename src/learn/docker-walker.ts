// A Docker action, as far as its entry script goes.
import { posix } from 'node:path';
import { holdsToken } from '../token/scope.js';
import { mappingValues, nodeValue } from '../token/values.js';
import type { Context } from '../token/values.js';
import { hasToken } from '../value/credentials.js';
import type { Value } from '../value/value.js';
import { joinInside } from '../workflow/paths.js';
import { child, itemsOf, textAt } from '../workflow/yaml/tree.js';
import { guessFor } from './callee.js';
import type { Callee } from './callee.js';
import { runnerValue } from './inputs.js';
import { inputVariable } from './javascript/spelling.js';
import type { Handed } from './probe.js';
import type { Trial } from './trial.js';

export interface Container {
  /** The commands that start it, with the repository's own files named as the analyses find them. */
  commands: string[][];
  /** The repository's files among them. */
  scripts: string[];
}

const SYSTEM_PROGRAM = /^\/(usr\/)?s?bin\/(\w*sh|env|tini|python[\d.]*|node)$/;

/** The words of the last `ENTRYPOINT` or `CMD`, in either of its forms. */
function instruction(dockerfile: string, name: string): string[] {
  const lines = [...dockerfile.replace(/\\\r?\n/g, ' ').matchAll(new RegExp(`^[ \\t]*${name}[ \\t]+(.*)`, 'gim'))];
  const written = lines.at(-1)?.[1] ?? '';
  if (!written.startsWith('[')) return written.split(/\s+/).filter(Boolean);
  return [...written.matchAll(/"((?:[^"\\]|\\.)*)"/g)].map(([, word = '']) => word);
}

/** The repository's file that was copied to a path in the image: the only one with the longest ending in common. */
function copiedFrom({ files }: Callee, inImage: string, home: string): string | undefined {
  if (!/^(?!-).*(\/|\.\w+$)/.test(inImage) || SYSTEM_PROGRAM.test(inImage)) return undefined;
  const parts = inImage.split('/').filter((part) => !/^\.{0,2}$/.test(part));
  for (const ending of parts.map((_, at) => parts.slice(at).join('/'))) {
    const alike = files.paths.filter((path) => path.endsWith(`/${ending}`) && !path.includes('node_modules/'));
    const found = files.firstIn(home, ending) ?? (alike.length === 1 ? alike[0] : undefined);
    if (found) return found;
  }
  return undefined;
}

/** A ready-made image is taken for one that cannot be read, since nothing ties it to the repository's files. */
export function containerOf(callee: Callee): Container {
  const runs = child(callee.definition.root, 'runs');
  const path = joinInside(callee.folder, textAt(runs, 'image') ?? '');
  const dockerfile = path === undefined ? undefined : callee.files.read(path);
  if (path === undefined || dockerfile === undefined) return { commands: [], scripts: [] };

  const given = (key: string): string[] => textAt(runs, key)?.split(/\s+/) ?? [];
  const entrypoint = given('entrypoint').length > 0 ? given('entrypoint') : instruction(dockerfile, 'ENTRYPOINT');
  const main = [...entrypoint, ...(child(runs, 'args') ? [] : instruction(dockerfile, 'CMD'))];
  const scripts: string[] = [];
  const located = (word: string): string => {
    const script = copiedFrom(callee, word, posix.dirname(path));
    if (script) scripts.push(script);
    return script ? `./${callee.mounted(script)}` : word;
  };
  const commands = [main, given('pre-entrypoint'), given('post-entrypoint')].map((words) => words.map(located));
  return { commands: scripts.length > 0 ? commands.filter((words) => words.length > 0) : [], scripts };
}

/** What the container is started with. */
export function containerCall(
  { definition }: Callee,
  { inputs, env }: Handed,
): { args: Value[]; env: Map<string, Value> } {
  const runs = child(definition.root, 'runs');
  const context: Context = (path) =>
    path.startsWith('inputs.') ? (inputs.get(path.slice('inputs.'.length)) ?? '') : runnerValue(path);
  const variables = [...inputs].map(([name, value]) => [inputVariable(name), value] as const);
  return {
    args: itemsOf(child(runs, 'args')).map((arg) => nodeValue(arg, context)),
    env: new Map([...env, ...variables, ...mappingValues(child(runs, 'env'), context)]),
  };
}

export function walkContainer({ commands, scripts }: Container, callee: Callee, trial: Trial, handed: Handed): void {
  const { args, env } = containerCall(callee, handed);
  const [script] = scripts;
  const scope = { env, directory: '.', depth: 0, scriptFolder: callee.mounted(posix.dirname(script ?? '.')) };
  trial.place = script ?? callee.definition.path;
  for (const words of commands) trial.followCommand([...words, ...args], '', scope);
  if (commands.length === 0 && (holdsToken(scope) || args.some(hasToken))) {
    trial.unresolved('it runs a container whose program cannot be read', guessFor(callee.target));
  }
}
