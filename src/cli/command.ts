import type { OptionName, Options } from './options.js';

export interface Outcome {
  exitCode: number;
  /** Whether any file was analysed. */
  worked: boolean;
}

export interface Invocation {
  /** What follows the command's name, as it was typed. */
  args: readonly string[];
  /** The file that was started, for the hook to find again. */
  executable: string;
}

export interface Command {
  /** The options that it acts on. */
  options: readonly OptionName[];
  run(options: Options, invocation: Invocation): Outcome | Promise<Outcome>;
}
