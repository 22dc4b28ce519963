import { transform } from 'sucrase';

/** The JavaScript of a TypeScript file, with every line where it was. Undefined if it does not parse. */
export function withoutTypes(text: string, hasJsx = false): string | undefined {
  try {
    return transform(text, { transforms: hasJsx ? ['typescript', 'jsx'] : ['typescript'], disableESTransforms: true })
      .code;
  } catch {
    return undefined;
  }
}
