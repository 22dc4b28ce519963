// Maven, Gradle and sbt. Plug-ins decide what a task does, so its name is all there is to go by.
import { operandsOf, takingValues } from '../../script/command-line.js';
import { holdsToken } from '../ledger.js';
import { uses } from '../need.js';
import { hasToken, MAYBE_TOKEN } from '../text.js';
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
  const handed = holdsToken(command) || hasToken(args.join(' ') + ledger.logins.packages);
  const credential = handed && usesGithubRegistry(command, ledger) ? MAYBE_TOKEN : '';
  ledger.use(uses('packages:read?', 'installing packages'), credential);

  for (const operand of operandsOf(args, VALUES)) {
    const [task = ''] = operand.replace(/^\+/, '').split(' ');
    if (PUSHES.test(task)) pushWithGit(command, ledger, 'pushing release commits');
    if (PUBLISHES.test(task) && credential) {
      ledger.use(uses('packages:write?', 'publishing packages'), credential);
    } else if (/^[\w:\u2463]/.test(task) && !BUILDS.some((pattern) => pattern.test(task))) {
      ledger.opaque(`${program} ${task}`, handed);
    }
  }
};
