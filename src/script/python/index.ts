import { isEscaped } from '../../text/match.js';
import { holds, insertion } from '../../text/splice.js';
import type { Span, Splice } from '../../text/splice.js';
import { withoutPrivateUse } from '../marks.js';
import { AUTHOR_SYNTAX, MAY_BE_CODE, unsupported } from '../refusals.js';
import { maskHoles } from '../script.js';
import type { Refusal, Rewrite, RewriteContext, Script, Write } from '../script.js';
import { pythonFlow } from './flow.js';
import type { PythonFlow } from './flow.js';
import { scanPython } from './scanner.js';
import type { PythonScan, Token } from './scanner.js';

const refuse = (why: string): Refusal => unsupported(why, 'os.environ["NAME"]');

export class PythonScript implements Script {
  private readonly masked: string;
  private readonly scan: PythonScan | undefined;
  private readonly flow: PythonFlow | undefined;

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

  evaluatedVariables(): ReadonlyMap<string, Refusal> | undefined {
    return this.flow?.hazards.variables;
  }

  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal {
    const span = this.holes[hole] as Span;
    if (!this.scan) return refuse('wf-hook cannot follow this script as Python');
    if (this.scan.comments.some((comment) => holds(comment, span))) {
      return { splices: [{ ...span, text: `os.environ["${context.variableFor(hole)}"]` }] };
    }
    const hazard = this.flow?.hazards.holes.get(hole);
    if (hazard) return hazard;

    const tokens = this.scan.statements.find((each) => (each.at(-1)?.end ?? 0) >= span.end) ?? [];
    const at = tokens.findIndex((token) => holds(token, span));
    const token = tokens[at];
    const { shape, authorText } = context.traitsOf(hole);
    const os = this.module('os');
    const reference = (form?: 'unquoted'): string => `${os.name}.environ["${context.variableFor(hole, form)}"]`;

    if (token?.kind === 'string') {
      if (
        /\\/.test(authorText) ||
        authorText.includes(token.quote) ||
        (token.prefix.includes('f') && /[{}]/.test(authorText))
      ) {
        return AUTHOR_SYNTAX;
      }
      const splices = this.inString(span, tokens, at, reference);
      return Array.isArray(splices) ? { splices: [...os.splices, ...splices] } : splices;
    }
    const isValue =
      token?.start === span.start &&
      token.end === span.end &&
      /^([-+*/=(,[:<>]|[=!<>]=|in|return)$/.test(tokens[at - 1]?.text ?? '');
    if (!isValue || !/json|free/.test(shape)) return refuse('the value is itself run as Python');
    if (shape === 'json-string')
      return { splices: [...os.splices, { ...span, text: reference('unquoted') }], shielded: true };
    const json = this.module('json');
    const splices = [...json.splices, ...os.splices, { ...span, text: `${json.name}.loads(${reference()})` }];
    return shape === 'json' ? { splices, shielded: true } : { splices, caveat: MAY_BE_CODE };
  }

  /** How to name a standard module, importing it if the script's opening imports do not. */
  private module(name: string): { name: string; splices: Splice[] } {
    if (
      this.flow?.assigned.has(name) ||
      new RegExp(`\\b(as|for|def) ${name}\\b|[(,]\\s*${name}\\s*[,)=]|^\\s*${name}\\s*=`, 'm').test(
        this.masked.replace(/^import .*/gm, ''),
      )
    ) {
      return { name: `__import__("${name}")`, splices: [] };
    }
    const statements = this.scan?.statements ?? [];
    const isPreamble = ([first]: Token[]): boolean => /^(import|from)$/.test(first?.text ?? '');
    const isDocstring = (tokens: Token[]): boolean =>
      tokens.length === 1 && tokens[0]?.kind === 'string' && !tokens[0].text.includes('______');
    const opening = statements.slice(
      0,
      statements.findIndex((tokens) => !isPreamble(tokens) && !isDocstring(tokens)),
    );
    const imports = (tokens: Token[]): boolean =>
      tokens[0]?.text === 'import' &&
      tokens.some(
        ({ text }, at) =>
          text === name && /^(import|,)$/.test(tokens[at - 1]?.text ?? '') && tokens[at + 1]?.text !== 'as',
      );
    if (opening.some(imports)) return { name, splices: [] };
    const first = statements.find((tokens) => tokens[1]?.text !== '__future__' && !isDocstring(tokens))?.[0];
    const oneLiner =
      !this.masked.includes('\n') && !/^(if|for|while|with|try|def|class|async)$/.test(first?.text ?? '');
    return { name, splices: [insertion(first?.start ?? 0, `import ${name}${oneLiner ? '; ' : '\n'}`)] };
  }

  /** Closes the string around the hole and joins the parts with `+`. */
  private inString(span: Span, tokens: Token[], at: number, reference: () => string): Splice[] | Refusal {
    const token = tokens[at] as Token;
    const { prefix, quote } = token;
    let [first, last] = [at, at];
    while (tokens[first - 1]?.kind === 'string') first--;
    while (tokens[last + 1]?.kind === 'string') last++;
    const [before, after] = [tokens[first - 1]?.text ?? '', tokens[last + 1]?.text ?? ''];
    const head = this.masked.slice(token.start + prefix.length + quote.length, span.start);

    if (/[bt]/.test(prefix) || token.fields.some((field) => holds(field, span)) || tokens[0]?.text === 'case') {
      return refuse('this part of the string cannot be joined with a variable');
    }
    if (after === '%' || (after === '.' && tokens[last + 2]?.text.startsWith('format'))) {
      return refuse('the value is part of a format string, which Python reads again');
    }
    if (isEscaped(this.masked, span.start)) return refuse('the backslash before the expression joins with its value');
    // Just before closing triple quotes, the same quote character has to be escaped.
    const clash =
      quote.length === 3
        ? (/(?<!\\)(?:\\\\)*(["']{1,2})$/.exec(head)?.[1] ?? '').replace(quote === '"""' ? /^.*'/ : /^.*"/, '')
        : '';
    if (clash && prefix.includes('r')) return refuse('this raw string cannot be closed before the expression');

    const atStart = head === '' && first === at;
    const atEnd = span.end === token.end - quote.length && last === at;
    const closing = `${clash.replace(/./g, '\\$&')}${quote} + `;
    const splice = {
      start: atStart ? token.start : span.start - clash.length,
      end: atEnd ? token.end : span.end,
      text: (atStart ? '' : closing) + reference() + (atEnd ? '' : ` + ${prefix}${quote}`),
    };
    const standsFree = /^([(,[{:+]|[+=!]?=|return|in)$/.test(before) && /^([),\]}:+]|[=!]=|)$/.test(after);
    if ((atStart && atEnd) || standsFree) return [splice];
    return [insertion(tokens[first]?.start ?? 0, '('), splice, insertion(tokens[last]?.end ?? 0, ')')];
  }
}
