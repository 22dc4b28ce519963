// Reads Python's expressions. It passes over what it does not know, and still finds every call.
import { getOrCreate } from '../../collections.js';
import { hasMaskedHole, valueOfSpan } from '../mask.js';
import { Cursor, ENDS_EXPRESSION } from './cursor.js';
import { partsOfString } from './literals.js';
import type { Token } from './scanner.js';
import { constant, lastNameIn, SOMETHING } from './tree.js';
import type { Call, Expression, Outline, Place } from './tree.js';

const CLOSING = /^[)\]}]$/;
const PREFIX = /^([-+~]|not|await|async)$/;
const OTHER_OPERATOR = /^([-*&^@<>/]|[=!<>]=|in|is|not)$/;

export type Binder = (target: Expression, value: Expression) => void;

export class ExpressionReader extends Cursor {
  /** `bind` is told of the names that comprehensions, lambdas and `:=` set. */
  constructor(
    tokens: readonly Token[],
    private readonly place: Place,
    private readonly outline: Outline,
    private readonly bind: Binder,
  ) {
    super(tokens);
  }

  /** One expression, or several with commas between. */
  tuple(read = (): Expression => this.expression()): Expression {
    const first = read();
    if (this.next !== ',') return first;
    const parts = [first];
    while (this.accept(',')) if (!ENDS_EXPRESSION.test(this.next)) parts.push(read());
    return { kind: 'list', parts };
  }

  /** The `target in items` of a loop. */
  loop(bind: Binder): void {
    const target = this.tuple(() => this.operand());
    if (this.accept('in')) bind(target, { kind: 'item', object: this.tuple(() => this.choice()) });
  }

  expression(): Expression {
    const value = this.choice();
    if (this.accept(':=')) {
      const assigned = this.expression();
      this.bind(value, assigned);
      return assigned;
    }
    if (!this.accept('if')) return value;
    this.choice();
    return this.accept('else') ? { kind: 'either', parts: [value, this.expression()] } : value;
  }

  private choice(): Expression {
    const parts = [this.operation()];
    while (this.accept('or') || this.accept('and')) parts.push(this.operation());
    return parts.length > 1 ? { kind: 'either', parts } : (parts[0] as Expression);
  }

  private operation(): Expression {
    let left = this.product();
    for (;;) {
      const operator = this.next;
      if (operator !== '+' && operator !== '|' && !OTHER_OPERATOR.test(operator)) return left;
      do this.at++;
      while (OTHER_OPERATOR.test(this.next));
      left = { kind: 'operation', operator, left, right: this.product() };
    }
  }

  private product(): Expression {
    let left = this.operand();
    while (this.next === '%' || this.next === '/')
      left = { kind: 'operation', operator: this.take(), left, right: this.operand() };
    return left;
  }

  private operand(): Expression {
    if (this.accept('*')) return { kind: 'spread', value: this.operation() };
    if (PREFIX.test(this.next))
      return this.take() === 'await' ? this.operand() : { kind: 'unknown', parts: [this.operand()] };
    let value = this.atom();
    for (;;) {
      if (this.accept('(')) value = this.call(value);
      else if (this.accept('.')) value = { kind: 'attribute', object: value, name: this.take() };
      else if (this.accept('[')) value = this.subscript(value);
      else break;
    }
    const name = lastNameIn(value);
    if (name !== '') getOrCreate(this.outline.mentioned, name, (): Expression[] => []).push(value);
    return value;
  }

  private atom(): Expression {
    const token = this.tokens[this.at];
    if (!token || ENDS_EXPRESSION.test(token.text)) return SOMETHING;
    if (token.kind === 'string') return this.strings();
    const text = this.take();
    if (text === '(' || text === '[' || text === '{') return this.display(text);
    if (token.kind === 'symbol') return SOMETHING;
    if (text === 'lambda') return this.lambda();
    if (hasMaskedHole(text)) return constant(valueOfSpan(this.outline.text, this.outline.holes, token));
    if (text === 'None') return constant('');
    return /^(\d|True$|False$)/.test(text) ? constant(text) : { kind: 'name', name: text, place: this.place };
  }

  private strings(): Expression {
    const parts: Expression[] = [];
    const parse = (tokens: Token[]): Expression =>
      new ExpressionReader(tokens, this.place, this.outline, this.bind).tuple();
    for (let token = this.tokens[this.at]; token?.kind === 'string'; token = this.tokens[++this.at]) {
      parts.push(...partsOfString(token, this.outline, parse));
    }
    return { kind: 'text', parts };
  }

  private lambda(): Expression {
    while (this.next !== '' && !this.accept(':')) {
      if (ENDS_EXPRESSION.test(this.next) || this.next === '*') this.at++;
      else this.bind(this.operand(), SOMETHING);
    }
    return { kind: 'unknown', parts: [this.expression()] };
  }

  /** Calls `read` for each item up to the closing bracket. */
  private items(read: () => void): void {
    while (this.next !== '' && !CLOSING.test(this.next)) {
      const start = this.at;
      if (!this.accept(',')) read();
      if (this.at === start) this.at++;
    }
    this.at++;
  }

  /** An item, or the comprehension that starts with it. */
  private element(): Expression {
    const first = this.expression();
    const item: Expression = this.accept(':') ? { kind: 'entry', key: first, value: this.expression() } : first;
    if (this.next !== 'for' && this.next !== 'async') return item;
    while (/^(for|if|async)$/.test(this.next)) {
      const word = this.take();
      if (word === 'for') this.loop(this.bind);
      else if (word === 'if') this.choice();
    }
    return item.kind === 'entry' ? item : { kind: 'entry', value: item };
  }

  private display(bracket: string): Expression {
    const parts: Expression[] = [];
    this.items(() => parts.push(this.element()));
    const isGrouping = bracket === '(' && parts.length === 1 && this.tokens[this.at - 2]?.text !== ',';
    if (isGrouping) return parts[0] as Expression;
    const isTable = parts.some(
      (part) => part.kind === 'entry' || (part.kind === 'spread' && part.value.kind === 'spread'),
    );
    return { kind: isTable ? 'either' : 'list', parts };
  }

  private subscript(object: Expression): Expression {
    const keys: Expression[] = [];
    this.items(() => keys.push(this.element()));
    const [key = SOMETHING] = keys;
    if (key.kind !== 'entry') return { kind: 'item', object, key };
    return {
      kind: 'operation',
      operator: ':',
      left: object,
      right: key.value === SOMETHING ? (key.key ?? SOMETHING) : SOMETHING,
    };
  }

  private call(callee: Expression): Call {
    const call: Call = { kind: 'call', callee, positional: [], keywords: new Map(), tables: [], place: this.place };
    this.items(() => {
      if (this.tokens[this.at + 1]?.text === '=') {
        const name = this.take();
        this.at++;
        call.keywords.set(name, this.expression());
        return;
      }
      const argument = this.element();
      if (argument.kind === 'spread' && argument.value.kind === 'spread') call.tables.push(argument.value.value);
      else call.positional.push(argument);
    });
    this.outline.calls.push(call);
    return call;
  }
}
