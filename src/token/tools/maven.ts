// Where `mvn deploy` sends what it has built.
import { optionValues } from '../../programs/arguments.js';
import { outlineOf } from '../../value/text.js';
import type { Command } from '../commands/command.js';
import { GITHUB_REGISTRY } from '../commands/http.js';
import type { Ledger } from '../ledger.js';

export interface Deployment {
  /** `unstated` leaves it to a parent, a property or a plug-in. */
  target: 'github' | 'elsewhere' | 'unstated' | 'no-pom';
  /** GitHub's site plug-in commits the result to a branch, through the API. */
  commitsToBranch: boolean;
}

function pomOf({ args, directory }: Command, ledger: Ledger): string | undefined {
  const given = outlineOf(optionValues(args, '--file').at(-1) ?? args.find((_, at) => args[at - 1] === '-f') ?? '.');
  const file = given.endsWith('.xml') ? ledger.file(directory, given) : ledger.file(directory, given, 'pom.xml');
  return file?.text;
}

function targetOf(pom: string | undefined, line: string): Deployment['target'] {
  if (GITHUB_REGISTRY.test(line)) return 'github';
  if (pom === undefined) return 'no-pom';
  const sections = pom.split('<distributionManagement>').slice(1);
  const stated = sections.map((section) => section.split('</distributionManagement>')[0]).join();
  if (GITHUB_REGISTRY.test(stated)) return 'github';
  // A module may deploy to a place of its own.
  const isOverridden = /alt\w*DeploymentRepository|<modules>/.test(line + pom);
  return !stated.includes('<url>') || stated.includes('${') || isOverridden ? 'unstated' : 'elsewhere';
}

export function mavenDeployment(command: Command, ledger: Ledger): Deployment {
  const pom = pomOf(command, ledger);
  return {
    target: targetOf(pom, command.args.map(outlineOf).join(' ')),
    commitsToBranch: pom?.includes('>site-maven-plugin<') === true,
  };
}
