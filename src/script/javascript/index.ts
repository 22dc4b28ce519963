import type { Span } from '../../text/splice.js';
import type { Hazards } from '../refusals.js';
import type { Refusal, Rewrite, RewriteContext, Script, Write } from '../script.js';
import { hazardsOf, writesOf } from './effects.js';
import { refuse, rewriteJavaScript } from './rewrite.js';
import { parseJavaScript } from './syntax.js';
import type { JavaScriptSyntax } from './syntax.js';
import { traceJavaScript } from './trace.js';
import type { JavaScriptTrace } from './trace.js';

/** The script of `actions/github-script`, or any other JavaScript. It is parsed only when something asks. */
export class JavaScript implements Script {
  private analysis: { syntax: JavaScriptSyntax; trace: JavaScriptTrace | undefined } | undefined;
  private exported: Set<string> | undefined;
  private found: Hazards | undefined;

  constructor(
    private readonly text: string,
    private readonly holes: readonly Span[],
  ) {}

  private get analysed(): { syntax: JavaScriptSyntax; trace: JavaScriptTrace | undefined } {
    if (this.analysis) return this.analysis;
    const syntax = parseJavaScript(this.text, this.holes);
    return (this.analysis = { syntax, trace: traceJavaScript(syntax) });
  }

  get trace(): JavaScriptTrace | undefined {
    return this.analysed.trace;
  }

  private get hazards(): Hazards | undefined {
    return (this.found ??= this.trace && hazardsOf(this.trace));
  }

  writes(): Write[] {
    const trace = /setOutput|exportVariable|addPath|GITHUB_|return/.test(this.text) ? this.trace : undefined;
    return trace ? writesOf(trace) : [];
  }

  assigns(name: string): boolean {
    this.exported ??= new Set(
      this.trace?.calls.flatMap(({ method, args }) => (method === 'exportVariable' ? (args[0]?.value ?? []) : [])),
    );
    return this.exported.has(name) || this.trace?.assigned.has(`process.env.${name}`) === true;
  }

  readsUnsetAsEmpty(): boolean {
    return false;
  }

  evaluatedVariables(): ReadonlyMap<string, Refusal> | undefined {
    return this.hazards?.variables;
  }

  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal {
    const { syntax, trace } = this.analysed;
    if (!syntax.tree || !trace)
      return refuse('the script does not parse as JavaScript until its expressions are filled in');
    if (trace.declared.has('process')) return refuse('the script gives the name process a meaning of its own');
    return this.hazards?.holes.get(hole) ?? rewriteJavaScript(syntax, syntax.tree, hole, context);
  }
}
