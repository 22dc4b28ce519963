/** A function that computes its result when it is first called, and then keeps it. */
export function lazy<Result>(compute: () => Result): () => Result {
  let computed: { result: Result } | undefined;
  return () => (computed ??= { result: compute() }).result;
}
