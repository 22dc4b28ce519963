import type { Undecodable } from '../text/decode.js';
import type { Source } from './project.js';

/** A source of files that are stored as bytes, and so may be there without being text. */
export abstract class DecodedSource implements Source {
  /** The file's text, or why it has none. Undefined where nothing is known of it. */
  abstract content(path: string): string | Undecodable | undefined;

  abstract workflowPaths(): string[];

  read(path: string): string | undefined {
    const content = this.content(path);
    return typeof content === 'string' ? content : undefined;
  }

  undecodable(path: string): Undecodable | undefined {
    const content = this.content(path);
    return typeof content === 'string' ? undefined : content;
  }
}
