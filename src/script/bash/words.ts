import { forEachChild } from 'unbash';
import type { ParameterExpansionPart, ParsedScript, SyntaxNode, Word, WordPart } from 'unbash';
import { BACKSLASHED, bounded, carried, either, HARMLESS, influencedBy } from '../marks.js';
import { reevaluated } from '../refusals.js';
import { matchesAllHarmful } from '../sanitizers.js';
import { WORD_BREAK } from './state.js';
import type { ShellState } from './state.js';
import { withHoleMarks } from './syntax.js';

/** Turns words into values. `run` traces a nested script and returns what it prints. */
export class WordExpander {
  private readonly seen = new Map<WordPart, string>();

  constructor(
    private readonly state: ShellState,
    private readonly run: (script: ParsedScript | undefined) => string,
  ) {}

  /** A word as one value, as in an assignment. */
  value(word: Word | undefined): string {
    if (!word) return '';
    return (word.parts ? this.parts(word.parts, true) : withHoleMarks(word.value)).replaceAll(WORD_BREAK, ' ');
  }

  /** A word as the arguments that it splits into. */
  fields(word: Word): string[] {
    if (!word.parts) return [withHoleMarks(word.value)];
    const fields = this.parts(word.parts, false).split(WORD_BREAK);
    return fields.length === 1 && /["']/.test(word.text) && !word.text.includes('@') ? fields : fields.filter(Boolean);
  }

  parts(parts: readonly WordPart[], quoted: boolean): string {
    const values = parts.map((part) => {
      const value = this.part(part, quoted);
      if (!quoted) this.seen.set(part, value);
      return value;
    });
    return bounded(values.join(''));
  }

  /** What an unquoted part gave when it was last expanded. */
  valueSeenFor(part: WordPart): string {
    return this.seen.get(part) ?? '';
  }

  /** Bash evaluates the variables in arithmetic as arithmetic too, subscripts and their commands included. */
  arithmetic(node: SyntaxNode | undefined): void {
    if (!node) return;
    if (node.type === 'Script') return this.state.hazards.add(this.run(node), reevaluated.arithmetic());
    if (node.type === 'ArithmeticWord' || node.type === 'Word') this.arithmeticText(node.value);
    forEachChild(node, (nested) => this.arithmetic(nested));
  }

  arithmeticText(text: string): void {
    const names = text.replace(/\$\{#[^}]*\}/g, '').match(/[A-Za-z_]\w*|(?<=\$\{?)[1-9@*]/g) ?? [];
    const values = names.map((name) => this.state.get(name) + this.state.getNamedBy(name));
    this.state.hazards.add(withHoleMarks(text) + values.join(''), reevaluated.arithmetic());
  }

  private part(part: WordPart, quoted: boolean): string {
    const split = (value: string): string => (quoted ? value : value.replace(/[ \t\n]+/g, WORD_BREAK));
    switch (part.type) {
      case 'DoubleQuoted':
      case 'LocaleString':
        return this.parts(part.parts, true);
      case 'SimpleExpansion':
        return split(this.state.get(part.text.slice(1)));
      case 'ParameterExpansion':
        return split(this.parameter(part));
      case 'CommandExpansion':
        return split(this.run(part.script).replace(/\n+$/, ''));
      case 'ProcessSubstitution':
        return this.state.pipeHolding(part.pos, this.run(part.script));
      case 'ArithmeticExpansion':
        this.arithmeticText(part.text);
        this.arithmetic(part.expression);
        return HARMLESS;
      case 'Glob':
        return (
          withHoleMarks(part.value) +
          carried(this.parts(part.parts?.filter(({ type }) => type !== 'Literal') ?? [], true))
        );
      case 'BraceExpansion':
      case 'ExtendedGlob':
        return part.parts ? this.parts(part.parts, quoted) : withHoleMarks(part.text);
      default:
        return withHoleMarks(part.value);
    }
  }

  private parameter({ parameter, prefix, index, operation }: ParameterExpansionPart): string {
    const { state } = this;
    let value = state.get(parameter);
    if (index && !state.associative.has(parameter)) this.arithmetic(index);
    if (prefix === '#') return HARMLESS;
    if (prefix === '!' && !index) {
      state.hazards.add(value, reevaluated.variableName());
      value += carried(state.getNamedBy(parameter));
    }
    switch (operation?.type) {
      case undefined:
        return value;
      case 'Default': {
        const operand = this.value(operation.operand);
        if (operation.operator.endsWith('=')) state.set(parameter, either(value, operand));
        if (operation.operator.endsWith('+')) return operand;
        return operation.operator.endsWith('?') ? value : either(value, operand);
      }
      case 'Replace': {
        const used = influencedBy(value + this.value(operation.pattern));
        const filtered = operation.operator === '//' && matchesAllHarmful(operation.pattern.text);
        const replacement = this.value(operation.replacement);
        const escapes = replacement.includes('\\') ? BACKSLASHED : '';
        return (filtered ? '' : carried(value)) + HARMLESS + carried(replacement) + escapes + used;
      }
      case 'Remove':
        return carried(value) + HARMLESS + influencedBy(this.value(operation.operand));
      case 'Slice':
        this.arithmetic(operation.offset);
        this.arithmetic(operation.length);
        return carried(value) + HARMLESS;
      case 'CaseModification':
        return value + influencedBy(this.value(operation.operand));
      case 'Transform':
        if (operation.operand.text === 'P') state.hazards.add(value, reevaluated.shell('prompt expansion'));
        return value;
      default:
        return value;
    }
  }
}
