import type { Span } from '../../text/splice.js';
import { hasMarks, holeMark, variableMark } from '../marks.js';
import { unsupported } from '../refusals.js';
import { MENTIONS_RUNNER_FILES, parseRunnerFile, parseWorkflowCommands, RUNNER_FILES } from '../runner-files.js';
import type { Refusal, Rewrite, RewriteContext, Script, Write } from '../script.js';
import { placesOf } from './places.js';
import type { Place } from './places.js';
import { rewriteBash } from './rewrite.js';
import { parseBash } from './syntax.js';
import type { BashSyntax } from './syntax.js';
import { traceBash } from './trace.js';
import type { Trace } from './trace.js';

/** A bash or sh script. It is parsed, and traced, only when something asks. */
export class BashScript implements Script {
  private parsed: BashSyntax | undefined;
  private traced: Trace | undefined;
  private places: Place[] | undefined;

  constructor(
    private readonly text: string,
    private readonly holes: readonly Span[],
    private readonly args: readonly string[] = [],
  ) {}

  private get syntax(): BashSyntax {
    return (this.parsed ??= parseBash(this.text, this.holes));
  }

  get trace(): Trace {
    return (this.traced ??= traceBash(this.syntax.tree, this.args));
  }

  writes(): Write[] {
    if (!MENTIONS_RUNNER_FILES.test(this.text)) return [];
    const { state, printed } = this.trace;
    return [
      ...Object.entries(RUNNER_FILES).flatMap(([file, target]) =>
        parseRunnerFile(target, state.read(variableMark(file))),
      ),
      ...parseWorkflowCommands(printed),
    ];
  }

  assigns(name: string): boolean {
    return this.trace.state.assigned.has(name);
  }

  evaluatedVariables(): ReadonlyMap<string, Refusal> | undefined {
    return this.trace.state.hazards.variables;
  }

  filesHolding(hole: number): string[] {
    return [...this.trace.state.files]
      .filter(([name, content]) => !hasMarks(name) && content.includes(holeMark(hole)))
      .map(([name]) => name);
  }

  filesRun(): ReadonlySet<string> {
    return this.trace.filesRun;
  }

  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal {
    const { tree, masked } = this.syntax;
    const { state, complete } = this.trace;
    if (!tree || !complete) return unsupported('wf-hook cannot follow this script as bash', '"$NAME"');
    this.places ??= placesOf(tree, masked, this.holes);
    const target = { masked, holes: this.holes, places: this.places, changesSplitting: state.assigned.has('IFS') };
    return state.hazards.holes.get(hole) ?? rewriteBash(target, hole, context);
  }
}
