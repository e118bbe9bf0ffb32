import { Op } from '../../emulator/cpu/operations';
import { nearest } from '../../messages/suggestions';
import { encode, match, MNEMONICS, type Matched } from './encoding';
import type { Module } from './module';
import { readOperands, type Operands } from './operands';
import { SourceError, type Place } from './problems';
import { unlessFaulty, type Content, type Item, type Section } from './section';
import type { Cursor } from './tokens';

/** One way to do what a statement says. The first that fits is taken, or else the last. */
export interface Choice {
  readonly instructions: readonly Matched[];
  fits?(): boolean;
}

/** Where a statement stands. `here` may be asked only once that has been added. */
export interface Site {
  readonly place: Place;
  readonly here: () => Item;
}

/** A dialect's mnemonics that choose among the machine's. One that gives nothing means the machine's own. */
export type ExtendedForms = ReadonlyMap<string, (operands: Operands, site: Site) => readonly Choice[] | undefined>;

/** It only ever moves on to a later choice, so that laying out comes to an end. */
class Instruction implements Content {
  private chosen = 0;

  constructor(
    private readonly choices: readonly Choice[],
    private readonly site: Site,
    private readonly module: Module,
    private readonly previous?: Instruction,
  ) {}

  size(): number {
    return this.instructions.reduce((all, { form }) => all + form.bytes, 0);
  }

  grow(): boolean {
    const { choices, chosen } = this;
    while (this.chosen < choices.length - 1 && unlessFaulty(() => choices[this.chosen].fits?.()) === false)
      this.chosen++;
    return this.chosen > chosen;
  }

  bytes(): number[] {
    const { place, here } = this.site;
    const { problems } = this.module.program;
    let { address } = here();
    if (address % 2 !== 0)
      throw new SourceError(place, 'This instruction is at an odd address. Align what comes before it.');
    const before = this.previous?.instructions.at(-1)?.form;
    const isInSlot = before?.delayed && this.previous?.end === address;
    if (isInSlot && (this.instructions.length > 1 || !this.instructions[0].form.fitsDelaySlot))
      problems.add(
        place,
        `This is not allowed in the delay slot of ${before.mnemonic}: only one instruction of one cycle that does not branch is.`,
      );
    return this.instructions.flatMap((instruction) => {
      const halfwords = encode(instruction, address, place, problems);
      address += instruction.form.bytes;
      return halfwords.flatMap((halfword) => [halfword >> 8, halfword & 0xff]);
    });
  }

  private get instructions(): readonly Matched[] {
    return this.choices[this.chosen].instructions;
  }

  private get end(): number {
    return this.site.here().address + this.size();
  }
}

/** Reads the statements of one module that are instructions. */
export class InstructionReader {
  private readonly mnemonics = new Set([...MNEMONICS, ...this.extended.keys()]);
  private readonly latest = new Map<Section | undefined, Instruction>();

  constructor(
    private readonly module: Module,
    private readonly extended: ExtendedForms,
  ) {}

  /** The one that comes next, if one does. The colon in `LDI:8` or `BNE:D` makes no label. */
  mnemonicAt(cursor: Cursor): string | undefined {
    const [first, second, third] = [0, 1, 2].map((ahead) => cursor.peek(ahead));
    const written = second?.text === ':' ? `${first?.text}:${third?.isSpaced ? '' : third?.text}` : (first?.text ?? '');
    return this.mnemonics.has(written.toUpperCase()) ? written.toUpperCase() : undefined;
  }

  read(cursor: Cursor): void {
    const { module } = this;
    const [mnemonic, { text, place }] = [this.mnemonicAt(cursor), cursor.takeKind('name', 'an instruction')];
    if (mnemonic === undefined) {
      const likely = nearest(text, [...this.mnemonics]);
      throw new SourceError(
        place,
        `There is no instruction or macro "${text}".${likely ? ` Did you mean "${likely}"?` : ''}`,
      );
    }
    if (cursor.accept(':')) cursor.take();
    const firstWord = cursor.peek()?.text ?? '';
    const operands = readOperands(cursor, module);
    cursor.expectEnd();
    const site: Site = { place, here: () => item };
    const choices = this.extended.get(mnemonic)?.(operands, site) ?? [
      { instructions: [match(mnemonic, operands, place)] },
    ];
    const { operation } = choices[0].instructions[0].form;
    if (operation === Op.Branch) module.branchedTo.add(firstWord);
    if (operation === Op.CallRelative) module.called.add(firstWord);
    const instruction = new Instruction(choices, site, module, this.latest.get(module.current));
    const item = module.add(place, instruction, true);
    item.section.alignment = Math.max(2, item.section.alignment);
    this.latest.set(item.section, instruction);
  }
}
