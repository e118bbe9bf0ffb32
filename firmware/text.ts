/** Kana, or two kanji in a row. An accented letter and its neighbour make at most one. */
const JAPANESE = /[\u3041-\u30FF]|[\u4E00-\u9FFF]{2}/;

/**
 * The text of a file however it was saved: UTF-8 or UTF-16, with or without a byte-order mark, and with the Ctrl-Z
 * that DOS tools end on. Anything else is Shift-JIS if it reads as Japanese, and otherwise Windows-1252.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  const end = text.indexOf('\x1a');
  return end < 0 ? text : text.slice(0, end);
}

function decode(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0 && fourth === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0 && third === 0))
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    // Streaming forgives a character that is cut off at the end, as in the first part of a file.
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
  } catch {
    if (isMostlyUtf8(bytes)) return new TextDecoder().decode(bytes);
    const asJapanese = new TextDecoder('shift_jis').decode(bytes);
    return JAPANESE.test(asJapanese) && !asJapanese.includes('\uFFFD')
      ? asJapanese
      : new TextDecoder('windows-1252').decode(bytes);
  }
}

/** One stray byte must not garble the rest. In other encodings, few bytes happen to make a character of UTF-8. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const opening = new TextDecoder().decode(bytes.subarray(0, 1 << 20));
  const broken = opening.replace(/[^\uFFFD]+/g, '').length;
  return opening.replace(/[^\x80-\uFFFC]+/g, '').length > 2 * broken;
}

/** Each line with its number, one at a time, whichever line ends the text has. Those that are blank are left out. */
export function* filledLines(text: string): Generator<[line: string, number: number]> {
  const lineEnd = /\r{0,2}\n|\r/g;
  for (let start = 0, number = 1; start < text.length; number++) {
    const end = lineEnd.exec(text)?.index ?? text.length;
    const line = end > start ? text.slice(start, end).trim() : '';
    if (line !== '') yield [line, number];
    start = end < text.length ? lineEnd.lastIndex : end;
  }
}
