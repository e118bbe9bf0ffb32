// The binary format of a module that imports a memory and a table, and adds functions to that table.
import { unsignedLeb } from '../../core/leb128';
import { END, Opening, type Code, type Token } from './wasm';

export interface FunctionBody {
  /** Beyond its parameters. */
  readonly locals: number;
  /** Whether they have 64 bits, and not 32. */
  readonly hasLongLocals?: boolean;
  readonly code: Code;
}

/** Each body is asked for in its turn, so that it is garbage while it is young. */
export interface ModulePlan {
  /** It takes nothing, and gives 32 bits. It is exported as `enter`. */
  readonly enter: () => FunctionBody;
  /** These take 64 bits and twice 32, and give 64. They are numbered from 0. */
  readonly functions: readonly (() => FunctionBody)[];
  /** Where in the table they go. */
  readonly firstInTable: number;
}

const enum Section {
  Types = 1,
  Imports = 2,
  Functions = 3,
  Exports = 7,
  Elements = 9,
  Bodies = 10,
}

const PREAMBLE = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const [I32, I64, FUNCTION_TYPE, FUNCTION_REFERENCE, NO_RESULT, END_OPCODE] = [0x7f, 0x7e, 0x60, 0x70, 0x40, 0x0b];
const [FUNCTION_KIND, TABLE_KIND, MEMORY_KIND] = [0, 1, 2];
const NO_LIMITS = [0, 0];
const I32_CONSTANT = 0x41;

/** A number in five bytes, which reads the same with a sign or without. Its place can be kept for it. */
const padded = (value: number): number[] =>
  [0, 7, 14, 21, 28].map((shift) => ((value >>> shift) & 0x7f) | (shift < 28 ? 0x80 : 0));

class Encoder {
  private bytes = new Uint8Array(0x10000);
  private length = 0;
  private depth = 0;

  get result(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  write(code: Code): void {
    for (const token of code) {
      if (typeof token === 'number') {
        this.put(token);
      } else if (token === END) {
        this.depth--;
        this.put(END_OPCODE);
      } else if (isCode(token)) {
        this.write(token);
      } else if (token instanceof Opening) {
        token.label.depth = ++this.depth;
        this.write([token.opcode, NO_RESULT]);
      } else {
        this.write(unsignedLeb(this.depth - token.depth));
      }
    }
  }

  /** Puts the count of bytes before what an action writes. */
  sized(action: () => void): void {
    this.write(padded(0));
    const start = this.length;
    action();
    this.bytes.set(padded(this.length - start), start - padded(0).length);
  }

  section(id: Section, ...items: Code): void {
    this.put(id);
    this.sized(() => this.write(list(items)));
  }

  private put(byte: number): void {
    if (this.length === this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes[this.length++] = byte;
  }
}

const isCode = (token: Token): token is Code => Array.isArray(token);
const list = (items: Code): Code => [unsignedLeb(items.length), items];
const name = (text: string): Code => list(Array.from(text, (letter) => letter.charCodeAt(0)));

export function encodeModule({ enter, functions, firstInTable }: ModulePlan): Uint8Array {
  const module = new Encoder();
  module.write(PREAMBLE);
  module.section(
    Section.Types,
    [FUNCTION_TYPE, list([I64, I32, I32]), list([I64])],
    [FUNCTION_TYPE, list([]), list([I32])],
  );
  module.section(
    Section.Imports,
    [name('chip'), name('memory'), MEMORY_KIND, NO_LIMITS],
    [name('chip'), name('table'), TABLE_KIND, FUNCTION_REFERENCE, NO_LIMITS],
  );
  module.section(Section.Functions, ...functions.map(() => 0), 1);
  module.section(Section.Exports, [name('enter'), FUNCTION_KIND, unsignedLeb(functions.length)]);
  module.section(Section.Elements, [
    0,
    I32_CONSTANT,
    padded(firstInTable),
    END_OPCODE,
    list(functions.map((_, index) => unsignedLeb(index))),
  ]);
  module.write([Section.Bodies]);
  module.sized(() => {
    module.write(unsignedLeb(functions.length + 1));
    for (const writeBody of [...functions, enter]) {
      const { locals, hasLongLocals, code } = writeBody();
      module.sized(() => module.write([list([[unsignedLeb(locals), hasLongLocals ? I64 : I32]]), code, END_OPCODE]));
    }
  });
  return module.result;
}
