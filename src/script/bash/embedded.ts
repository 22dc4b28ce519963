// A program that a script spells out in full for another interpreter, as in `python -c '...'` or a heredoc.
// The interpreter inherits the step's environment, so the program can read the variable itself, in its own language.
import type { Command, HereDoc, Word } from 'unbash';
import type { DialectName, Language } from '../../programs/program.js';
import { isEscaped } from '../../text/match.js';
import { insertion } from '../../text/splice.js';
import type { Span } from '../../text/splice.js';
import { AUTHOR_SYNTAX } from '../refusals.js';
import { holesWithin } from '../mask.js';
import { isRefusal } from '../script.js';
import type { Rewrite, RewriteContext, Rewriter } from '../script.js';
import type { Refusal } from '../../programs/reevaluated.js';

type EmbeddedLanguage = Language | DialectName;
type Enclosure = 'single' | 'double' | 'heredoc' | 'quoted-heredoc';

/** Text in which the shell expands nothing. The span leaves out the quotes. */
export interface LiteralText extends Span {
  enclosure: Enclosure;
  text: string;
}

export interface EmbeddedCode extends LiteralText {
  language: EmbeddedLanguage;
  /** What to say if the program cannot be rewritten after all. */
  refusal: Refusal;
  caveat?: string | undefined;
  container?: Container | undefined;
}

/** A container gets only the variables that its command line names. */
export interface Container {
  /** Where another option can go. */
  optionsAt: number;
  inherits(name: string): boolean;
}

/** The characters that need a backslash in front. */
const ESCAPED: Record<Enclosure, string> = { single: '', double: '$`\\"', heredoc: '$`\\', 'quoted-heredoc': '' };

function literalWord({ parts = [] }: Word): LiteralText | undefined {
  const [part] = parts;
  if (!part || parts.length > 1) return undefined;
  const inside = { start: part.pos + 1, end: part.end - 1, text: part.text.slice(1, -1) };
  if (part.type === 'SingleQuoted') return { ...inside, enclosure: 'single' };
  const isLiteral = part.type === 'DoubleQuoted' && part.parts.every(({ type }) => type === 'Literal');
  return isLiteral ? { ...inside, enclosure: 'double' } : undefined;
}

function literalHeredoc({ body, delimiter, operator }: HereDoc): LiteralText | undefined {
  if (body.parts?.some(({ type }) => type !== 'Literal')) return undefined;
  if (operator === '<<-' && /^\t/m.test(body.text)) return undefined;
  const enclosure = delimiter?.quoted ? 'quoted-heredoc' : 'heredoc';
  return { start: body.pos, end: body.end, text: body.text, enclosure };
}

/** The text as the interpreter gets it, and where each of its characters, and its end, is in the script. */
function decode({ text, start, enclosure }: LiteralText): { program: string; offsets: number[] } {
  const escaped = ESCAPED[enclosure];
  const offsets = [start];
  let program = '';
  for (let at = 0; at < text.length; at++) {
    const isEscape = escaped !== '' && text[at] === '\\' && `${escaped}\n`.includes(text[at + 1] ?? ' ');
    if (isEscape) at++;
    if (isEscape && text[at] === '\n') offsets.pop();
    else program += text.charAt(at);
    offsets.push(start + at + 1);
  }
  return { program, offsets };
}

function encode(text: string, enclosure: Enclosure): string {
  if (enclosure === 'single') return text.replaceAll("'", String.raw`'\''`);
  return text.replace(/[$`\\"]/g, (special) => (ESCAPED[enclosure].includes(special) ? `\\${special}` : special));
}

/** Text for the shell to expand, inside a word. */
function expanding(text: string, enclosure: Enclosure): string {
  return enclosure === 'single' ? `'"${text}"'` : text;
}

/** The argument or heredoc of a command whose text passes `isCode`, if one does. */
export function literalTextOf(
  { args, redirects }: Command,
  isCode: (text: string) => boolean,
): LiteralText | undefined {
  const words = args.flatMap((arg) => (arg.type === 'Word' && literalWord(arg)) || []);
  const heredocs = redirects.flatMap((redirect) => (redirect.type === 'HereDoc' && literalHeredoc(redirect)) || []);
  return [...words, ...heredocs].find((literal) => isCode(decode(literal).program));
}

export type Reader = (language: EmbeddedLanguage, text: string, holes: readonly Span[]) => Rewriter | undefined;

export class EmbeddedProgram {
  readonly script: Rewriter | undefined;
  private readonly offsets: number[];
  /** The indexes, among the outer script's holes, of this program's. */
  private readonly outerHoles: number[];
  private clashes: boolean | undefined;

  constructor(
    private readonly code: EmbeddedCode,
    private readonly masked: string,
    private readonly holes: readonly Span[],
    read: Reader,
  ) {
    const { program, offsets } = decode(code);
    const positions = new Map(offsets.map((offset, position) => [offset, position]));
    this.offsets = offsets;
    this.outerHoles = holesWithin(holes, code);
    const innerHoles = this.outerHoles.map((hole): Span => {
      const { start, end } = holes[hole] as Span;
      const position = positions.get(start) ?? 0;
      return { start: position, end: position + end - start };
    });
    this.script = read(code.language, program, innerHoles);
  }

  /** Whether the outer shell has so far read part of a value as syntax, which the program would then not see. */
  private clashesWithShell(context: RewriteContext): boolean {
    const { enclosure } = this.code;
    const special = enclosure === 'single' ? "'" : ESCAPED[enclosure];
    return (this.clashes ??= this.outerHoles.some((hole) => {
      const { shape, authorText } = context.traitsOf(hole);
      const text = authorText + (shape.startsWith('json') ? '"\\' : '');
      const joinsBackslash = special.includes('\\') && isEscaped(this.masked, this.holes[hole]?.start ?? 0);
      return joinsBackslash || [...special].some((character) => text.includes(character));
    }));
  }

  rewrite(hole: number, context: RewriteContext): Rewrite | Refusal {
    const { code, offsets, outerHoles } = this;
    if (this.masked.slice(code.start, code.end) !== code.text || this.clashesWithShell(context)) return code.refusal;
    const outer = (inner: number): number => outerHoles[inner] ?? hole;
    const names = new Set<string>();
    const rewrite = this.script?.rewrite(hole - outer(0), {
      traitsOf: (inner) => context.traitsOf(outer(inner)),
      variableFor: (inner, form) => {
        const name = context.variableFor(outer(inner), form);
        names.add(name);
        return name;
      },
      quote: code.enclosure === 'double' ? "'" : '"',
    });
    if (!rewrite || isRefusal(rewrite)) return rewrite === AUTHOR_SYNTAX ? rewrite : code.refusal;
    const splices = rewrite.splices.map(({ start, end, text }) => ({
      start: offsets[start] ?? code.end,
      end: offsets[end] ?? code.end,
      text: (code.language === 'sed' ? expanding : encode)(text, code.enclosure),
    }));
    const { container } = code;
    for (const name of names) {
      if (container && !container.inherits(name)) splices.push(insertion(container.optionsAt, ` -e ${name}`));
    }
    // JSON's quoting does not shield a value from the shell around the program.
    return { splices, caveat: rewrite.caveat ?? code.caveat, shielded: false };
  }
}
