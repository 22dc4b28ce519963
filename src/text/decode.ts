import { LIMITS } from '../limits.js';

/** Bytes that are not text wf-hook can edit. `text` is a lossy reading, good only for showing the place. */
export interface Undecodable {
  problem: string;
  text: string;
  offset: number;
}

export const TOO_LARGE: Undecodable = {
  problem: `the file is over the size limit of ${LIMITS.fileBytes} bytes`,
  text: '',
  offset: 0,
};

function wideEncodingOf(bytes: Buffer): string | undefined {
  const head = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|..000000)/.test(head)) return 'UTF-32LE';
  if (/^(0000feff|000000..)/.test(head)) return 'UTF-32BE';
  if (/^(fffe|..00..00)/.test(head)) return 'UTF-16LE';
  if (/^(feff|00..00..)/.test(head)) return 'UTF-16BE';
  return undefined;
}

/** Decodes UTF-8 so that encoding the result gives back the same bytes, a byte-order mark included. */
export function decode(bytes: Buffer): string | Undecodable {
  if (bytes.length > LIMITS.fileBytes) return TOO_LARGE;
  const wide = wideEncodingOf(bytes);
  if (wide) return { problem: `the file is encoded as ${wide}; save it as UTF-8`, text: '', offset: 0 };
  const text = bytes.toString('utf8');
  const offset = text.indexOf('\uFFFD');
  if (offset < 0 || Buffer.from(text).equals(bytes)) return text;
  return {
    problem: 'the file is not UTF-8 but in a legacy code page such as Windows-1252 or Latin-1; save it as UTF-8',
    text,
    offset,
  };
}
