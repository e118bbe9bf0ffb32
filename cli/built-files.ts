import { Chip } from '../emulator/chip/chip';
import { DEVICES } from '../emulator/devices/devices';
import { boardJsonSchema } from '../launch/board/schema';
import { writeHeader } from '../launch/descriptions/c-header';
import { describeLanguage } from '../launch/descriptions/language';
import { scenarioJsonSchema } from '../scenarios/schema';

/** What the build works out for the extension, by the name of its file. The evaluation chip has every register. */
export function builtFiles(): Record<string, string> {
  const chip = new Chip({ device: DEVICES.MB91V460 });
  return {
    'board.schema.json': JSON.stringify(boardJsonSchema(), null, 2),
    'scenario.schema.json': JSON.stringify(scenarioJsonSchema(), null, 2),
    'language.json': JSON.stringify(describeLanguage(chip)),
    'mb91460.h': writeHeader(chip),
  };
}
