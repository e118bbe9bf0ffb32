// Reads Vector's DBC format: messages, signals, multiplexing, value tables, comments, cycle times and start values.
import { InputError } from '../../emulator/core/errors';
import { decodeText } from '../../firmware/text';
import { placesOf, type CanMessage, type CanSignal } from '../../messages/can-signals';

const MOST_SIGNALS = 1000;
const EXTENDED_FLAG = 2 ** 31;
/** Vector's tools keep the signals that are in no message under this identifier. */
const NO_MESSAGE = 0xc000_0000;

type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };
type Signal = Writable<CanSignal>;
type Message = Writable<Omit<CanMessage, 'signals'>> & { signals: Signal[] };

interface Statement {
  readonly line: number;
  readonly keyword: string;
  /** What follows the keyword. */
  readonly text: string;
}

export function parseDbc(bytes: Uint8Array): { messages: CanMessage[]; notes: string[] } {
  const reader = new DbcReader();
  let isDbc = false;
  for (const statement of statementsOf(decodeText(bytes))) {
    isDbc ||= ['VERSION', 'BU_', 'BO_'].includes(statement.keyword);
    try {
      reader.read(statement);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`line ${statement.line}: ${error.message}`) : error;
    }
  }
  if (!isDbc) throw new InputError('This is not a DBC file: no line begins with VERSION, BU_ or BO_.');
  return reader.finish();
}

/** These may run over several lines, up to a semicolon. */
const LONG_STATEMENTS = new Set(['CM_', 'VAL_', 'VAL_TABLE_', 'BA_', 'SG_MUL_VAL_', 'SIG_VALTYPE_']);
const KEYWORD = /^(VERSION|[A-Z]+_[A-Z_]*)(?=[\s:"]|$)/;

function* statementsOf(text: string): Generator<Statement> {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  for (let index = 0; index < lines.length; index++) {
    const keyword = KEYWORD.exec(lines[index])?.[0];
    // A keyword alone on its line is an entry in the list of those that the file may use.
    if (keyword === undefined || keyword === lines[index]) continue;
    const first = index;
    if (keyword === 'CM_') {
      // A comment may hold anything, even quotes and keywords.
      const isClosed = (line: string): boolean =>
        /^\s*;/.test(line.slice(line.lastIndexOf('"') + 1)) && line.includes('"');
      const lacksSemicolon = (at: number): boolean =>
        lines[at].endsWith('"') && /^(;|[A-Z]+_\w* )/.test(lines[at + 1] ?? ';');
      while (index < lines.length && !isClosed(lines[index]) && !lacksSemicolon(index)) index++;
      if (index === lines.length) throw new InputError(`line ${first + 1}: this comment is never closed by ";.`);
    } else if (LONG_STATEMENTS.has(keyword)) {
      while (!lines[index].endsWith(';') && index + 1 < lines.length && !KEYWORD.test(lines[index + 1])) index++;
    }
    yield {
      line: first + 1,
      keyword,
      text: lines
        .slice(first, index + 1)
        .join('\n')
        .slice(keyword.length)
        .trim(),
    };
  }
}

const NUMBER = String.raw`\s*([^\s,|()[\]]+)\s*`;
const SIGNAL = new RegExp(
  String.raw`^([^\s:]+)(?:\s+(?:m(\d+))?(M)?)?\s*:\s*(\d+)\s*\|\s*(\d+)\s*@\s*([01])\s*([+-])\s*` +
    String.raw`\(${NUMBER},${NUMBER}\)\s*\[${NUMBER}\|${NUMBER}\]\s*"([^"]*)"`,
);
/** Far more than any has. The patterns are then never tried on a long text. */
const LONGEST_DEFINITION = 4000;

function numberFrom(text: string): number {
  const value = Number(text);
  if (Number.isNaN(value)) throw new InputError(`"${text.slice(0, 40)}" is not a number.`);
  // Tools write the largest double with a last digit that rounds up to infinity.
  return Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value));
}

/** Pairs of a number and a quoted name. */
function valuesIn(text: string): [number, string][] {
  const pieces = text.split(/(?<!\\)"/);
  return pieces.flatMap((piece, index): [number, string][] =>
    index % 2 === 1 ? [[numberFrom(pieces[index - 1].trim()), piece.replaceAll('\\"', '"')]] : [],
  );
}

class DbcReader {
  private readonly messages = new Map<number, Message>();
  private readonly valueTables = new Map<string, CanSignal['values']>();
  /** The first multiplexer of each message, which is the one meant unless SG_MUL_VAL_ names another. */
  private readonly multiplexers = new Map<Message, string>();
  private current?: Message;

  read({ keyword, text }: Statement): void {
    if (keyword === 'BO_') this.readMessage(text.slice(0, LONGEST_DEFINITION));
    if (keyword === 'SG_') this.readSignal(text.slice(0, LONGEST_DEFINITION));
    if (keyword === 'VAL_TABLE_') this.readValueTable(text);
    if (keyword === 'BA_') this.readAttribute(text.slice(0, LONGEST_DEFINITION));

    // The rest add to a signal. Files often keep such lines for signals that they no longer have.
    const [, id, name, rest] = /^(?:SG_\s+)?(\d+)\s+([^\s:"]+)(.*)$/s.exec(text) ?? [];
    const signal = keyword === 'BO_' ? undefined : this.findSignal(id, name);
    if (!signal) return;
    const detail = rest.replace(/;$/, '').trim();
    if (keyword === 'VAL_') signal.values = this.valueTables.get(detail) ?? valuesIn(detail);
    if (keyword === 'CM_') signal.comment = detail.slice(1, detail.lastIndexOf('"')).replaceAll('\\"', '"');
    if (keyword === 'SG_MUL_VAL_') this.readMultiplexing(signal, detail.slice(0, LONGEST_DEFINITION));
    if (keyword === 'SIG_VALTYPE_' && /[12]$/.test(detail)) {
      if (signal.length !== 32 && signal.length !== 64)
        throw new InputError(`${name} is a float, but has ${signal.length} bits.`);
      signal.type = 'float';
    }
  }

  finish(): { messages: CanMessage[]; notes: string[] } {
    const all = [...this.messages].filter(([key]) => key !== NO_MESSAGE).map(([, message]) => message);
    const notes = [];
    for (const message of all) {
      const by = this.multiplexers.get(message) ?? '';
      for (const signal of message.signals) {
        if (signal.multiplexed?.by === '') signal.multiplexed = { ...signal.multiplexed, by };
        if (message.length <= 8 && placesOf(signal).some((place) => place >= 8 * message.length))
          notes.push(`${message.name}.${signal.name} reaches past the ${message.length} bytes of its message.`);
      }
    }
    const messages = all.filter(({ length }) => length <= 8);
    if (messages.length < all.length)
      notes.unshift(
        `Messages of more than 8 bytes are left out, because the chip cannot carry them: ${all.length - messages.length}.`,
      );
    return { messages, notes };
  }

  private findSignal(id: string | undefined, name: string | undefined): Signal | undefined {
    return this.messages.get(Number(id))?.signals.find((signal) => signal.name === name);
  }

  private readMessage(text: string): void {
    const [, written, name, length] = /^(\d+)\s+([^\s:]+)\s*:\s*(\d+)/.exec(text) ?? [];
    if (!name) throw new InputError('a message is written like BO_ 256 Engine: 8 Sender.');
    const key = Number(written);
    const id = key % EXTENDED_FLAG;
    if (key !== NO_MESSAGE && (key >= 2 ** 32 || id >= 2 ** 29))
      throw new InputError(`${written} is too large for an identifier.`);
    if (this.messages.has(key))
      throw new InputError(`${name} has the identifier of ${this.messages.get(key)?.name ?? ''}.`);
    // Some tools leave the flag out where the number itself is too large for 11 bits.
    this.current = { id, extended: key > 0x7ff, name, length: Number(length), signals: [] };
    this.messages.set(key, this.current);
  }

  private readSignal(text: string): void {
    const match = SIGNAL.exec(text);
    if (!match) throw new InputError('a signal is written like SG_ Speed : 0|16@1+ (0.01,0) [0|250] "km/h" Receiver.');
    const [, name, selector, isMultiplexer, start, length, order, sign, ...rest] = match;
    const [factor, offset, min, max] = rest.slice(0, 4).map(numberFrom);
    const message = this.current;
    if (!message) throw new InputError(`${name} comes before any message.`);
    if (message.length <= 8 && !(Number(length) >= 1 && Number(length) <= 64 && Number(start) < 512))
      throw new InputError(`${name} cannot have ${length} bits from bit ${start}.`);
    if (message === this.messages.get(NO_MESSAGE)) return;
    if (message.signals.length === MOST_SIGNALS)
      throw new InputError(`a message may have at most ${MOST_SIGNALS} signals.`);
    if (isMultiplexer && !selector && !this.multiplexers.has(message)) this.multiplexers.set(message, name);
    message.signals.push({
      name,
      start: Number(start),
      length: Number(length),
      isBigEndian: order === '0',
      type: sign === '-' ? 'signed' : 'unsigned',
      factor,
      offset,
      min,
      max,
      unit: rest[4],
      values: [],
      ...(selector && { multiplexed: { by: '', ranges: [[Number(selector), Number(selector)]] } }),
    });
  }

  private readValueTable(text: string): void {
    const [name] = text.split(/\s/, 1);
    this.valueTables.set(name, valuesIn(text.slice(name.length)));
  }

  private readAttribute(text: string): void {
    const [attribute, , id, ...rest] = text.replace(/;$/, '').trim().split(/\s+/);
    const [message, signal, value] = [this.messages.get(Number(id)), this.findSignal(id, rest[0]), Number(rest.at(-1))];
    if (message && attribute === '"GenMsgCycleTime"' && value > 0) message.cycleMs = value;
    if (signal && attribute === '"GenSigStartValue"' && Number.isFinite(value)) signal.initialRaw = value;
  }

  private readMultiplexing(signal: Signal, text: string): void {
    const [by] = text.split(/\s/, 1);
    const ranges = [...text.slice(by.length).matchAll(/(\d+)\s*-\s*(\d+)/g)].map(
      ([, low, high]) => [Number(low), Number(high)] as const,
    );
    signal.multiplexed = { by, ranges };
  }
}
