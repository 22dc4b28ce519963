// Keeps file names and workflow text as text, in a terminal and in a CI log.

/** Control characters, and those that reorder or break a line. */
const UNPRINTABLE = /[\0-\x1F\x7F-\x9F\u061C\u200E\u200F\u2028-\u202E\u2066-\u2069]/g;

const unicodeEscape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** One line that a terminal shows as it is. `##[` starts an older form of CI command anywhere in a line. */
export function printable(text: string): string {
  return text
    .replace(UNPRINTABLE, (char) => (char === '\t' ? '    ' : char === '\n' ? '\\n' : unicodeEscape(char)))
    .replaceAll('##[', '##\\[');
}

/** As `printable`, for text that may begin a line, where `::` would start a CI command. */
export function printableLine(text: string): string {
  return printable(text).replace(/^(\s*):(?=:)/, '$1\\:');
}

export function toJson(data: unknown): string {
  const text = JSON.stringify(data, null, 2).replace(UNPRINTABLE, (char) =>
    char === '\n' ? char : unicodeEscape(char),
  );
  return `${text.replaceAll('##[', '##\\u005b')}\n`;
}
