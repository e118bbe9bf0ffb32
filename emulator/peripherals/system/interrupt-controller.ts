import { range, twoDigits } from '../../core/format';
import { Peripheral, type ChipServices } from '../../core/peripheral';
import { defineBlock, type RegisterDeclaration } from '../../core/register-declaration';
import { FIRST_PERIPHERAL_VECTOR, vectorName } from '../../core/vectors';
import { DISABLED_LEVEL } from '../../cpu/exceptions';

/** Each level register serves two vectors. */
function levelRegister(index: number): [string, RegisterDeclaration] {
  const vector = FIRST_PERIPHERAL_VECTOR + 2 * index;
  const sources = [vector, vector + 1].map(vectorName).filter((name) => name !== undefined);
  const ICR = { at: [3, 0], summary: 'Level - 16: 0 is the most urgent', values: { 15: 'disabled' } } as const;
  const ICR4 = { at: 4, summary: 'Always 1, so levels are 16 to 31', access: 'R' } as const;
  const summary = `Level of: ${sources.join(', ') || 'reserved'}`;
  return [`ICR${twoDigits(index)}`, { offset: index, bits: 8, summary, reset: DISABLED_LEVEL, fields: { ICR4, ICR } }];
}

export const interruptController = defineBlock({
  title: 'Interrupt controller',
  chapter: 24,
  place: () => ({ name: 'INTC', base: 0x440 }),
  registers: Object.fromEntries(range(64).map(levelRegister)),
});

/** Offers the CPU the request of the lowest level, and of those the lowest vector (manual chapter 24). */
export class InterruptController extends Peripheral {
  constructor(chip: ChipServices) {
    super(chip, interruptController, 0);
    chip.interrupts.changed.add(() => this.update());
    // Assumed: the NMI is the falling edge of its pin.
    chip.pins.get('NMIX').input.onLevel((level) => {
      if (level !== 0) return;
      chip.cpu.exceptions.state.nmiPending = true;
      chip.cpu.yield();
    });
  }

  override update(): void {
    const { cpu, interrupts } = this.chip;
    let best = { level: DISABLED_LEVEL, vector: 0 };
    for (const vector of interrupts.requests) {
      const level = this.allRegisters[(vector - FIRST_PERIPHERAL_VECTOR) >> 1].value;
      if (level < best.level || (level === best.level && vector < best.vector)) best = { level, vector };
    }
    cpu.exceptions.request = best;
    cpu.exceptions.requestChanged.emit();
    if (best.level < DISABLED_LEVEL) cpu.yield();
  }
}
