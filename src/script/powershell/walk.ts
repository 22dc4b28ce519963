// Goes through a PowerShell script in order, and notes what it loads and runs.
import type { Span } from '../../text/splice.js';
import { Budget } from '../../value/budget.js';
import { outlineOf } from '../../value/text.js';
import { sizeOf, UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { anyOf } from '../../value/widen.js';
import type { Effect } from '../activity.js';
import { hasMaskedHole } from '../mask.js';
import { ANY_KEY, EMPTY, entryOf, itemOf, sequenceOf, spreadOf } from '../structures.js';
import { boundArguments, commandEffects, importsOf, joinedPath, splatted } from './commands.js';
import type { Argument } from './commands.js';
import { assignedIn, assignmentAt, definitionIn, parameterListIn, parametersIn } from './definitions.js';
import type { FunctionDefinition } from './definitions.js';
import { scanPowerShell } from './scanner.js';
import { argumentsIn, isGroup, spellingOf, splitAt, statementsOf, variableIn } from './tree.js';
import type { Group, Item, Statement } from './tree.js';
import { argumentValue, assign, expressionValue, variableNamed } from './values.js';
import type { Walk } from './values.js';
import { Variables } from './variables.js';

const RUNS_ONCE = /^(if|elseif|else|try|catch|finally|begin|end)$/;
const OTHER_KEYWORD = /^(foreach|for|while|do|until|switch|process|trap|class|enum|default|break|continue)$/;
/** The keys of a module's manifest that name what it loads. */
const MANIFEST_KEY = /^(rootmodule|moduletoprocess|nestedmodules|scriptstoprocess|requiredmodules)$/;
const MAX_CALL_DEPTH = 4;

export class PowerShellWalk implements Walk {
  readonly effects: Effect[] = [];
  readonly variables = new Variables();
  /** The functions that were walked for a call, and those with a call that was too deep for that. */
  readonly calls = new Map<FunctionDefinition, 'followed' | 'too-deep'>();
  readonly budget: Budget;
  private readonly running: FunctionDefinition[] = [];

  constructor(
    readonly text: string,
    readonly holes: readonly Span[],
    private readonly functions: ReadonlyMap<string, FunctionDefinition[]>,
  ) {
    this.budget = Budget.forScript(text.length);
  }

  statements(statements: readonly Statement[]): Value {
    const values = statements.filter(({ length }) => length > 0).map((each) => this.statement(each));
    return values.length === 1 ? (values[0] as Value) : sequenceOf(values.map(spreadOf));
  }

  group(group: Group, runsOnce = false): Value {
    if (group.kind === 'table') return anyOf([EMPTY, ...group.statements.map((entry) => this.entry(entry))]);
    if (group.kind === 'parentheses') {
      const value = this.statements(group.statements);
      return this.text[group.start] === '@' ? spreadOf(value) : value;
    }
    this.variables.within(() => {
      if (!runsOnce) this.variables.doubt(assignedIn(group.statements));
      for (const statement of group.statements) this.statement(statement);
    });
    return UNKNOWN;
  }

  subexpression({ start, end }: Span): Value {
    const moved = <Part extends Span>(part: Part): Part => ({
      ...part,
      start: part.start + start,
      end: part.end + start,
    });
    const tokens = scanPowerShell(this.text.slice(start, end))?.tokens ?? [];
    const placed = tokens.map((token) => ({ ...moved(token), subexpressions: token.subexpressions.map(moved) }));
    return this.statements(statementsOf(placed, this.text));
  }

  /** Without `args`, it is given anything. */
  walkFunction(definition: FunctionDefinition, args?: readonly Argument[]): void {
    const { parameters, body } = definition;
    const bound = args && boundArguments(parameters, args);
    this.running.push(definition);
    this.variables.within(() => {
      for (const { name, fallback } of parameters) {
        const usual = fallback.length > 0 ? this.pipeline(fallback) : UNKNOWN;
        this.variables.set(name, bound ? (bound.get(name) ?? usual) : UNKNOWN);
      }
      this.variables.set('args', bound?.get('args') ?? UNKNOWN);
      for (const statement of body.statements) if (!parameterListIn(statement)) this.statement(statement);
    }, ['args', ...parameters.map(({ name }) => name)]);
    this.running.pop();
  }

  private entry([key, equals, ...rest]: Statement): Value {
    if (!key || isGroup(key) || spellingOf(equals) !== '=') return key ? UNKNOWN : '';
    const name = key.text.replace(/^["']|["']$/g, '').toLowerCase();
    const value = this.statement(rest);
    if (MANIFEST_KEY.test(name) && outlineOf(value).replaceAll('\u2026', '').trim() !== '')
      this.effects.push(...importsOf(value));
    return entryOf(/^[\w-]+$/.test(name) ? name : ANY_KEY, value);
  }

  private statement(statement: Statement): Value {
    this.budget.spend(1 + statement.length);
    const keyword = spellingOf(statement[0]);
    const definition = definitionIn(statement);
    const list = parameterListIn(statement);
    const at = assignmentAt(statement);
    if (definition) this.statement(statement.slice(statement.indexOf(definition.body) + 1));
    else if (list) {
      for (const { name, fallback } of parametersIn(list))
        this.variables.set(name, anyOf([this.pipeline(fallback), UNKNOWN]));
      this.statement(statement.slice(statement.indexOf(list) + 1));
    } else if (at >= 0) assign(statement.slice(0, at), this.statement(statement.slice(at + 1)), this.variables);
    else if (RUNS_ONCE.test(keyword) || OTHER_KEYWORD.test(keyword)) this.compound(statement);
    else return this.pipeline(/^(return|throw|exit)$/.test(keyword) ? statement.slice(1) : statement);
    return UNKNOWN;
  }

  private compound(statement: Statement): void {
    const keyword = spellingOf(statement[0]);
    for (const [at, item] of statement.entries()) {
      if (!isGroup(item)) continue;
      const [variable, word, ...items] = item.statements[0] ?? [];
      if (keyword === 'foreach' && item.kind === 'parentheses' && spellingOf(word) === 'in') {
        this.variables.set(variableIn(variable) ?? '', itemOf(spreadOf(this.pipeline(items)), ANY_KEY) || UNKNOWN);
      } else if (item.kind === 'block' && /^(switch|class|enum)$/.test(keyword)) {
        // What stands before each inner block is a pattern or a name, and no command.
        for (const inner of item.statements.flat()) if (isGroup(inner)) this.group(inner);
      } else this.group(item, RUNS_ONCE.test(keyword));
      // Another statement may follow a block on its line.
      if (item.kind === 'block') return void this.statement(statement.slice(at + 1));
    }
  }

  private pipeline(items: readonly Item[]): Value {
    const values = splitAt(items, (spelling) => spelling === '|').flatMap((element) => {
      // `&` is the call operator, half of `&&`, or part of `2>&1`.
      const pieces = splitAt(element, (spelling) => spelling === '&');
      return pieces.flatMap((piece, at) => {
        const isRedirection = spellingOf(pieces[at - 1]?.at(-1)).endsWith('>');
        return piece.length === 0 || isRedirection ? [] : [this.element(piece, at > 0)];
      });
    });
    const value = values.length === 1 ? (values[0] as Value) : UNKNOWN;
    this.budget.spend(sizeOf(value));
    return value;
  }

  private element(items: readonly Item[], isCalled: boolean): Value {
    const name = spellingOf(items[0]);
    if (!isCalled && !/^([a-z./~%?]|7z)/.test(name) && !(hasMaskedHole(name) && name.startsWith('_'))) {
      if (/\.(add|insert|set_item)\w*$/.test(name)) this.variables.doubt([variableIn(items[0]) ?? '']);
      return expressionValue(items, this);
    }
    const [first = [], ...rest] = argumentsIn(items);
    const program = argumentValue(first, this);
    const args = rest.flatMap((each): Argument[] => {
      const written = spellingOf(each[0]);
      return /^@\w/.test(written)
        ? splatted(written, variableNamed(written, this))
        : [{ value: argumentValue(each, this) }];
    });
    const own = this.functions.get(name);
    if (own) for (const definition of own) this.call(definition, args);
    else if (name === 'join-path') return joinedPath(args);
    else if (name === 'convertto-json' || name === 'resolve-path')
      return (args.length === 1 && args[0]?.value) || UNKNOWN;
    else if ((name === '.' ? rest[0] : first)?.[0]?.kind !== 'block')
      this.effects.push(...commandEffects(name, program, args));
    return UNKNOWN;
  }

  private call(definition: FunctionDefinition, args: readonly Argument[]): void {
    const isTooDeep = this.running.length >= MAX_CALL_DEPTH || this.running.includes(definition);
    if (isTooDeep || !this.calls.has(definition)) this.calls.set(definition, isTooDeep ? 'too-deep' : 'followed');
    if (!isTooDeep) this.walkFunction(definition, args);
  }
}
