// Reads a Python program's statements into scopes, assignments and calls.
import { getOrCreate } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import { hasMaskedHole } from '../mask.js';
import { Bindings } from './bindings.js';
import { ExpressionReader } from './expressions.js';
import { libraryValue, rootOf } from './references.js';
import type { Token } from './scanner.js';
import { constant, lastNameIn, SOMETHING } from './tree.js';
import type { Block, Expression, Outline, Parameter, Place, Scope } from './tree.js';

const BLOCK_KEYWORD = /^(if|elif|else|for|while|try|except|finally|with|def|class)$/;

function newScope(kind: Scope['kind'], name: string, parent?: Scope, decorators: string[] = []): Scope {
  return { kind, name, parent, decorators, variables: new Map(), outerNames: new Set(), parameters: [], results: [] };
}

class Outliner {
  private readonly bindings: Bindings;
  private readonly open = [
    {
      indent: -1,
      scope: newScope('module', ''),
      block: { start: 0, end: Infinity, parent: undefined, isLoop: false } as Block,
    },
  ];
  private count = 0;
  private indent = 0;
  private decorators: string[] = [];

  constructor(private readonly outline: Outline) {
    this.bindings = new Bindings(outline);
  }

  read(statements: readonly Token[][]): void {
    let previousEnd = 0;
    for (const tokens of statements) {
      const before = this.outline.text.slice(previousEnd, tokens[0]?.start);
      if (before.includes('\n') || previousEnd === 0) this.dedentTo(before.length - before.lastIndexOf('\n'));
      previousEnd = tokens.at(-1)?.end ?? 0;
      this.statement(tokens);
    }
    this.bindings.finish();
  }

  private dedentTo(indent: number): void {
    this.indent = indent;
    while ((this.open.at(-1)?.indent ?? -1) >= indent) (this.open.pop()?.block as Block).end = this.count;
  }

  private nextPlace(): Place {
    const { scope, block } = this.open.at(-1) as Omit<Place, 'statement'>;
    return { scope, block, statement: this.count++ };
  }

  /** Returns the place before the new block's first statement. */
  private enter(outer: Place, isLoop: boolean, scope = outer.scope): Place {
    const block = { start: this.count, end: Infinity, parent: scope === outer.scope ? outer.block : undefined, isLoop };
    this.open.push({ indent: this.indent, scope, block });
    return this.nextPlace();
  }

  private statement(tokens: readonly Token[]): void {
    const place = this.nextPlace();
    const reader = new ExpressionReader(tokens, place, this.outline, (target, value) =>
      this.bindings.assign(target, value, place, true),
    );
    reader.accept('async');
    const keyword = reader.next;
    if (tokens[0]?.kind === 'name' && hasMaskedHole(keyword)) this.outline.hasPastedCode = true;
    if (keyword === 'import' || keyword === 'from') return this.imports(tokens, place);
    if (keyword === 'global' || keyword === 'nonlocal') {
      for (const { text } of tokens) place.scope.outerNames.add(text);
    } else if (reader.accept('@')) {
      const decorator = reader.expression();
      this.decorators.push(lastNameIn(decorator));
    } else if (BLOCK_KEYWORD.test(keyword) || (keyword === 'case' && tokens.at(-1)?.text === ':')) {
      this.header(reader, place);
      const body = tokens.slice(reader.position);
      if (body.length > 0) this.statement(body);
    } else this.simple(reader, place);
  }

  private header(reader: ExpressionReader, place: Place): void {
    const keyword = reader.take();
    if (keyword === 'def' || keyword === 'class') this.define(keyword === 'def' ? 'function' : 'class', reader, place);
    else {
      const inside = this.enter(place, keyword === 'for' || keyword === 'while');
      if (keyword === 'for') reader.loop((target, value) => this.bindings.assign(target, value, inside));
      // Its brackets only group the items, which may each have an `as`.
      if (keyword === 'with' && reader.isAtGroupWith('as')) reader.take();
      while (reader.next !== '' && reader.next !== ':') {
        const value = reader.expression();
        if (reader.accept('as')) this.bindings.assign(reader.expression(), value, place);
        else if (reader.next !== ':') reader.skipSeparator();
      }
    }
    while (reader.next !== '' && !reader.accept(':')) {
      reader.skipSeparator();
      reader.expression();
    }
  }

  private define(kind: 'function' | 'class', reader: ExpressionReader, place: Place): void {
    const name = reader.take();
    const scope = newScope(kind, name, place.scope, this.decorators);
    this.decorators = [];
    for (const each of name === '__init__' ? [name, place.scope.name] : [name]) {
      getOrCreate(this.outline.functions, each, (): Scope[] => []).push(scope);
    }
    this.bindings.assign({ kind: 'name', name, place }, { kind: 'definition', scope }, place);
    const inside = this.enter(place, false, scope);
    if (kind === 'class') return;
    while (reader.next !== '' && !reader.accept('(')) reader.take();
    const hasSelf = place.scope.kind === 'class' && !scope.decorators.includes('staticmethod');
    let usual: Parameter['kind'] = 'positional';
    while (reader.next !== '' && !reader.accept(')')) {
      if (reader.accept(',') || reader.accept('/')) continue;
      const starred = !reader.accept('*') ? undefined : reader.accept('*') ? 'keywords' : 'rest';
      if (starred) usual = 'keyword';
      if (reader.next === ',') continue;
      const own = reader.take();
      if (reader.accept(':')) reader.expression();
      const fallback = reader.accept('=') ? reader.expression() : undefined;
      const isSelf = hasSelf && scope.parameters.length === 0;
      const parameter: Parameter = { name: own, kind: starred ?? (isSelf ? 'self' : usual), fallback };
      scope.parameters.push(parameter);
      this.bindings.assign({ kind: 'name', name: own, place }, { kind: 'parameter', parameter, scope }, inside);
    }
  }

  private imports(tokens: readonly Token[], place: Place): void {
    const words = tokens.map(({ text }) => text);
    const keyword = words.indexOf('import');
    const from = words.slice(1, Math.max(keyword, 0)).join('');
    const items = words.slice(keyword + 1).filter((word) => word !== '(' && word !== ')');
    for (const item of items.join(' ').split(',')) {
      const [path = '', alias] = item.split(' as ').map((part) => part.replaceAll(' ', ''));
      const name = alias ?? rootOf(path);
      const whole = from ? `${from}.${path}` : alias ? path : name;
      if (path === '*') this.outline.wildcards.push(from);
      else this.bindings.assign({ kind: 'name', name, place }, constant(libraryValue(whole)), place);
    }
  }

  private simple(reader: ExpressionReader, place: Place): void {
    if (reader.accept('return')) place.scope.results.push(reader.next === '' ? constant('') : reader.tuple());
    else if (reader.accept('yield')) {
      place.scope.results.push(reader.accept('from') ? reader.tuple() : { kind: 'entry', value: reader.tuple() });
    }
    const targets: Expression[] = [];
    let value = reader.tuple();
    if (reader.accept(':')) {
      reader.expression();
      // The constructor of a data class can fill the field with anything.
      if (place.scope.kind === 'class') this.bindings.addField(lastNameIn(value), SOMETHING);
    }
    while (/^[-+*/%&|^]?=$/.test(reader.next)) {
      const operator = reader.take().slice(0, -1);
      targets.push(value);
      value = operator ? { kind: 'operation', operator, left: value, right: reader.tuple() } : reader.tuple();
    }
    for (const target of targets) this.bindings.assign(target, value, place);
    while (reader.next !== '') {
      reader.skipSeparator();
      reader.tuple();
    }
  }
}

export function outlinePython(statements: readonly Token[][], text: string, holes: readonly Span[]): Outline {
  const outline: Outline = {
    text,
    holes,
    calls: [],
    functions: new Map(),
    fields: new Map(),
    mentioned: new Map(),
    wildcards: [],
    hasPastedCode: false,
  };
  new Outliner(outline).read(statements);
  return outline;
}
