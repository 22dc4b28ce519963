// Decides how each call of a shell function is followed, so that the cost follows the script's size.
import type { SyntaxNode } from 'unbash';
import { getOrCreate } from '../../collections.js';
import type { ShellProgram } from './program.js';
import type { Summary } from './summary.js';
import { someNode, writtenName } from './syntax.js';

const MAX_DEPTH_IN_PLACE = 8;
const BASE_ALLOWANCE = 4000;
const CHARACTERS_PER_WORK = 16;

/**
 * A function's first call is traced in place, with its real arguments. So are later ones, while an allowance of work
 * lasts, which keeps everyday scripts exact. After that, every call uses the function's one summary.
 */
export class Calls {
  private readonly called = new Set<SyntaxNode>();
  private readonly active: SyntaxNode[] = [];
  /** The work that had been done when the outermost repeated call that is running began. */
  private repeatingSince: number | undefined;
  private allowance: number;
  /** Undefined for a function whose summary is being made. */
  private readonly summaries = new Map<SyntaxNode, Summary | undefined>();
  private readonly callees = new Map<SyntaxNode, SyntaxNode[]>();

  constructor(
    private readonly program: ShellProgram,
    private readonly summarise: (body: SyntaxNode) => Summary,
  ) {
    this.allowance = BASE_ALLOWANCE + program.mask.masked.length / CHARACTERS_PER_WORK;
  }

  wasCalled(body: SyntaxNode): boolean {
    return this.called.has(body);
  }

  mayTraceInPlace(body: SyntaxNode): boolean {
    const { active } = this;
    if (active.length >= MAX_DEPTH_IN_PLACE || active.indexOf(body) !== active.lastIndexOf(body)) return false;
    const { spent } = this.program.budget;
    return !this.called.has(body) || this.allowance > spent - (this.repeatingSince ?? spent);
  }

  inPlace<Result>(body: SyntaxNode, trace: () => Result): Result {
    const { budget } = this.program;
    const start = this.repeatingSince === undefined && this.called.has(body) ? budget.spent : undefined;
    this.repeatingSince ??= start;
    this.called.add(body);
    this.active.push(body);
    const result = trace();
    this.active.pop();
    if (start !== undefined) {
      this.allowance -= budget.spent - start;
      this.repeatingSince = undefined;
    }
    return result;
  }

  /** Undefined for a call that leads back to a function whose summary is still being made. */
  summaryFor(body: SyntaxNode): Summary | undefined {
    if (this.summaries.has(body)) return this.summaries.get(body);
    // Callees come first, from a list and not by recursion, so that a long chain of calls cannot overflow the stack.
    const waiting = [body];
    this.summaries.set(body, undefined);
    for (let last; (last = waiting.at(-1));) {
      const next = this.unvisitedCallee(last);
      if (next) {
        this.summaries.set(next, undefined);
        waiting.push(next);
      } else {
        this.called.add(last);
        this.summaries.set(last, this.summarise(last));
        waiting.pop();
      }
    }
    return this.summaries.get(body);
  }

  private unvisitedCallee(body: SyntaxNode): SyntaxNode | undefined {
    const callees = getOrCreate(this.callees, body, () => {
      const found: SyntaxNode[] = [];
      someNode(body, (node) => {
        const callee = node.type === 'Command' ? this.program.functions.get(writtenName(node) ?? '') : undefined;
        if (callee) found.push(callee);
        return false;
      });
      return found;
    });
    for (let callee; (callee = callees.pop());) if (!this.summaries.has(callee)) return callee;
    return undefined;
  }
}
