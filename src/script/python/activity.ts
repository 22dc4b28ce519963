// What a Python program does outside itself: the modules that it loads, the processes that it starts and its requests.
import { uniqueBy } from '../../collections.js';
import { hasOrigin } from '../../value/flow.js';
import { outlineOf } from '../../value/text.js';
import { ANYTHING, holeValue, joined, keyOf, UNKNOWN } from '../../value/value.js';
import { alternativesIn } from '../../value/widen.js';
import { invocationOf } from '../activity.js';
import type { Activity, Effect, Import } from '../activity.js';
import { OPEN_ARGUMENTS } from '../positional.js';
import { asObject, asText, flattened } from '../structures.js';
import type { TracedCall } from './call.js';
import { importedPathOf } from './callers.js';
import { clientEffects, passedMethodEffects } from './clients.js';
import { isStandardModule } from './modules.js';
import { EVALUATOR, GITHUB_LIBRARY, HTTP_FUNCTION, PROCESS_FUNCTION } from './names.js';
import { environmentIn, processEffects } from './processes.js';
import { rootOf } from './references.js';
import { relevanceIn } from './relevance.js';
import { requestEffects, requestHintsIn } from './requests.js';
import type { PythonTrace } from './trace.js';
import { lastNameIn } from './tree.js';
import type { Call } from './tree.js';

function loadingEffects(call: TracedCall): Effect[] {
  if (/^(exec|load)_module$/.test(call.method)) return [{ kind: 'evaluation' }];
  return call.libraryPaths.flatMap((path): Effect[] => {
    if (EVALUATOR.test(path)) return [{ kind: 'evaluation' }];
    if (path !== 'builtins.__import__' && path !== 'importlib.import_module') return [];
    return alternativesIn(call.argument(0, 'name')).map((name) => ({
      kind: 'import',
      specifier: asText(name) || UNKNOWN,
    }));
  });
}

/** A function with effects that is handed to another, as to `partial` or `getattr`, may be called with anything. */
function passingEffects({ callee, positional, keywords }: Call): Effect[] {
  const isLookUp = lastNameIn(callee) === 'getattr';
  return [...positional, ...keywords.values()].flatMap((argument): Effect[] => {
    const path = importedPathOf(argument);
    if (path === undefined) return [];
    if (PROCESS_FUNCTION.test(path) || (isLookUp && path === 'subprocess')) return [invocationOf([UNKNOWN])];
    const makesRequests = HTTP_FUNCTION.test(path) || (isLookUp && HTTP_FUNCTION.test(`${path}.request`));
    return makesRequests ? [{ kind: 'unknown-use', what: path }] : [];
  });
}

/** A method of a session or client that is kept for later, and so called under another name. */
function keptMethodEffects(trace: PythonTrace, usesClient: boolean): Effect[] {
  const makesSessions = /Session|session\(|Client\(|Manager\(|Connection\(/.test(trace.outline.text);
  return [...trace.outline.mentioned].flatMap(([name, places]) => {
    const mayBeSessions = makesSessions && /^(get|post|put|patch|delete|request)$/.test(name);
    if (!mayBeSessions && !usesClient) return [];
    return places.flatMap((place): Effect[] => {
      const owner = place.kind === 'attribute' ? trace.value(place.object) : '';
      const isSessions = mayBeSessions && alternativesIn(owner).some((each) => asObject(each, 'session'));
      return isSessions ? [{ kind: 'unknown-use', what: 'an HTTP session' }] : passedMethodEffects(owner, name);
    });
  });
}

function storingEffects(call: TracedCall): Effect[] {
  if (call.method === 'getattr' && alternativesIn(call.argument(0)).some((each) => asObject(each, 'session'))) {
    return [{ kind: 'unknown-use', what: 'an HTTP session' }];
  }
  const content = /^write(_text|_bytes)?$/.test(call.method) ? flattened(call.argument(0)) : '';
  const mayHoldToken = (['variable', 'hole', 'argument'] as const).some((kind) => hasOrigin(content, kind));
  return mayHoldToken ? [{ kind: 'file-write', name: UNKNOWN, content }] : [];
}

function keyOfEffect(effect: Effect): unknown {
  if (effect.kind === 'command') return [...effect.argv, effect.stdin, effect.directory].map(keyOf).join();
  if (effect.kind === 'http-request')
    return [effect.verb, effect.url, effect.sent, String(effect.mayAuthorize)].map(keyOf).join(' ');
  return effect;
}

const isComputedGit = (effect: Effect): boolean =>
  effect.kind === 'command' && /^(sh -c )?git( -[Cc] \S+)* (\u2026|$)/.test(`${outlineOf(joined(effect.argv, ' '))} `);

export function activityOf(trace: PythonTrace, imports: readonly Import[], withRequests: boolean): Activity {
  const { outline, callers, role } = trace;
  const { text, holes } = outline;
  const roots = imports.map(({ specifier }) => rootOf(outlineOf(specifier)));
  const usesClient = withRequests && roots.some((root) => GITHUB_LIBRARY.test(root));
  const usesGitPython = roots.some((root) => /^(git|pygit2|dulwich)$/.test(root));
  const mayMatter = relevanceIn(outline, withRequests);
  const hints = requestHintsIn(text);

  const effectsOf = (call: TracedCall, isOwn: boolean): Effect[] => [
    ...loadingEffects(call),
    ...processEffects(call, isOwn, usesGitPython),
    ...(withRequests ? [...requestEffects(call, hints, isOwn), ...storingEffects(call)] : []),
    ...(usesClient ? clientEffects(call, role, isOwn ? 'own' : call.isForeign ? 'foreign' : 'other') : []),
  ];
  const found = outline.calls.flatMap((syntax) => {
    const passing = passingEffects(syntax);
    if (!usesClient && !usesGitPython && !mayMatter(syntax)) return passing;
    const own = callers.calledBy(syntax);
    trace.budget.spend(1 + own.length);
    // Only a call that has an effect with what all callers give is looked at for each of them.
    const together = effectsOf(trace.call(syntax), own.length > 0);
    const frames = together.length > 0 ? callers.framesOf(syntax.place.scope) : [];
    return [
      ...passing,
      ...frames.flatMap((frame) => (frame ? effectsOf(trace.call(syntax, frame), own.length > 0) : together)),
    ];
  });
  // What is handed to git in a way that was not followed may be this word.
  if (/["']push\b/.test(text) && found.some(isComputedGit)) found.push(invocationOf(['git', 'push']));
  if (withRequests) found.push(...keptMethodEffects(trace, usesClient));
  if (outline.hasPastedCode) found.push({ kind: 'evaluation' });

  const env = environmentIn(text);
  const effects = uniqueBy(found, keyOfEffect).map((effect) =>
    effect.kind === 'command' ? { ...effect, env } : effect,
  );
  // Arguments reach commands through parsers that are not followed, and a module's through the files that call it.
  const kept = role === 'module' ? ANYTHING : joined([...OPEN_ARGUMENTS, ...holes.map((_, hole) => holeValue(hole))]);
  return {
    coverage: 'whole',
    effects: [...imports, { kind: 'keeps', value: kept }, ...effects],
    mayHideCommands:
      !roots.every(isStandardModule) || effects.some(({ kind }) => kind === 'command' || kind === 'evaluation'),
  };
}
