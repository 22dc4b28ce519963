// Which variable a name means, and which of its assignments can reach a place.
import { getOrCreate, partitionPoint } from '../../collections.js';
import type { Budget } from '../../value/budget.js';
import { constant, SOMETHING } from './tree.js';
import type { Block, Call, Expression, Outline, Place, Scope, Write } from './tree.js';

export function declaringScope(name: string, from: Scope): Scope | undefined {
  for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
    if (scope.variables.has(name) && (scope === from || scope.kind !== 'class')) return scope;
  }
  return undefined;
}

const encloses = ({ start, end }: Block, statement: number): boolean => start <= statement && statement < end;

/** `writes` are in order, with the unordered ones first. */
export function writesReaching(writes: readonly Write[], { block, statement }: Place, budget: Budget): Write[] {
  const ordered = partitionPoint(writes, ({ isUnordered }) => isUnordered);
  const firstFrom = (at: number): number =>
    partitionPoint(writes, (each) => each.isUnordered || each.place.statement < at);
  let [first, end] = [firstFrom(statement), firstFrom(statement)];
  // One in a block around the place has surely run, and hides those before it.
  let surelyRun = -1;
  while (first > ordered && surelyRun < 0) {
    const { place } = writes[--first] as Write;
    if (encloses(place.block, statement)) surelyRun = place.statement;
  }
  for (let outer: Block | undefined = block; outer && !encloses(outer, surelyRun); outer = outer.parent) {
    if (outer.isLoop) end = firstFrom(outer.end);
  }
  budget.spend(ordered + end - first);
  return [...writes.slice(0, ordered), ...writes.slice(first, end)];
}

/** Collects a program's assignments. */
export class Bindings {
  /** These are to a variable that may be declared further on, or further out. */
  private readonly changes: [name: string, write: Write][] = [];
  private readonly variables = new Set<Write[]>();

  constructor(private readonly outline: Outline) {}

  private add(scope: Scope, name: string, write: Write): void {
    const writes = getOrCreate(scope.variables, name, (): Write[] => []);
    writes.push(write);
    this.variables.add(writes);
  }

  addField(name: string, value: Expression): void {
    getOrCreate(this.outline.fields, name, (): Expression[] => []).push(value);
  }

  assign(target: Expression, value: Expression, place: Place, isUnordered = false): void {
    if (target.kind === 'name') {
      const write = { value, place, isUnordered };
      if (place.scope.outerNames.has(target.name)) this.changes.push([target.name, write]);
      else this.add(place.scope, target.name, write);
      if (place.scope.kind === 'class' && value.kind !== 'definition') this.addField(target.name, value);
    } else if (target.kind === 'attribute') this.addField(target.name, value);
    else if (target.kind === 'item')
      this.store(target.object, { kind: 'entry', key: target.key ?? SOMETHING, value }, place);
    else if (target.kind === 'operation') this.store(target.left, SOMETHING, place);
    else if (target.kind === 'spread') this.assign(target.value, SOMETHING, place, isUnordered);
    else if (target.kind === 'list') {
      const isPlaced = target.parts.every(({ kind }) => kind !== 'spread');
      target.parts.forEach((part, at) => {
        const key = isPlaced ? constant(String(at)) : SOMETHING;
        this.assign(part, { kind: 'item', object: value, key }, place, isUnordered);
      });
    }
  }

  private change(target: Expression, value: Expression, place: Place): void {
    if (target.kind === 'name') this.changes.push([target.name, { value, place, isUnordered: false }]);
    else this.assign(target, value, place);
  }

  private store(container: Expression, added: Expression, place: Place): void {
    this.change(container, { kind: 'either', parts: [container, added] }, place);
  }

  private noteMutation({ callee, positional, keywords, place }: Call): void {
    if (callee.kind !== 'attribute') return;
    const { object, name } = callee;
    const last = positional.at(-1) ?? SOMETHING;
    if (name === 'append' || name === 'extend') {
      const right: Expression = name === 'append' ? { kind: 'list', parts: [last] } : last;
      this.change(object, { kind: 'operation', operator: '+', left: object, right }, place);
    } else if (name === 'update') this.store(object, keywords.size > 0 ? SOMETHING : last, place);
    else if (/^(insert|add|setdefault|appendleft)$/.test(name))
      this.store(object, { kind: 'entry', value: last }, place);
  }

  finish(): void {
    for (const call of this.outline.calls) this.noteMutation(call);
    for (const [name, write] of this.changes) {
      let { scope } = write.place;
      while (scope.parent && !scope.variables.has(name)) scope = scope.parent;
      this.add(scope, name, scope === write.place.scope ? write : { ...write, isUnordered: true });
    }
    for (const writes of this.variables) {
      writes.sort((a, b) => Number(b.isUnordered) - Number(a.isUnordered) || a.place.statement - b.place.statement);
    }
  }
}
