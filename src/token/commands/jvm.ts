// Maven, Gradle and sbt. Plug-ins decide what a task does, so its name is all there is to go by.
import { operandsOf, takingValues } from '../../programs/arguments.js';
import { hasToken, MAYBE_TOKEN } from '../../value/credentials.js';
import { outlineOf, replaceHead, split, startsWithGap } from '../../value/text.js';
import { concat } from '../../value/value.js';
import { read, uses, write } from '../need.js';
import { holdsToken } from '../scope.js';
import { named } from '../subject.js';
import type { CommandRule } from './command.js';
import { pushWithGit } from './git.js';
import { usesGithubRegistry } from './registries.js';

const VALUES = takingValues('-P -f -s -T -pl -p -x -D --file --settings --projects --activate-profiles --tests');

const PUSHES = /^(release:(prepare|branch)|scm-publish:.*|release|gitPublishPush|ghpagesPushSite|reckonTagPush)$/;
const PUBLISHES = /(^|:)(deploy|publish(?!\w*Local$)|jib(?!Docker|Build)|release:perform)/;
const BUILDS = [
  /(^|:)(clean|build|test|check|verify|validate|install|package|assemble|compile|bundle|lint|dependencies)\w*$/,
  /(Test|Check|Jar|Report|Local)s?$/,
  /spotless|jacoco|sonar|javadoc|dokka|detekt|ktlint|scalafmt|checkstyle|coverage|^(help|versions|dependency):/i,
];

export const jvmBuild: CommandRule = (command, ledger) => {
  const { program, args } = command;
  const handed = holdsToken(command) || args.some(hasToken) || hasToken(ledger.logins.packages);
  const credential = handed && usesGithubRegistry(command, ledger) ? MAYBE_TOKEN : '';
  ledger.use(uses('installing packages', read('packages', 'likely')), credential);

  for (const operand of operandsOf(args, VALUES)) {
    const [written = ''] = split(
      replaceHead(operand, (head) => head.replace(/^\+/, '')),
      ' ',
    );
    const task = outlineOf(written);
    if (PUSHES.test(task)) pushWithGit(command, ledger, 'pushing release commits');
    if (PUBLISHES.test(task) && credential) {
      ledger.use(uses('publishing packages', write('packages', 'likely')), credential);
    } else if ((/^[\w:]/.test(task) || startsWithGap(written)) && !BUILDS.some((pattern) => pattern.test(task))) {
      ledger.opaque(named(concat(program, ' ', written)), handed);
    }
  }
};
