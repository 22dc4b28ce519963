// All that is seen in the code of a JavaScript action.
import { posix } from 'node:path';
import { keyOf, lastNameIn } from '../../script/javascript/outline.js';
import { hasOrigin } from '../../value/flow.js';
import { isKnown } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { Store } from '../../workflow/lock.js';
import type { Files } from '../files.js';
import { apiMethodsIn } from './api-methods.js';
import { apiRequestsIn } from './api-requests.js';
import { commandsIn } from './commands.js';
import { codeOfAction } from './files.js';
import { placeIn, writtenText } from './module.js';
import { pushSignsIn } from './pushes.js';
import { textOf } from './spelling.js';
import { Survey } from './survey.js';
import type { Sighting } from './survey.js';

export interface NodeProgram {
  /** The file that the runner starts, and its folder. */
  entry: string;
  folder: string;
  sightings: Sighting[];
  /** What keeps it from being read to the end. */
  gaps: string[];
  /** The inputs that it asks for by name, in lower case. */
  inputs: string[];
  takesInputs: boolean;
  /** What it sets for later steps. */
  handsOn: { store: Store; value: Value; evidence: string }[];
  /** Code that it evaluates. */
  evaluates: { code: Value; evidence: string }[];
  /** Its own code, as against a library's, is seen to call the API, download or push. */
  hasOwnUse: boolean;
  /** It can ask for a discussion along with a release, which takes a second scope. */
  opensDiscussions: boolean;
  readsTokenVariable: boolean;
  /** It sets a variable, or spells an option, from which other programs take a token. */
  passesToken: boolean;
  /** Whether its own code has this name in it, in any letter case and with `-` or `_`. */
  mentions(name: string): boolean;
}

const TOKEN_VARIABLE = /^(\w+_)?(GH|GITHUB)\w*_TOKEN$/;
const REGISTRY_SIGN =
  /(^|\/\/)(ghcr\.io|\w+\.pkg\.github\.com)|:_authToken|^--(password-stdin|creds)\b|\/blobs\/uploads/;
const TOKEN_OPTION = /['"` ]--(github|gh|git)?-?token\b/;
const READS_TOKEN_VARIABLE =
  /\b(GH|GITHUB)\w*_TOKEN\b|\benv(\.|\[['"`])(?!ACTIONS_|INPUT_)\w*(TOKEN|token|_PAT)\b|@octokit\/(auth-)?action|actions-toolkit|probot/;

function setsTokenVariable({ modules, calls }: Survey): boolean {
  const properties = modules.flatMap(({ literals }) =>
    literals.flatMap(({ node }) => (node.type === 'Property' ? node : [])),
  );
  const targets = modules.flatMap(({ outline }) => outline.assignments.map(({ target }) => target));
  return [
    ...properties.filter(({ value }) => value.type !== 'Literal').map(({ key, computed }) => keyOf(key, computed)),
    ...targets.filter(({ type }) => type === 'MemberExpression').map(lastNameIn),
    ...calls.flatMap(({ name, args }) => (name === 'exportVariable' ? (writtenText(args[0]?.node) ?? []) : [])),
  ].some((name) => TOKEN_VARIABLE.test(name));
}

function handedOnBy(survey: Survey): NodeProgram['handsOn'] {
  return survey.calls.flatMap(({ name, args: [key, given], module, node }) => {
    if (!/^(setOutput|exportVariable)$/.test(name) || !key || !given) return [];
    return survey.ask((reading) => {
      const written = textOf(reading, key);
      const label = isKnown(written) && written !== '' ? written : '*';
      const store: Store = name === 'setOutput' ? `outputs.${label.toLowerCase()}` : `env.${label}`;
      return { store, value: textOf(reading, given), evidence: `${placeIn(module, node)}: ${name}` };
    });
  });
}

/** Libraries evaluate code of their own, so in a bundle only what is seen to come from outside counts. */
function evaluatedBy(survey: Survey): NodeProgram['evaluates'] {
  return survey.calls.flatMap(({ name, receiver, args, module, node }) => {
    const code = name.endsWith('Function') ? args.at(-1) : args[0];
    const evaluates = receiver === '' ? /^(eval|(Async)?Function)$/.test(name) : /^runIn\w+Context$/.test(name);
    const texts = evaluates && code ? survey.ask((reading) => textOf(reading, code)) : [];
    return texts
      .filter((text) => (module.isBundle ? hasOrigin(text, 'variable') || hasOrigin(text, 'event') : !isKnown(text)))
      .map((text) => ({ code: text, evidence: `${placeIn(module, node)}: ${name}` }));
  });
}

/** A registry is reached by its own protocol or through a settings file, and neither is followed. */
function registrySignsIn({ modules }: Survey): Sighting[] {
  return modules.flatMap((module) => {
    const sign = module.literals.find(({ node }) => REGISTRY_SIGN.test(writtenText(node) ?? ''));
    return sign
      ? { kind: 'doubt', why: 'it may use the token for a package registry', evidence: placeIn(module, sign.node) }
      : [];
  });
}

/** `entries` are the files that the runner starts, the main one first. */
export function readNodeProgram(files: Files, actionFolder: string, entries: readonly string[]): NodeProgram {
  const { own: ownModules, bundles, gaps } = codeOfAction(files, actionFolder, entries);
  const [own, built] = [new Survey(ownModules), new Survey(bundles)];
  const commands = commandsIn(own);
  const ownUses = [...apiMethodsIn(own), ...apiRequestsIn(own), ...pushSignsIn(own, commands)];
  // The bundle adds what the libraries do.
  const builtUses = [...apiMethodsIn(built), ...apiRequestsIn(built), ...pushSignsIn(built, commandsIn(built))];
  const evaluates = evaluatedBy(own);
  const doubts = evaluates.map(({ evidence }): Sighting => ({
    kind: 'doubt',
    why: 'it evaluates code that only a run can tell',
    evidence,
  }));
  doubts.push(...registrySignsIn(own));
  const inputs = own.calls.flatMap(({ name, args }) =>
    /^getInput\d*$/.test(name) ? (writtenText(args[0]?.node)?.toLowerCase() ?? []) : [],
  );
  const [entry = ''] = entries;
  return {
    entry,
    folder: posix.dirname(entry),
    sightings: [...ownUses, ...commands, ...builtUses, ...doubts],
    gaps,
    inputs: [...new Set(inputs)].filter((name) => /^[\w -]+$/.test(name)),
    takesInputs: own.mentions(/getInput|INPUT_|inputs/),
    handsOn: handedOnBy(own),
    evaluates,
    hasOwnUse: ownUses.length > 0,
    opensDiscussions: own.mentions(/\bdiscussion_category_name\b/),
    readsTokenVariable: own.mentions(READS_TOKEN_VARIABLE),
    passesToken: setsTokenVariable(own) || own.mentions(TOKEN_OPTION),
    mentions: (name) => own.mentions(new RegExp(name.replace(/\W|_/g, '.?'), 'i')),
  };
}
