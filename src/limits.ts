/** Bounds on input, each at or above what GitHub accepts. docs/performance.md lists them. */
export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  nestingDepth: 100,
  yamlTokens: 600_000,
  expandedNodes: 250_000,
  expandedCharacters: 8_000_000,
  expressionLength: 21_000,
  callDepth: 20,
  scriptLength: 300_000,
  minifiedScriptLength: 40_000,
  /** A commit would have to wait for the trace of a longer shell script. */
  tracedShellLength: 40_000,
  /** Of all the modules that one program loads. */
  modulesLength: 200_000,
} as const;
