/** Bounds on input, each at or above what GitHub accepts. docs/performance.md lists them. */
export const LIMITS = {
  fileBytes: 4 * 1024 * 1024,
  nestingDepth: 100,
  expandedNodes: 250_000,
  expressionLength: 50_000,
  callDepth: 20,
} as const;
