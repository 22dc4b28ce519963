import { getOrCreate } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import { JavaScript } from '../javascript/index.js';
import { JqProgram } from '../jq.js';
import { hasMarks, holesIn, variableMark } from '../marks.js';
import { PythonScript } from '../python/index.js';
import { unsupported } from '../refusals.js';
import { MENTIONS_RUNNER_FILES, parseRunnerFile, parseWorkflowCommands, RUNNER_FILES } from '../runner-files.js';
import { isRefusal } from '../script.js';
import type { Refusal, Rewrite, RewriteContext, Script, Write } from '../script.js';
import { EmbeddedProgram } from './embedded.js';
import type { EmbeddedCode, Reader } from './embedded.js';
import { placesOf } from './places.js';
import type { Place } from './places.js';
import { rewriteBash } from './rewrite.js';
import { withQuotedOperands } from './split-tests.js';
import { parseBash } from './syntax.js';
import type { BashSyntax } from './syntax.js';
import { traceBash } from './trace.js';
import type { Trace } from './trace.js';

const read: Reader = (language, text, holes) =>
  new { bash: BashScript, javascript: JavaScript, python: PythonScript, jq: JqProgram }[language](text, holes);

/** A bash or sh script. It is parsed, and traced, only when something asks. */
export class BashScript implements Script {
  private parsed: BashSyntax | undefined;
  private traced: Trace | undefined;
  private places: Place[] | undefined;
  private filesByHole: Map<number, string[]> | undefined;
  private programs: Map<EmbeddedCode, EmbeddedProgram> | undefined;
  private readonly assignedNames = new Map<string, boolean>();
  private failsOnUnset: boolean | undefined;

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

  private get embedded(): Map<EmbeddedCode, EmbeddedProgram> {
    const programOf = (code: EmbeddedCode): EmbeddedProgram =>
      new EmbeddedProgram(code, this.syntax.masked, this.holes, read);
    return (this.programs ??= new Map(
      [...new Set(this.trace.embedded.values())].map((code) => [code, programOf(code)]),
    ));
  }

  assigns(name: string): boolean {
    const { assigned, assignsUnnamed } = this.trace.state;
    if (assignsUnnamed || assigned.has(name)) return true;
    return getOrCreate(this.assignedNames, name, () =>
      [...this.embedded.values()].some(({ script }) => script.assigns(name)),
    );
  }

  readsUnsetAsEmpty(): boolean {
    this.failsOnUnset ??= this.trace.embedded.size > 0 || /\bset +(-\w+ +)*-[a-z]*u|\bnounset\b/.test(this.text);
    return !this.failsOnUnset;
  }

  evaluatedVariables(): ReadonlyMap<string, Refusal> | undefined {
    return this.trace.state.hazards.variables;
  }

  filesHolding(hole: number): string[] {
    if (!this.filesByHole) {
      this.filesByHole = new Map();
      for (const [name, content] of this.trace.state.files) {
        if (hasMarks(name)) continue;
        for (const each of holesIn(content)) getOrCreate(this.filesByHole, each, (): string[] => []).push(name);
      }
    }
    return this.filesByHole.get(hole) ?? [];
  }

  filesRun(): ReadonlySet<string> {
    return this.trace.filesRun;
  }

  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal {
    const { tree, masked } = this.syntax;
    const { state, complete } = this.trace;
    if (!tree || !complete) return unsupported('wf-hook cannot follow this script as bash', '"$NAME"');
    const hazard = state.hazards.holes.get(hole);
    if (hazard) return hazard;
    const places = (this.places ??= placesOf(tree, masked, this.holes));

    const code = this.trace.embedded.get(hole);
    // Backticks take a level of backslashes off the program before anything else does.
    if (code) return (!places[hole]?.inBackticks && this.embedded.get(code)?.rewrite(hole, context)) || code.refusal;

    const target = { masked, holes: this.holes, places, changesSplitting: state.assigned.has('IFS') };
    const rewrite = rewriteBash(target, hole, context);
    if (isRefusal(rewrite) || context.traitsOf(hole).shape === 'word') return rewrite;
    const operands = this.trace.splitOperands.get(hole) ?? [];
    return withQuotedOperands(
      rewrite,
      operands.filter(({ part }) => masked.startsWith(part.text, part.pos)),
    );
  }
}
