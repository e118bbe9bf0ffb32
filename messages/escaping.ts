// Text from a file or from firmware stays text, wherever it is shown.

const ENTITIES: Partial<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** For an element's text or an attribute. A character that XML cannot hold becomes the replacement character. */
export const escapeXml = (text: string): string =>
  text.replace(/[&<>"\uFFFE\uFFFF\p{Cs}]|[^\P{Cc}\n\t]/gu, (character) => ENTITIES[character] ?? '\uFFFD');

/** For a terminal, which control characters would steer. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\t]/gu, '\uFFFD');
