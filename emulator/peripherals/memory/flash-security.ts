import { Peripheral, type ChipServices } from '../../core/peripheral';
import type { ResetCause } from '../../core/power';
import { RESET_CAUSES } from '../../core/power';
import { defineBlock, restores } from '../../core/register-declaration';
import { modePins, ModePins } from '../system/mode-pins';
import { protectionBit, type Sector } from './flash-sectors';

const VECTORS = [0x148000, 0x148008];
const WRITE_PROTECTION = 1 << 17;
const EXCEPT_FROM_INSIDE = 1 << 18;
const BLOCK = 0x1000;

/** Assumed: the pairs of words that start the two sequences. */
const REFETCH_KEY = [0xa5a55a5a, 0x5a5aa5a5];
const CRC_KEY = [0xf0f00f0f, 0x0f0ff0f0];

export const flashSecurity = defineBlock({
  title: 'Flash security',
  chapter: 55,
  restoredBy: 'INIT',
  place: () => ({ name: 'SECURITY', base: 0x7100 }),
  registers: {
    FSCR0: {
      offset: 0,
      bits: 32,
      summary: 'Takes the keys that start a sequence, and gives the CRC',
      reset: 0xffffffff,
    },
    FSCR1: {
      offset: 4,
      bits: 32,
      summary: 'What the CRC covers',
      fields: {
        RDY: { at: 24, summary: 'The CRC is ready', access: 'R' },
        CSZ: { at: [19, 16], summary: 'Size: 4 KB times 2 to the power of this' }, // Assumed.
        CSA: { at: [15, 0], summary: 'Start, in units of 4 KB' }, // Assumed.
      },
    },
  },
});

interface State {
  /** FSV1 and FSV2, as they were when last fetched. */
  vectors: number[];
  lastKey: number;
}

/** Write protection by the security vectors, and the flash's CRC (manual chapter 55). */
export class FlashSecurity extends Peripheral<typeof flashSecurity.registers, State> {
  private readonly summed = this.alarm('summed', this.chip.clocks.cpu, () => {
    const { FSCR0, FSCR1 } = this.registers;
    FSCR0.value = this.crc();
    FSCR1.RDY = 1;
  });

  constructor(chip: ChipServices) {
    super(chip, flashSecurity, 0, { vectors: [-1, -1], lastKey: 0 });
    const { FSCR0, FSCR1 } = this.registers;
    FSCR0.onWrite = (previous) => {
      const completes = ([first, second]: number[]): boolean => this.state.lastKey === first && FSCR0.value === second;
      if (completes(REFETCH_KEY)) this.fetchVectors();
      if (completes(CRC_KEY)) {
        FSCR1.RDY = 0;
        this.summed.after(((BLOCK << FSCR1.CSZ) / 4) * (1 + chip.bus.flashTiming.waits));
      }
      this.state.lastKey = FSCR0.value;
      FSCR0.value = previous;
    };
  }

  /** Assumed: FSV1 counts only if its bits 31 to 19 are 0, and a 0 in a sector's bit protects it. */
  protects(sector: Sector): boolean {
    const { vectors } = this.state;
    const [control] = vectors;
    const isExcepted = control & EXCEPT_FROM_INSIDE && modePins(this.chip.pins) === ModePins.InternalVectors;
    const { vector, bit } = protectionBit(sector);
    return (
      control >>> 19 === 0 &&
      (control & WRITE_PROTECTION) !== 0 &&
      !isExcepted &&
      bit < 32 &&
      ((vectors[vector] >>> bit) & 1) === 0
    );
  }

  override reset(cause: ResetCause): void {
    super.reset(cause);
    if (restores(RESET_CAUSES[cause], 'INIT')) this.fetchVectors();
  }

  private fetchVectors(): void {
    this.state.vectors = VECTORS.map((address) => this.chip.memory.read(address, 4));
  }

  /** Assumed: the CRC-32 of AAL5, which takes each byte from its highest bit. */
  private crc(): number {
    const { CSZ, CSA } = this.registers.FSCR1;
    const { memory } = this.chip;
    const size = BLOCK << CSZ;
    const start = CSA * BLOCK - ((CSA * BLOCK) % size);
    let crc = -1;
    for (let address = start; address < start + size; address += 4) {
      crc ^= memory.isFlash(address) ? memory.read(address, 4) : -1;
      for (let bit = 0; bit < 32; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
    }
    return ~crc;
  }
}
