// One walk over a program, which notes its scopes and where values move, and works out none of them.
import type { AnyNode, CallExpression, Function as FunctionNode, ImportDeclaration, MemberExpression } from 'acorn';
import type { NewExpression, Pattern, Program, TaggedTemplateExpression } from 'acorn';
import type { Budget } from '../../value/budget.js';

export interface Scope {
  parent: Scope | undefined;
  /** The function that it is in, if it is in one. */
  owner: FunctionOutline | undefined;
  /** `var` declares here. */
  takesVar: boolean;
  names: Set<string> | undefined;
}

export interface Located<Node = AnyNode> {
  node: Node;
  scope: Scope;
}

export interface FunctionOutline {
  node: FunctionNode & AnyNode;
  scope: Scope;
  returns: Located[];
}

export interface Assignment {
  target: AnyNode;
  source: AnyNode;
  scope: Scope;
  /** The target gets an element of the source, as in `for (target of source)`. */
  takesElement?: boolean;
}

export type CallNode = CallExpression | NewExpression | TaggedTemplateExpression;

/** A module that is named by `import` or `export`. */
export interface Import {
  source: Located;
  specifiers: ImportDeclaration['specifiers'];
}

export function keyOf(key: AnyNode, computed: boolean): string {
  if (key.type === 'Literal') return String(key.value);
  return !computed && (key.type === 'Identifier' || key.type === 'PrivateIdentifier') ? key.name : '*';
}

export function isFunction(node: AnyNode | null | undefined): node is FunctionNode & AnyNode {
  return node !== null && node !== undefined && 'params' in node;
}

export class Outline {
  readonly top: Scope = { parent: undefined, owner: undefined, takesVar: true, names: undefined };
  readonly calls: Located<CallNode>[] = [];
  readonly imports: Import[] = [];
  readonly assignments: Assignment[] = [];
  readonly functions = new Map<AnyNode, FunctionOutline>();
  /** The values of object properties and class members that may be functions, with their names. */
  readonly methods: (Located & { name: string })[] = [];
  /** The member accesses that are neither called nor read further. */
  readonly members: Located<MemberExpression>[] = [];
  /** What the program returns at its top, as a script of actions/github-script can. */
  readonly returns: Located[] = [];
  readonly declared = new Set<string>();
  /** The keys that it takes out of objects, as in `const { issues } = github.rest`. */
  readonly destructured = new Set<string>();
  private nodes = 0;

  constructor(tree: Program, budget: Budget) {
    this.children(tree, this.top);
    budget.spend(this.nodes);
  }

  private declare(pattern: Pattern | null | undefined, scope: Scope): void {
    switch (pattern?.type) {
      case 'Identifier':
        this.declared.add(pattern.name);
        (scope.names ??= new Set()).add(pattern.name);
        return;
      case 'ObjectPattern':
        return pattern.properties.forEach((part) => this.declare(part.type === 'Property' ? part.value : part, scope));
      case 'ArrayPattern':
        return pattern.elements.forEach((element) => this.declare(element, scope));
      case 'RestElement':
        return this.declare(pattern.argument, scope);
      case 'AssignmentPattern':
        return this.declare(pattern.left, scope);
    }
  }

  private function(node: FunctionNode & AnyNode, outer: Scope): void {
    const scope: Scope = { parent: outer, owner: undefined, takesVar: true, names: undefined };
    scope.owner = { node, scope, returns: node.expression ? [{ node: node.body, scope }] : [] };
    this.functions.set(node, scope.owner);
    if (node.id) {
      const home = node.type === 'FunctionDeclaration' ? outer : scope;
      this.declare(node.id, home);
      this.assignments.push({ target: node.id, source: node, scope: home });
    }
    for (const parameter of node.params) {
      this.declare(parameter, scope);
      this.visit(parameter, scope);
    }
    if (node.body.type === 'BlockStatement') this.children(node.body, scope);
    else this.visit(node.body, scope);
  }

  /** The object of a member access, or a callee, is not a use of its own. */
  private visitBase(node: AnyNode, scope: Scope): void {
    if (node.type !== 'MemberExpression') return this.visit(node, scope);
    this.nodes++;
    this.visitBase(node.object, scope);
    if (node.computed) this.visit(node.property, scope);
  }

  private visit(node: AnyNode, scope: Scope): void {
    this.nodes++;
    switch (node.type) {
      case 'Identifier':
      case 'Literal':
      case 'ThisExpression':
      case 'TemplateElement':
        return;
      case 'MemberExpression':
        this.members.push({ node, scope });
        return this.visitBase(node, scope);
      case 'CallExpression':
      case 'NewExpression':
        this.visitBase(node.callee, scope);
        for (const argument of node.arguments) this.visit(argument, scope);
        this.calls.push({ node, scope });
        return;
      case 'TaggedTemplateExpression':
        this.calls.push({ node, scope });
        break;
      case 'FunctionDeclaration':
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.function(node, scope);
      case 'BlockStatement':
      case 'ForStatement':
      case 'SwitchStatement':
      case 'StaticBlock':
        return this.children(node, blockIn(scope));
      case 'ForOfStatement':
      case 'ForInStatement': {
        const inner = blockIn(scope);
        const target = node.left.type === 'VariableDeclaration' ? node.left.declarations[0]?.id : node.left;
        if (target) this.assignments.push({ target, source: node.right, scope: inner, takesElement: true });
        return this.children(node, inner);
      }
      case 'CatchClause': {
        const inner = blockIn(scope);
        this.declare(node.param, inner);
        return this.children(node, inner);
      }
      case 'VariableDeclaration': {
        let home = scope;
        while (node.kind === 'var' && !home.takesVar && home.parent) home = home.parent;
        for (const { id, init } of node.declarations) {
          this.declare(id, home);
          if (init) this.assignments.push({ target: id, source: init, scope });
        }
        break;
      }
      case 'AssignmentExpression':
      case 'AssignmentPattern':
        this.assignments.push({ target: node.left, source: node.right, scope });
        break;
      case 'ClassDeclaration':
        this.declare(node.id, scope);
        if (node.id) this.assignments.push({ target: node.id, source: node, scope });
        break;
      case 'Property':
      case 'MethodDefinition':
      case 'PropertyDefinition':
        if (node.value && (isFunction(node.value) || node.value.type === 'Identifier')) {
          this.methods.push({ name: keyOf(node.key, node.computed), node: node.value, scope });
        }
        break;
      case 'ObjectPattern':
        for (const part of node.properties)
          if (part.type === 'Property') this.destructured.add(keyOf(part.key, part.computed));
        break;
      case 'ReturnStatement':
        if (node.argument) (scope.owner?.returns ?? this.returns).push({ node: node.argument, scope });
        break;
      case 'ImportDeclaration':
        for (const { local } of node.specifiers) this.declare(local, scope);
        this.imports.push({ source: { node: node.source, scope }, specifiers: node.specifiers });
        return;
      case 'ImportExpression':
      case 'ExportAllDeclaration':
      case 'ExportNamedDeclaration':
        if (node.source) this.imports.push({ source: { node: node.source, scope }, specifiers: [] });
        break;
    }
    this.children(node, scope);
  }

  private children(node: AnyNode, scope: Scope): void {
    for (const key in node) {
      const child = (node as unknown as Record<string, unknown>)[key];
      if (typeof child !== 'object' || child === null) continue;
      if (!Array.isArray(child)) {
        if ('type' in child) this.visit(child as AnyNode, scope);
      } else for (const each of child as (AnyNode | null)[]) if (each) this.visit(each, scope);
    }
  }
}

function blockIn(parent: Scope): Scope {
  return { parent, owner: parent.owner, takesVar: false, names: undefined };
}

/** The callee of a call, without the `(0, f)` that compilers put around it. */
export function calleeOf(node: CallNode): AnyNode {
  const callee = node.type === 'TaggedTemplateExpression' ? node.tag : node.callee;
  return callee.type === 'SequenceExpression' ? (callee.expressions.at(-1) as AnyNode) : callee;
}

export function argumentsOf(node: CallNode): readonly AnyNode[] {
  return node.type === 'TaggedTemplateExpression' ? [node.quasi] : node.arguments;
}

/** The last name in an expression as it is written: `b` of `a.b`. Empty if it has none. */
export function lastNameIn(node: AnyNode): string {
  if (node.type === 'MemberExpression') return keyOf(node.property, node.computed);
  return node.type === 'Identifier' ? node.name : '';
}
