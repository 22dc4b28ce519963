// Signs that a program pushes with git, for the many ways of doing so that following its commands does not come upon.
import type { AnyNode } from 'acorn';
import { calleeOf, lastNameIn } from '../../script/javascript/outline.js';
import { isKnown } from '../../value/value.js';
import type { Command } from './commands.js';
import { placeIn, textAround, writtenText } from './module.js';
import type { Module } from './module.js';
import type { CallSite, Sighting, Survey } from './survey.js';

const PUSH_COMMAND = /^\s*git\b.{0,80} push\b|(&&|;|\n) *git push\b|^(\$\{\} )?push (-|origin\b|\$\{)/;
const GIT_LIBRARY = /simple-git|isomorphic-git|GitResponseError/;
/** Lists of events, array methods and access levels have `push` in them too. */
const OTHER_LIST = /^(pull_request\w*|release|schedule|workflow_\w+|merge_group|pop|shift|unshift|splice|pull|admin)$/;
const LONGEST_COMMAND = 300;

function isPushArguments(node: AnyNode, parent: AnyNode): boolean {
  if (node.type !== 'ArrayExpression' || parent.type === 'MemberExpression' || parent.type === 'NewExpression')
    return false;
  const words = node.elements.flatMap((element) => writtenText(element) ?? []);
  return words.find((word) => !/^(-|git$)|=/.test(word)) === 'push' && !words.some((word) => OTHER_LIST.test(word));
}

function isPushText(text: string, parent: AnyNode): boolean {
  if (text === 'push')
    return parent.type === 'CallExpression' && /^push$|git|^exec/i.test(lastNameIn(calleeOf(parent)));
  return text.includes('push') && text.length < LONGEST_COMMAND && PUSH_COMMAND.test(text) && !/fail|error/i.test(text);
}

function isLibraryPush({ name, receiver, callee, node, module }: CallSite): boolean {
  if (name === 'pushTags') return true;
  if (name !== 'push' || callee.type !== 'MemberExpression') return false;
  const { object } = callee;
  const isChained =
    object.type === 'CallExpression' && /git|^(commit|add(Tag)?|env|cwd)$/i.test(lastNameIn(calleeOf(object)));
  return (
    isChained ||
    /git$/i.test(receiver) ||
    /(await|yield) $/.test(module.text.slice(Math.max(0, node.start - 6), node.start))
  );
}

/** `commands` are those that were followed, whose lists of arguments need no second look. */
export function pushSignsIn(survey: Survey, commands: readonly Command[]): Sighting[] {
  const hasGitLibrary = survey.mentions(GIT_LIBRARY);
  if (!hasGitLibrary && !survey.mentions(/['"`]git[ '"`]/)) return [];
  // A list that led to a program which only a run can tell may still be git's.
  const areAllTold = commands.every(
    (each) => each.kind !== 'command' || isKnown(each.argv[0] ?? '') || !each.argv.includes('push'),
  );
  const isSign = (module: Module, node: AnyNode, parent: AnyNode): boolean => {
    const text = writtenText(node);
    if (text !== undefined) return isPushText(text, parent);
    if (!isPushArguments(node, parent) || (areAllTold && survey.reached.has(node))) return false;
    // simple-git pushes for whoever asks, which its caller's code shows.
    return !(hasGitLibrary && module.isBundle && textAround(module, node).includes('--porcelain'));
  };
  const written = survey.modules.flatMap((module) =>
    module.literals.flatMap(({ node, parent }) => (isSign(module, node, parent) ? { module, node } : [])),
  );
  const byLibrary = hasGitLibrary ? survey.calls.filter(isLibraryPush) : [];
  return [...byLibrary, ...written].map(({ module, node }) => ({
    kind: 'push',
    evidence: `${placeIn(module, node)}: git push`,
  }));
}
