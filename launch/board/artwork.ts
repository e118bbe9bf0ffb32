// Reads an SVG file into plain shapes. Only what is listed here gets through, so nothing can run or be fetched.
import { parseXml, XmlElement, XmlError, XmlText } from '@rgrove/parse-xml';
import type { Artwork, LcdCell } from '../../emulator/board/description';
import { InputError } from '../../emulator/core/errors';
import { decodeText } from '../../firmware/text';

const MOST_ELEMENTS = 20_000;
const DEEPEST = 100;
const TOO_DEEP = `Its elements are nested more than ${DEEPEST} deep.`;

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

const TAGS = words(
  'svg g path rect circle ellipse line polyline polygon text tspan defs linearGradient radialGradient stop clipPath',
);
/** These draw nothing, so leaving them out is not worth a word. */
const UNSEEN = words('title desc metadata style');
const PROPERTIES = words(`fill fill-opacity fill-rule stroke stroke-width stroke-opacity stroke-linecap stroke-linejoin
  stroke-miterlimit stroke-dasharray stroke-dashoffset opacity display visibility color clip-path clip-rule stop-color
  stop-opacity font-family font-size font-style font-weight letter-spacing text-anchor dominant-baseline`);
const GEOMETRY = words(`x y x1 y1 x2 y2 cx cy r rx ry fx fy dx dy width height d points transform viewBox offset
  preserveAspectRatio gradientUnits gradientTransform spreadMethod clipPathUnits`);

/** Keeps the drawing's ids apart from those of the page. */
const ID_PREFIX = 'art-';
const FUNCTIONS = words('rgb rgba hsl hsla matrix translate scale rotate skewX skewY');

/** `cellOf` is asked about each id and label. `dropped` names what is left out. */
export function parseArtwork(
  bytes: Uint8Array,
  cellOf: (name: string) => LcdCell | undefined,
): { artwork: Artwork; dropped: string[] } {
  const root = parseRoot(decodeText(bytes));
  const reader = new ArtworkReader(root, cellOf);
  const [artwork] = reader.copy(root, 0);
  const { width, height, viewBox = `0 0 ${parseFloat(width)} ${parseFloat(height)}`, ...rest } = artwork.attributes;
  if (viewBox.includes('NaN')) throw new InputError('Its <svg> has no size. Give it a viewBox.');
  return { artwork: { ...artwork, attributes: { ...rest, viewBox } }, dropped: [...reader.dropped] };
}

function parseRoot(text: string): XmlElement {
  try {
    // Entities of the document's own are never expanded.
    const { root } = parseXml(text.trimStart(), { resolveUndefinedEntity: () => '' });
    if (root && tagOf(root) === 'svg') return root;
  } catch (error) {
    if (error instanceof RangeError) throw new InputError(TOO_DEEP);
    if (!(error instanceof XmlError)) throw error;
    throw new InputError(
      `line ${error.line}: this is not valid XML. ${error.message.split(/ \(line|\n/)[0].slice(0, 200)}.`,
    );
  }
  throw new InputError('This is not an SVG file: it does not begin with <svg>.');
}

const tagOf = ({ name }: XmlElement): string => name.replace(/^svg:/, '');
const linkOf = ({ attributes }: XmlElement): string | undefined =>
  (attributes as Partial<typeof attributes>).href ?? attributes['xlink:href'];

function declarationsIn(style: string): [string, string][] {
  return style.split(';').flatMap((declaration): [string, string][] => {
    const [name, ...value] = declaration.split(':');
    return PROPERTIES.has(name.trim()) ? [[name.trim(), value.join(':').trim()]] : [];
  });
}

/** The value, with any reference turned to the drawing's own ids. None if it could reach anything else. */
function harmless(value: string): string | undefined {
  const reference = /^url\(["']?#([\w.-]+)["']?\)/.exec(value)?.[1];
  if (reference !== undefined) return `url(#${ID_PREFIX}${reference})`;
  const calls = value
    .split('(')
    .slice(0, -1)
    .map(
      (before) =>
        before
          .trimEnd()
          .split(/[^\w-]/)
          .at(-1) ?? '',
    );
  return !value.includes('\\') && calls.every((name) => FUNCTIONS.has(name)) ? value : undefined;
}

class ArtworkReader {
  readonly dropped = new Set<string>();
  private readonly byId = new Map<string, XmlElement>();
  /** From style sheets: the properties of each tag, `.class` and `#id`. */
  private readonly rules = new Map<string, Record<string, string>>();
  private count = 0;

  constructor(
    root: XmlElement,
    private readonly cellOf: (name: string) => LcdCell | undefined,
  ) {
    const elements = [root];
    for (const element of elements) {
      if (elements.length > MOST_ELEMENTS) break;
      if ('id' in element.attributes) this.byId.set(element.attributes.id, element);
      if (tagOf(element) === 'style') this.readSheet(element.text);
      for (const child of element.children) if (child instanceof XmlElement) elements.push(child);
    }
  }

  /** A `<use>` becomes a group around a copy of what it uses. */
  copy(element: XmlElement, depth: number): Artwork[] {
    if (depth > DEEPEST) throw new InputError(TOO_DEEP);
    if (++this.count > MOST_ELEMENTS) throw new InputError(`It has more than ${MOST_ELEMENTS} elements.`);
    const tag = tagOf(element);
    const link = linkOf(element);
    const linked = link?.startsWith('#') ? this.byId.get(link.slice(1)) : undefined;
    const isUse = tag === 'use' && linked !== undefined;
    if (!TAGS.has(tag) && !isUse && tag !== 'a') {
      if (!UNSEEN.has(tag) && !tag.includes(':')) this.dropped.add(`<${tag.slice(0, 40)}>`);
      return [];
    }

    const attributes = this.attributesOf(element);
    const { x = '0', y = '0', transform = '' } = attributes as Partial<typeof attributes>;
    if (isUse) attributes.transform = `${transform} translate(${parseFloat(x) || 0} ${parseFloat(y) || 0})`.trim();
    if (linked && link && tag.endsWith('Gradient')) attributes.href = `#${ID_PREFIX}${link.slice(1)}`;
    const children = (isUse ? [linked] : element.children).flatMap((child): (Artwork | string)[] => {
      if (child instanceof XmlElement) return this.copy(child, depth + 1);
      return child instanceof XmlText && (tag === 'text' || tag === 'tspan') ? [child.text] : [];
    });
    const names = ['id', 'inkscape:label', 'data-name'].flatMap((key) =>
      key in element.attributes ? [element.attributes[key]] : [],
    );
    const cell = names.map(this.cellOf).find((found) => found !== undefined);
    return [{ tag: TAGS.has(tag) ? tag : 'g', attributes, children, cell }];
  }

  private attributesOf(element: XmlElement): Record<string, string> {
    const { id, class: classes = '', style = '' } = element.attributes as Partial<Record<string, string>>;
    const selectors = [tagOf(element), ...classes.split(/\s+/).map((name) => `.${name}`), `#${id ?? ''}`];
    const written = [
      ...Object.entries(element.attributes).filter(([name]) => PROPERTIES.has(name) || GEOMETRY.has(name)),
      ...selectors.flatMap((selector) => Object.entries(this.rules.get(selector) ?? {})),
      ...declarationsIn(style),
    ];
    const attributes: Record<string, string> = id === undefined ? {} : { id: ID_PREFIX + id };
    for (const [name, value] of written) {
      const kept = harmless(value);
      if (kept === undefined) this.dropped.add(`the ${name} of a <${tagOf(element)}>`);
      else attributes[name] = kept;
    }
    return attributes;
  }

  private readSheet(sheet: string): void {
    for (const rule of sheet.split('}')) {
      const [selectors, body = ''] = rule.split('{');
      const declared = Object.fromEntries(declarationsIn(body));
      for (const selector of selectors.split(',').map((text) => text.trim()))
        this.rules.set(selector, { ...this.rules.get(selector), ...declared });
    }
  }
}
