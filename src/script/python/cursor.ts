import { nesting } from './scanner.js';
import type { Token } from './scanner.js';

export const ENDS_EXPRESSION = /^([)\]},:=]|[-+*/%&|^@]=|for|as|in|)$/;

/** A place in one statement's tokens. */
export class Cursor {
  protected at = 0;

  constructor(protected readonly tokens: readonly Token[]) {}

  /** Empty at the end. */
  get next(): string {
    return this.tokens[this.at]?.text ?? '';
  }

  take(): string {
    return this.tokens[this.at++]?.text ?? '';
  }

  accept(text: string): boolean {
    if (this.next !== text) return false;
    this.at++;
    return true;
  }

  get position(): number {
    return this.at;
  }

  /** Passes a token that no expression can start with, so that reading on always gets further. */
  skipSeparator(): void {
    if (ENDS_EXPRESSION.test(this.next)) this.at++;
  }

  /** Whether a bracket opens here that has this word in it. */
  isAtGroupWith(word: string): boolean {
    for (let at = this.at, depth = 0, token; (token = this.tokens[at]); at++) {
      if ((depth += nesting(token)) === 0) break;
      if (token.text === word) return true;
    }
    return false;
  }
}
