// The Octokit methods that a program uses. Octokit's list of every endpoint has them as keys, and never reads one by name.
import type { AnyNode } from 'acorn';
import { lookUp } from '../../collections.js';
import { API_AREAS, exactly } from '../../script/javascript/names.js';
import { calleeOf, keyOf, lastNameIn } from '../../script/javascript/outline.js';
import type { Located } from '../../script/javascript/outline.js';
import { methodUses } from '../../token/rest.js';
import { placeIn, textAround } from './module.js';
import type { Module } from './module.js';
import type { Sighting, Survey } from './survey.js';

/** What older versions of Octokit called these areas. */
const RENAMED: Record<string, string> = { pullRequests: 'pulls', gitdata: 'git' };
const AREA = exactly([API_AREAS, ...Object.keys(RENAMED)].join('|'));
const CLIENT = /^(rest|_?octokit\d*|github|gh|client)$/i;
/** Arrays and the like are given an area's name too. */
const EVERYDAY_MEMBER = exactly(
  String.raw`length|push|map|flatMap|filter|find\w*|forEach|some|every|sort|slice|join|includes|concat|reduce|nodes|edges|pageInfo|totalCount|data|call|apply|bind|defaults|endpoint`,
);
/** `@actions/artifact` can reach another run's artifacts, but only when it is given a token for that. */
const ARTIFACT_LIBRARY = /Invalid response from GitHub API|archive_format/;

function namesOf(node: AnyNode): string[] {
  if (node.type === 'ChainExpression') return namesOf(node.expression);
  return node.type === 'MemberExpression' ? [...namesOf(node.object), lastNameIn(node)] : [lastNameIn(node)];
}

/** The variables that are given an area or a method, as in `const { issues } = octokit.rest`. */
function aliasesIn({ outline }: Module): Set<string> {
  const names = new Set<string>();
  const add = (target: AnyNode, isApi: boolean): void => {
    if (target.type === 'Identifier' && isApi) names.add(target.name);
    for (const part of target.type === 'ObjectPattern' ? target.properties : []) {
      if (part.type === 'Property') add(part.value, isApi || AREA.test(keyOf(part.key, part.computed)));
    }
  };
  for (const { target, source } of outline.assignments)
    add(target, source.type === 'MemberExpression' && AREA.test(lastNameIn(source)));
  for (const { node } of outline.functions.values()) for (const parameter of node.params) add(parameter, false);
  return names;
}

/** The names in a member access, with a variable that stands for a part of the API put back. */
function fullNames(survey: Survey, { node, scope }: Located, aliases: ReadonlySet<string>): string[] {
  const [root = '', ...rest] = namesOf(node);
  const [binding] = aliases.has(root) ? survey.bindings().of(root, scope) : [];
  if (!binding || binding.kind === 'import') return [root, ...rest];
  return [...(binding.kind === 'expression' ? namesOf(binding.given.node) : ['']), ...binding.members, ...rest];
}

function sightingOf(names: readonly string[], isCalled: boolean, module: Module, node: AnyNode): Sighting | undefined {
  const at = names.findLastIndex(
    (name, index) => (index < names.length - 1 || names[index - 1] === 'rest') && AREA.test(name),
  );
  const [written = '', method] = at < 0 ? [] : names.slice(at);
  const isOnRest = names[at - 1] === 'rest';
  const isComputed =
    at < 0 ? isCalled && names.at(-3) === 'rest' && names.at(-2) === '*' : isOnRest && (method ?? '*') === '*';
  if (isComputed)
    return { kind: 'doubt', why: 'it picks an API method while it runs', evidence: placeIn(module, node) };
  if (method === undefined || EVERYDAY_MEMBER.test(method)) return undefined;

  const name = `${lookUp(RENAMED, written) ?? written}.${method}`;
  const onClient =
    isCalled && (isOnRest || (!module.isBundle && written !== 'git' && CLIENT.test(names[at - 1] ?? '')));
  if (!onClient && (!methodUses(name) || (written === 'packages' && !method.includes('Package')))) return undefined;
  if (module.isBundle && written === 'actions' && ARTIFACT_LIBRARY.test(textAround(module, node))) return undefined;
  return { kind: 'api-method', name, onClient, evidence: `${placeIn(module, node)}: ${name}` };
}

function apiMethodsOf(module: Module, survey: Survey): Sighting[] {
  const { calls, members, assignments } = module.outline;
  const aliases = aliasesIn(module);
  const renamed = new Set(
    assignments.flatMap(({ target, source }) =>
      target.type !== 'MemberExpression' && AREA.test(lastNameIn(source)) ? source : [],
    ),
  );
  const paginated = new Set(
    survey.calls.flatMap(({ name, args }) => (/^(paginate|iterator)$/.test(name) ? (args[0]?.node ?? []) : [])),
  );
  // Old versions of Octokit patch their own methods, so in a bundle a mere mention needs `rest` or `paginate`.
  const isUsed = ({ node }: Located): boolean =>
    !renamed.has(node) && (!module.isBundle || paginated.has(node) || namesOf(node).includes('rest'));
  const sight = (located: Located, isCalled: boolean): Sighting | [] =>
    sightingOf(fullNames(survey, located, aliases), isCalled, module, located.node) ?? [];
  return [
    ...calls.flatMap(({ node, scope }) => sight({ node: calleeOf(node), scope }, true)),
    ...members.filter(isUsed).flatMap((member) => sight(member, false)),
  ];
}

export function apiMethodsIn(survey: Survey): Sighting[] {
  return survey.modules.flatMap((module) => apiMethodsOf(module, survey));
}
