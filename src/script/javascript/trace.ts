// Follows a program's values without running it. Variables are told apart by name alone, and order is ignored.
import type { AnyNode, CallExpression, Function as FunctionNode, MemberExpression, NewExpression } from 'acorn';
import { lookUp, wordSet } from '../../collections.js';
import type { Span } from '../../text/splice.js';
import {
  BACKSLASHED,
  bounded,
  carried,
  HARMLESS,
  holeMark,
  influencedBy,
  JSON_QUOTED,
  literalText,
  onlyHoles,
  originsIn,
  referenceMark,
  referencesIn,
  replaceReferences,
  unknownMark,
  withoutHoles,
} from '../marks.js';
import { matchesAllHarmful, matchesOnlyHarmless } from '../sanitizers.js';
import { holesWithin } from '../script.js';
import { childrenOf } from './syntax.js';
import type { JavaScriptSyntax } from './syntax.js';

export interface Argument {
  value: string;
  /** Of an array written in place, or of a variable that is given one and then only pushed to. */
  elements?: string[];
  /** Of an object written in place. */
  properties?: Map<string, string>;
}

export interface Call {
  /** What the callee may be, as dotted paths from undefined names: `github.rest.issues.get`, `require:fs.writeFile`. */
  callees: string[];
  /** The last name in the callee as written. */
  method: string;
  /** What picks the method, in `object[name]()`. */
  computedMethod: string;
  /** The value whose method is called. */
  receiver: string;
  args: Argument[];
}

export interface JavaScriptTrace {
  calls: Call[];
  /** Every dotted path from an undefined name that the program mentions. */
  references: Set<string>;
  /** The paths that it assigns to, with what it assigns. */
  assigned: Map<string, string>;
  declared: Set<string>;
  returned: string;
}

/** The root of a path that starts at `this`, or at the result of an unknown call. */
export const ANONYMOUS = '?';

const MIN_PASSES = 3;
const MAX_PASSES = 12;
const MAX_PATH_LENGTH = 120;
const RESHAPING = wordSet(`trim trimStart trimEnd toLowerCase toUpperCase toString slice substring substr split join
  concat replace replaceAll padStart padEnd normalize at map flatMap filter find flat pop shift sort reverse match
  matchAll exec stringify parse String from repeat`);
const HARMLESS_RESULT = wordSet(`includes startsWith endsWith test indexOf some every has Number parseInt parseFloat
  Boolean`);
const STORING = wordSet('push unshift splice add set');
const REORDERING = wordSet('unshift shift splice sort reverse');
/** Calls whose result is known by name. */
const RESULTS: Record<string, string> = {
  'pulls.get': 'context.payload.pull_request',
  'issues.get': 'context.payload.issue',
  getOctokit: 'github',
  Octokit: 'github',
};

class Tracer implements JavaScriptTrace {
  calls: Call[] = [];
  readonly references = new Set<string>();
  readonly assigned = new Map<string, string>();
  readonly declared = new Set<string>();
  returned = '';

  /** Each name's possible values. `a.b` is a property of an object written in place, and `f()` a function's result. */
  private readonly values = new Map<string, Set<string>>();
  private readonly functions = new Map<string, FunctionNode>();
  private readonly lists = new Map<string, string[] | undefined>();
  private readonly enclosing: string[] = [];

  constructor(private readonly syntax: JavaScriptSyntax) {}

  /** Each pass takes a value one call further back. False if the holes were still spreading after the last. */
  run(): boolean {
    for (let pass = 1, spread = 0; pass <= MAX_PASSES; pass++) {
      this.calls = [];
      this.references.clear();
      this.lists.clear();
      this.returned = '';
      this.value(this.syntax.tree);
      const before = spread;
      spread = this.holesSpread();
      if (pass >= MIN_PASSES && spread === before) return true;
    }
    return false;
  }

  /** How many pairs there are of a name and a hole that reaches it. */
  private holesSpread(): number {
    if (this.syntax.holes.length === 0) return 0;
    const origins = [...this.values.values()].flatMap((values) => originsIn(influencedBy([...values].join('')), true));
    return origins.filter(({ kind }) => kind === 'hole').length;
  }

  private get(name: string): string | undefined {
    const values = this.values.get(name);
    return values && bounded([...values].join(HARMLESS));
  }

  private store(name: string, value: string): void {
    if (value === '') return;
    const values = this.values.get(name) ?? new Set();
    this.values.set(
      name,
      values.size < 8 ? values.add(bounded(value)) : new Set([carried([...values, value].join(''))]),
    );
  }

  private text(span: Span): string {
    const { masked, holes } = this.syntax;
    let text = '';
    let copied = span.start;
    for (const hole of holesWithin(holes, span)) {
      text += masked.slice(copied, holes[hole]?.start) + holeMark(hole);
      copied = holes[hole]?.end ?? copied;
    }
    return (text + masked.slice(copied, span.end)).replace(/\\([^])/g, (_, escaped: string) =>
      escaped === 'n' ? '\n' : escaped,
    );
  }

  private property(object: string, name: string): string {
    if (name === 'length') return HARMLESS;
    if (name === 'data' || name === 'default') return object;
    const extended = replaceReferences(carried(object), (path) =>
      referenceMark(path.length < MAX_PATH_LENGTH ? `${path}.${name}` : path),
    );
    for (const path of referencesIn(extended)) this.references.add(path);
    return extended;
  }

  private keyOf(node: { computed: boolean }, key: AnyNode): string {
    if (key.type === 'Literal') return String(key.value);
    return !node.computed && key.type === 'Identifier' ? key.name : '*';
  }

  private bind(target: AnyNode | null | undefined, value: string, source?: AnyNode | null): void {
    switch (target?.type) {
      case 'Identifier':
        this.declared.add(target.name);
        if (source && 'params' in source) this.functions.set(target.name, source);
        if (source !== undefined) {
          const isFirstList = source?.type === 'ArrayExpression' && !this.lists.has(target.name);
          this.lists.set(target.name, isFirstList ? this.argument(source).elements : undefined);
        }
        if (source?.type === 'ObjectExpression') {
          for (const [key, each] of this.argument(source).properties ?? [])
            this.store(`${target.name}.${key}`, each || HARMLESS);
        }
        return this.store(target.name, value);
      case 'ObjectPattern':
        for (const part of target.properties) {
          if (part.type === 'RestElement') this.bind(part, value);
          else this.bind(part.value, this.property(value, this.keyOf(part, part.key)));
        }
        return;
      case 'ArrayPattern':
        return target.elements.forEach((element) => this.bind(element, carried(value)));
      case 'RestElement':
        return this.bind(target.argument, value);
      case 'AssignmentPattern':
        return this.bind(target.left, value + this.value(target.right));
      case 'VariableDeclaration':
        return this.bind(target.declarations[0]?.id, value);
      case 'MemberExpression': {
        for (const path of referencesIn(this.value(target)))
          this.assigned.set(path, carried((this.assigned.get(path) ?? '') + value));
        if (target.object.type !== 'Identifier') return this.bind(target.object, carried(value));
        this.store(`${target.object.name}.${this.keyOf(target, target.property)}`, value);
        // An undefined name stays a reference to itself.
        return this.store(target.object.name, carried(this.value(target.object) + value));
      }
    }
  }

  private member(node: MemberExpression): string {
    const key = this.keyOf(node, node.property);
    const picked = node.computed ? influencedBy(this.value(node.property)) : '';
    const known = node.object.type === 'Identifier' ? this.get(`${node.object.name}.${key}`) : undefined;
    return known ?? this.property(this.value(node.object), key) + picked;
  }

  private argument(node: AnyNode): Argument {
    if (node.type === 'ArrayExpression') {
      const elements = node.elements.map((element) => this.value(element));
      return { value: elements.join(' '), elements };
    }
    if (node.type !== 'ObjectExpression') {
      const value = this.value(node);
      const elements = node.type === 'Identifier' ? this.lists.get(node.name) : undefined;
      // A hole that got into the list in some other way could be anywhere in it.
      const listed = onlyHoles(elements?.join('') ?? '');
      return elements && carried(listed + onlyHoles(value)) === carried(listed)
        ? { value, elements: [...elements] }
        : { value };
    }
    for (const part of node.properties) {
      if (part.type === 'Property' && 'params' in part.value)
        this.functions.set(this.keyOf(part, part.key), part.value);
    }
    const properties = new Map(
      node.properties.map((part, at): [string, string] =>
        part.type === 'Property'
          ? [
              this.keyOf(part, part.key),
              influencedBy(part.computed || part.key.type === 'Literal' ? this.value(part.key) : '') +
                this.value(part.value),
            ]
          : [`...${at}`, this.value(part)],
      ),
    );
    return { value: carried([...properties.values()].join('')), properties };
  }

  private call(node: CallExpression | NewExpression): string {
    const callee =
      node.callee.type === 'SequenceExpression' ? (node.callee.expressions.at(-1) as AnyNode) : node.callee;
    const isMember = callee.type === 'MemberExpression';
    const method = isMember ? this.keyOf(callee, callee.property) : callee.type === 'Identifier' ? callee.name : '';
    const receiver = isMember ? this.value(callee.object) : '';
    const target = isMember ? this.property(receiver, method) : this.value(callee);
    const args = node.arguments.map((arg) => this.argument(arg));
    const given = args.map(({ value }) => value).join('');
    const callees = referencesIn(target);
    const computedMethod = isMember && callee.computed ? this.value(callee.property) : '';
    this.calls.push({ callees, method, computedMethod, receiver, args });

    for (const arg of node.arguments) {
      const callback = 'params' in arg ? arg : arg.type === 'Identifier' ? this.functions.get(arg.name) : undefined;
      if (!callback) continue;
      // It is called with parts of the receiver, or with what is passed beside it.
      const beside = args.filter((_, at) => node.arguments[at] !== arg).map(({ value }) => value);
      const passed = carried(receiver) + onlyHoles(influencedBy(beside.join('')));
      for (const parameter of callback.params) this.bind(parameter, passed);
    }
    if (isMember && callee.object.type === 'Identifier' && REORDERING.has(method))
      this.lists.set(callee.object.name, undefined);
    if (isMember && callee.object.type === 'Identifier' && method === 'push') {
      this.lists.get(callee.object.name)?.push(...args.map(({ value }) => value));
    }
    if (STORING.has(method) && isMember) this.bind(callee.object, carried(given));
    const local = 'params' in callee ? callee : this.functions.get(method);
    if (local) {
      local.params.forEach((parameter, at) =>
        this.bind(parameter, parameter.type === 'RestElement' ? given : (args[at]?.value ?? '')),
      );
      return (this.get(`${local.start}()`) ?? '') + influencedBy(given);
    }
    return (
      this.result(node, method, callees, receiver, args) ??
      referenceMark(ANONYMOUS) + unknownMark(node.start) + influencedBy(receiver + given)
    );
  }

  private result(
    node: CallExpression | NewExpression,
    method: string,
    callees: string[],
    receiver: string,
    args: Argument[],
  ): string | undefined {
    const [first = ''] = args.map(({ value }) => value);
    if (method === 'require') return referenceMark(`require:${literalText(first)}`);
    if (method === 'promisify') return first;
    if (method === 'bind') return receiver;
    const named = [method, ...callees.map((path) => path.split('.').slice(-2).join('.'))]
      .map((name) => lookUp(RESULTS, name))
      .find(Boolean);
    if (named) return referenceMark(named);

    const used =
      (/^(JSON|Array|Object)$/.test(referencesIn(receiver).join()) ? '' : receiver) +
      args.map(({ value }) => value).join('');
    const regex = [node.arguments[0], node.callee.type === 'MemberExpression' ? node.callee.object : undefined]
      .map((part) => (part?.type === 'Literal' ? part.regex : undefined))
      .find(Boolean);
    const filtered = /^replace/.test(method)
      ? regex?.flags.includes('g') && matchesAllHarmful(regex.pattern)
      : /^(match|exec)/.test(method) && regex && matchesOnlyHarmless(regex.pattern);
    // No text survives in a number or a boolean, but which field or variable it came from still tells what it means.
    if (HARMLESS_RESULT.has(method)) return HARMLESS + influencedBy(withoutHoles(used));
    if (filtered || method === 'encodeURIComponent') return HARMLESS + influencedBy(used);
    if (!RESHAPING.has(method)) return undefined;
    if (method === 'parse') return carried(used).replaceAll(JSON_QUOTED, '') + HARMLESS;
    if (method === 'stringify') return carried(used) + JSON_QUOTED;
    return carried(used) + (/^replace/.test(method) && args[1]?.value.includes('\\') ? BACKSLASHED : HARMLESS);
  }

  /** Notes an import as the `require` that it amounts to, and returns the module's path. */
  private imported(value: string): string {
    this.calls.push({ callees: ['require'], method: 'require', computedMethod: '', receiver: '', args: [{ value }] });
    return `require:${literalText(value)}`;
  }

  private function(node: FunctionNode & AnyNode): string {
    if (node.id) this.functions.set(node.id.name, node);
    node.params.forEach((parameter) => this.bind(parameter, ''));
    const result = `${node.start}()`;
    this.enclosing.push(result);
    const body = this.value(node.body);
    this.enclosing.pop();
    if (node.expression) this.store(result, body);
    return carried(this.get(result) ?? '');
  }

  private value(node: AnyNode | null | undefined): string {
    switch (node?.type) {
      case undefined:
        return '';
      case 'Literal':
        if (typeof node.value === 'string') return this.text({ start: node.start + 1, end: node.end - 1 });
        return node.regex ? influencedBy(this.text(node)) : String(node.value);
      case 'TemplateLiteral':
        return node.quasis.map((quasi, at) => this.text(quasi) + this.value(node.expressions[at])).join('');
      case 'TaggedTemplateExpression': {
        const value = this.value(node.quasi);
        this.calls.push({
          callees: referencesIn(this.value(node.tag)),
          method: '`',
          computedMethod: '',
          receiver: '',
          args: [{ value }],
        });
        return value;
      }
      case 'Identifier':
        return node.name.includes('______') ? this.text(node) : (this.get(node.name) ?? referenceMark(node.name));
      case 'MemberExpression':
        return this.member(node);
      case 'CallExpression':
      case 'NewExpression':
        return this.call(node);
      case 'ImportExpression':
        return referenceMark(this.imported(this.value(node.source)));
      case 'ImportDeclaration': {
        const module = this.imported(String(node.source.value));
        for (const part of node.specifiers) {
          const name = part.type === 'ImportSpecifier' ? `.${this.keyOf({ computed: false }, part.imported)}` : '';
          this.bind(part.local, referenceMark(module + name));
        }
        return '';
      }
      case 'ArrayExpression':
      case 'ObjectExpression':
        return this.argument(node).value;
      case 'BinaryExpression': {
        const operands = this.value(node.left) + this.value(node.right);
        return node.operator === '+' ? bounded(operands) : HARMLESS;
      }
      case 'UnaryExpression':
        this.value(node.argument);
        return HARMLESS;
      case 'ConditionalExpression':
        this.value(node.test);
        return this.value(node.consequent) + HARMLESS + this.value(node.alternate);
      case 'VariableDeclarator':
        this.bind(node.id, this.value(node.init), node.init);
        return '';
      case 'AssignmentExpression': {
        const value = this.value(node.right);
        this.bind(node.left, value, node.right);
        return value;
      }
      case 'ForOfStatement':
      case 'ForInStatement':
        this.bind(node.left, carried(this.value(node.right)));
        return this.value(node.body);
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.function(node);
      case 'MethodDefinition':
        this.functions.set(this.keyOf(node, node.key), node.value);
        return this.function(node.value);
      case 'ReturnStatement': {
        const [value, result] = [this.value(node.argument), this.enclosing.at(-1)];
        if (result) this.store(result, value);
        else this.returned += value;
        return '';
      }
      case 'ThisExpression':
        return referenceMark(ANONYMOUS);
      default:
        return bounded(
          childrenOf(node as AnyNode)
            .map((child) => this.value(child))
            .join(''),
        );
    }
  }
}

/** Undefined for a program that does not parse, or is nested too deeply to follow. */
export function traceJavaScript(syntax: JavaScriptSyntax): JavaScriptTrace | undefined {
  const tracer = new Tracer(syntax);
  try {
    return syntax.tree && tracer.run() ? tracer : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
