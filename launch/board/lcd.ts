import type { Artwork, LcdCell, LcdDescription, LcdElement } from '../../emulator/board/description';
import { CELLS_OF, glyphsFrom, LCD_COMMONS, LCD_SEGMENTS } from '../../emulator/board/parts/lcd-glass';
import { range } from '../../emulator/core/format';
import { suggest } from '../../messages/suggestions';
import type { Place } from '../documents/place';
import { parseArtwork } from './artwork';
import type { WrittenLcd } from './part-schema';

/** From the likes of `SEG12/COM3`, `SEG12_COM3` and `com3-seg12`. */
function cellNamed(name: string): LcdCell | undefined {
  const [segment, common] = [/SEG\s*(\d+)/i, /COM\s*(\d+)/i].map((pattern) => Number(pattern.exec(name)?.[1]));
  return segment < LCD_SEGMENTS && common < LCD_COMMONS ? LCD_COMMONS * segment + common : undefined;
}

export function readCell(name: string, place: Place): LcdCell {
  const cell = cellNamed(name);
  if (cell === undefined)
    throw place.fault(`"${name}" is not a cell. Write it like "SEG12/COM3", with SEG0 to SEG39 and COM0 to COM3.`);
  return cell;
}

/** How many cells each kind may list. */
const CELL_COUNTS = { digit: [7, 8], character: [14, 15], bar: [1, 160], icon: [1, 1] } as const;

export function readLcd(written: WrittenLcd, place: Place, notes: string[]): LcdDescription {
  const { digits, firstSegment = 0, artwork } = written;
  const elements = [
    ...(digits === undefined ? [] : readElement({ kind: 'digit', firstSegment, count: digits, row: 1 }, place)),
    ...(written.elements ?? []).flatMap((element, index) => readElement(element, place.at('elements', index))),
  ];
  if (elements.length === 0 && artwork === undefined)
    throw place.fault('this glass is empty. Give it "digits", "elements" or "artwork".');
  return {
    ...written,
    elements,
    artwork: artwork === undefined ? undefined : readArtwork(artwork, written, place, notes),
  };
}

function readElement(
  { kind, cells, firstSegment, count, text, row }: NonNullable<WrittenLcd['elements']>[number],
  place: Place,
): LcdElement[] {
  const [least, most] = CELL_COUNTS[kind];
  if (kind === 'icon' && text === undefined) throw place.fault('an icon needs "text": what it shows.');
  if (cells && firstSegment === undefined) {
    if (cells.length < least || cells.length > most)
      throw place
        .at('cells')
        .fault(`a ${kind} has ${least === most ? 'one cell' : `${least} or ${most} cells`}, not ${cells.length}.`);
    return [
      {
        kind,
        text,
        row,
        cells: cells.map((name, index) => (name === null ? null : readCell(name, place.at('cells', index)))),
      },
    ];
  }
  if (cells ?? firstSegment === undefined) throw place.fault(`give this ${kind} either "cells" or "firstSegment".`);
  const first = firstSegment ?? 0;
  const isGlyph = kind === 'digit' || kind === 'character';
  const needed = isGlyph ? count * CELLS_OF[kind] : Math.min(count, most);
  if (LCD_COMMONS * first + needed > LCD_COMMONS * LCD_SEGMENTS)
    throw place.fault(`its ${kind}s run past SEG${LCD_SEGMENTS - 1}. Lower "firstSegment", or their number.`);
  return isGlyph
    ? glyphsFrom(kind, first, count, row)
    : [{ kind, text, row, cells: range(needed).map((step) => LCD_COMMONS * first + step) }];
}

function readArtwork(file: string, { cells: mapped = {}, label }: WrittenLcd, place: Place, notes: string[]): Artwork {
  const byId = new Map(Object.entries(mapped).map(([id, name]) => [id, readCell(name, place.at('cells', id))]));
  const names: string[] = [];
  let found = 0;
  const cellOf = (name: string): LcdCell | undefined => {
    const cell = byId.get(name) ?? cellNamed(name);
    names.push(name);
    found += Number(cell !== undefined);
    return cell;
  };
  const { artwork, dropped } = place.at('artwork').read(file, 'artwork', (bytes) => parseArtwork(bytes, cellOf));

  const missing = [...byId.keys()].find((id) => !names.includes(id));
  if (missing !== undefined)
    throw place.at('cells', missing).fault(`${file} has no element "${missing}". ${suggest(missing, names)}`);
  if (found === 0)
    throw place
      .at('artwork')
      .fault(`nothing in ${file} is a cell. Give elements ids like SEG12_COM3, or list them in "cells".`);
  if (dropped.length > 0) notes.push(`"${label}" is drawn without these parts of ${file}: ${dropped.join(', ')}.`);
  return artwork;
}
