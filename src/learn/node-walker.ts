// A JavaScript action. It is surveyed once, and each trial only decides which credential its deeds are done with.
import { unwrap } from '../programs/launching.js';
import { apiRequest } from '../token/commands/http.js';
import { guessFromName, read, uses, write } from '../token/need.js';
import { shellNeeds } from '../token/program-needs.js';
import { methodUses } from '../token/rest.js';
import type { Scope } from '../token/scope.js';
import { described } from '../token/subject.js';
import { oneOf } from '../token/values.js';
import { isInstaller, wordsOfName } from '../token/writing-signs.js';
import { EVENT_ISSUE, hasToken, MAYBE_TOKEN } from '../value/credentials.js';
import { originsIn, replaceGaps } from '../value/flow.js';
import { knownText, outlineOf, split } from '../value/text.js';
import { joined, UNKNOWN } from '../value/value.js';
import type { Value } from '../value/value.js';
import { inputDeclarations } from '../workflow/context.js';
import { hasWrite } from '../workflow/permissions.js';
import { guessFor } from './callee.js';
import type { Callee } from './callee.js';
import { lineOf } from './javascript/commands.js';
import type { Command } from './javascript/commands.js';
import type { NodeProgram } from './javascript/program.js';
import { inputVariable } from './javascript/spelling.js';
import type { Sighting } from './javascript/survey.js';
import type { Handed } from './probe.js';
import { documentedBy } from './readme.js';
import type { Trial } from './trial.js';

const NOT_ABOUT_A_REPOSITORY = /^(search|markdown)\.|^repos\.list/;
/** Other credentials, such as an `api-key`, are for other services. */
const FOR_GITHUB = /token|(^|[-_])pat($|[-_])|github/i;

/**
 * A program inherits every input, but few know to look for the token there. One does if the action's JavaScript ignores
 * most inputs, and may if the README asks for a write.
 */
export function leavesWorkToPrograms(program: NodeProgram, callee: Callee): boolean {
  const declared = inputDeclarations(callee.definition, '*');
  const ignored = declared.filter(({ key }) => !program.mentions(key.value));
  return ignored.length > declared.length / 2 || hasWrite(documentedBy(callee).grants);
}

/** The number in a route is most often that of the event's own issue or pull request. */
function aboutEvent(url: Value): Value {
  const segments = split(url, '/');
  const isNumber = (segment: Value, at: number): boolean =>
    segments[at - 1] === 'issues' && !/^[\w-]+$/.test(knownText(segment, '?'));
  return joined(
    segments.map((segment, at) => (isNumber(segment, at) ? EVENT_ISSUE : segment)),
    '/',
  );
}

export class NodeWalk {
  /** What it calls the API with. Which of its calls a run makes is not followed, so no need is firm. */
  private readonly credential: Value;
  private readonly variables: Map<string, Value>;

  constructor(
    private readonly program: NodeProgram,
    private readonly callee: Callee,
    /** What `leavesWorkToPrograms` says. */
    private readonly delegates: boolean,
    private readonly trial: Trial,
    private readonly handed: Handed,
  ) {
    const inputs = [...handed.inputs].map(([name, value]) => [inputVariable(name), value] as const);
    this.variables = new Map([...handed.env, ...inputs, ['GITHUB_ACTION_PATH', callee.mounted(program.folder)]]);
    const inherits = program.readsTokenVariable && handed.env.size > 0;
    this.credential = inherits || [...handed.inputs.values()].some(hasToken) ? MAYBE_TOKEN : '';
  }

  private filled(value: Value): Value {
    return replaceGaps(
      value,
      ({ origin }) => (origin.kind === 'variable' && this.variables.get(origin.name)) || UNKNOWN,
    );
  }

  private scopeOf(line: Value): Scope {
    const { program, credential, handed } = this;
    const isOwnScript = originsIn(line, 'variable').some(({ name }) => name === 'GITHUB_ACTION_PATH');
    const env = new Map(isOwnScript ? this.variables : handed.env);
    const getsToken = this.delegates || program.passesToken || /^gh\b/.test(outlineOf(line));
    if (hasToken(credential) && getsToken) env.set('GITHUB_TOKEN', credential);
    return { env, directory: '.', depth: 0, scriptFolder: this.callee.mounted(program.folder) };
  }

  private command(command: Command): void {
    const scope = this.scopeOf(lineOf(command));
    if (command.kind === 'command-line')
      return shellNeeds(this.filled(command.code), described('a command'), scope, this.trial);
    const { argv } = unwrap(command.argv.map((word) => this.filled(word)));
    if (argv.length > 0) this.trial.followCommand(argv, '', scope);
  }

  private method({ name, onClient }: Sighting & { kind: 'api-method' }): void {
    const found = methodUses(name);
    if (found) this.trial.use(found, this.credential);
    else if (onClient && !NOT_ABOUT_A_REPOSITORY.test(name))
      this.doubt(`it calls ${name}, an API method that wf-hook does not know`, name);
  }

  private doubt(why: string, hint = ''): void {
    if (hasToken(this.credential)) this.trial.unresolved(why, guessFromName(hint));
  }

  private deed(sighting: Sighting): void {
    const { trial, credential } = this;
    trial.place = sighting.evidence;
    switch (sighting.kind) {
      case 'api-method':
        return this.method(sighting);
      case 'api-request':
        return apiRequest(
          trial,
          credential,
          this.filled(sighting.verb),
          aboutEvent(this.filled(sighting.url)),
          sighting.body,
        );
      case 'download':
        return trial.use(uses('downloading from GitHub', read('contents')), credential);
      case 'push':
        trial.pushesWithGit = true;
        return trial.use(uses('pushing changes', write('contents')), oneOf([credential, trial.gitCredential('.')]));
      case 'doubt':
        return this.doubt(sighting.why);
      default:
        return this.command(sighting);
    }
  }

  /** What follows from all its deeds together. */
  private conclude(): void {
    const { program, trial, credential, handed } = this;
    trial.place = program.entry;
    // An action that lists or opens issues comments on those too, whatever started the run.
    if (
      trial.hasSeen(({ scope, level }) => scope === 'conversation' && level === 'write') &&
      trial.hasSeen(({ scope }) => scope === 'issues')
    ) {
      trial.use(uses('updating the issues that it finds', write('issues')), credential);
    }
    if (program.opensDiscussions)
      trial.use(uses('opening a release discussion', write('discussions', 'rare')), credential);
    if (hasToken(credential) || handed.env.size > 0)
      for (const why of program.gaps) trial.unresolved(why, guessFor(this.callee.target));
    const isForGithub = [...handed.inputs].some(([name, value]) => FOR_GITHUB.test(name) && hasToken(value));
    // An installer takes the token to get past the API's rate limit.
    const isExplained =
      isInstaller(wordsOfName(this.callee.target.uses)) ||
      program.hasOwnUse ||
      trial.unknowns.length > 0 ||
      trial.hasSeen(({ level }) => level === 'write');
    if (isForGithub && program.takesInputs && !isExplained)
      this.doubt('it takes the token, and what it does with it cannot be seen');
  }

  run(): void {
    const { program, trial, credential } = this;
    // An action that is given a token for git puts it in a remote's address, by ways too many to follow.
    if (hasToken(credential)) trial.gitFallback = credential;
    trial.doubting(true, () => program.sightings.forEach((sighting) => this.deed(sighting)));
    this.conclude();
    for (const { store, value, evidence } of program.handsOn) {
      trial.place = evidence;
      if (hasToken(this.filled(value))) trial.leave(store);
    }
  }
}
