// The images that the runner pulls for a job. It tries the token by itself for one on GitHub's registry.
import { TOKEN } from '../value/credentials.js';
import { outlineOf } from '../value/text.js';
import { joined } from '../value/value.js';
import { choicesOf, inputDeclarations, matrixValues } from '../workflow/context.js';
import { alternativesOf, dottedPath } from '../workflow/expression.js';
import type { Expression } from '../workflow/expression.js';
import type { Job } from '../workflow/model.js';
import type { Project } from '../workflow/project.js';
import { expansionsIn } from '../workflow/template.js';
import { child, entriesOf, scalarsIn } from '../workflow/yaml/tree.js';
import type { YamlNode } from '../workflow/yaml/tree.js';
import { GITHUB_REGISTRY } from './commands/http.js';
import type { Ledger } from './ledger.js';
import { read, uses } from './need.js';
import { nodeValue } from './values.js';
import type { Context } from './values.js';

/** The start of an image's name decides its registry, so only what can stand there is followed. */
class RegistrySearch {
  private readonly seen = new Set<YamlNode>();

  constructor(private readonly project: Project) {}

  /** `container` is an image, or a mapping that has one. */
  mayBeGithub(container: YamlNode | undefined, job: Job): boolean {
    const image = child(container, 'image') ?? container;
    if (image?.kind !== 'scalar' || this.seen.has(image)) return false;
    this.seen.add(image);
    if (GITHUB_REGISTRY.test(image.value)) return true;
    const [first] = expansionsIn(image);
    if (!first || !'ghcr.io'.startsWith(image.value.slice(0, first.start).trim())) return false;
    return this.mayYieldGithub(first.expression, job);
  }

  private mayYieldGithub(expression: Expression, job: Job): boolean {
    return alternativesOf(expression).some((alternative) => {
      if (alternative.kind === 'literal') return GITHUB_REGISTRY.test(alternative.text);
      const [format, ...args] =
        alternative.kind === 'call' && alternative.name === 'format' ? alternative.operands : [];
      if (format?.kind === 'literal') {
        const leading = args[Number(/^\{(\d+)\}/.exec(format.text)?.[1])];
        return leading !== undefined && this.mayYieldGithub(leading, job);
      }
      const [context, ...names] = dottedPath(alternative)?.split('.') ?? [];
      if (context === 'matrix') return matrixValues(job, names).some(({ node }) => this.mayBeGithub(node, job));
      return context !== 'inputs' || this.inputMayBeGithub(names.join('.'), job);
    });
  }

  private inputMayBeGithub(name: string, job: Job): boolean {
    const { workflow } = job;
    const choices = choicesOf(workflow, `inputs.${name}`);
    if (choices) return choices.some((choice) => GITHUB_REGISTRY.test(choice));
    const isOnlyCalled =
      workflow.triggers.includes('workflow_call') && !workflow.triggers.includes('workflow_dispatch');
    const callers = isOnlyCalled ? (this.project.callersOf(workflow).callers as Job[]) : [];
    return (
      callers.length === 0 ||
      inputDeclarations(workflow, name).some(({ value }) => this.mayBeGithub(child(value, 'default'), job)) ||
      callers.some((caller) => this.mayBeGithub(child(caller.node, 'with', name), caller))
    );
  }
}

export function containerNeeds(job: Job, context: Context, ledger: Ledger): void {
  const services = child(job.node, 'services');
  const containers = services?.kind === 'scalar' ? [services] : entriesOf(services).map(({ value }) => value);
  for (const container of [child(job.node, 'container'), ...containers]) {
    if (!container) continue;
    const text = joined(
      scalarsIn(container).map((scalar) => nodeValue(scalar, context)),
      ' ',
    );
    const getsToken =
      !child(container, 'credentials') &&
      (GITHUB_REGISTRY.test(outlineOf(text)) || new RegistrySearch(ledger.project).mayBeGithub(container, job));
    ledger.use(uses("pulling the job's container images", read('packages', 'likely')), getsToken ? TOKEN : text);
  }
}
