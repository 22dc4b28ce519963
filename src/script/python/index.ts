import { getOrCreate } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import { withoutPrivateUse } from '../marks.js';
import { AUTHOR_SYNTAX, MAY_BE_CODE } from '../refusals.js';
import { isInside, maskHoles, tokenAround } from '../script.js';
import type { Refusal, Rewrite, RewriteContext, Script, Write } from '../script.js';
import { pythonFlow } from './flow.js';
import type { PythonFlow } from './flow.js';
import { moduleIn } from './imports.js';
import type { Module } from './imports.js';
import { scanPython } from './scanner.js';
import type { PythonScan } from './scanner.js';
import { outOfString, refuse } from './strings.js';

const BEFORE_VALUE = /^([-+*/=(,[:<>]|[=!<>]=|in|return)$/;

export class PythonScript implements Script {
  private readonly masked: string;
  private readonly scan: PythonScan | undefined;
  private readonly flow: PythonFlow | undefined;
  private readonly modules = new Map<string, Module>();

  constructor(
    text: string,
    private readonly holes: readonly Span[],
  ) {
    this.masked = maskHoles(withoutPrivateUse(text), holes, () => '_');
    this.scan = scanPython(this.masked);
    this.flow = this.scan && pythonFlow(this.scan.statements, this.masked, holes);
  }

  writes(): Write[] {
    return this.flow?.writes ?? [];
  }

  assigns(name: string): boolean {
    return this.flow?.assigned.has(`env:${name}`) === true;
  }

  readsUnsetAsEmpty(): boolean {
    return false;
  }

  evaluatedVariables(): ReadonlyMap<string, Refusal> | undefined {
    return this.flow?.hazards.variables;
  }

  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal {
    const { masked, scan } = this;
    if (!scan) return refuse('wf-hook cannot follow this script as Python');
    const span = this.holes[hole] as Span;
    const { quote = '"' } = context;
    const module = (name: string): Module =>
      getOrCreate(this.modules, name, () => moduleIn(masked, scan.statements, name, quote));
    const os = module('os');
    const reference = (form?: 'unquoted'): string =>
      `${os.name}.environ[${quote}${context.variableFor(hole, form)}${quote}]`;
    if (isInside(scan.comments, span)) return { splices: [{ ...span, text: reference() }] };
    const hazard = this.flow?.hazards.holes.get(hole);
    if (hazard) return hazard;

    const { tokens, at, token } = tokenAround(scan.statements, span);
    const { shape, authorText } = context.traitsOf(hole);
    if (token?.kind === 'string') {
      const syntax = ['\\', token.quote, ...(token.prefix.includes('f') ? '{}' : '')];
      if (syntax.some((special) => authorText.includes(special))) return AUTHOR_SYNTAX;
      const splices = outOfString(masked, span, tokens, at, reference);
      return Array.isArray(splices) ? { splices: [...os.splices, ...splices] } : splices;
    }

    const isValue =
      token?.start === span.start && token.end === span.end && BEFORE_VALUE.test(tokens[at - 1]?.text ?? '');
    if (!isValue || !/json|free/.test(shape)) return refuse('the value is itself run as Python');
    if (shape === 'json-string')
      return { splices: [...os.splices, { ...span, text: reference('unquoted') }], shielded: true };
    const json = module('json');
    const splices = [...json.splices, ...os.splices, { ...span, text: `${json.name}.loads(${reference()})` }];
    return shape === 'json' ? { splices, shielded: true } : { splices, caveat: MAY_BE_CODE };
  }
}
