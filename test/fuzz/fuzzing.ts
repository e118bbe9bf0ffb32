import fc from 'fast-check';
import { InputError } from '../../emulator/core/errors';

/** `npm run fuzz` sets these. Without them every run tries the same few cases. */
const seed = Number(process.env.FUZZ_SEED ?? 91460);
const scale = Number(process.env.FUZZ_SCALE ?? 1);

export const forMany = (runs, arbitrary, check) =>
  fc.assert(
    fc.asyncProperty(arbitrary, async (value) => void (await check(value))),
    { seed, numRuns: runs * scale, endOnFailure: true },
  );

/** What a program's own mistake leaves in a message. */
export const UNCLEAR = /\[object Object]|\b(TypeError|RangeError|SyntaxError)\b|Cannot read propert|is not a function/;

/** The result, or undefined after a refusal in plain words. Anything else is thrown on. */
export function resultOrRefusal(action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.message.trim() === '' || UNCLEAR.test(error.message)) throw error;
    return undefined;
  }
}

const place = fc.noBias(fc.nat(1 << 24));

export const AWKWARD_WORDS = [
  ...['', '0', '-1', '255', '65536', '0xFFFFFFFF', '4294967296', '1e308', '1e-320', '9'.repeat(400), '0.5', 'NaN'],
  ...['null', 'true', '[]', '{}', '""', '__proto__', 'constructor', 'toString', '\0', '\u2028', '\ud800', 'é', '\n'],
  ...['(', ')', '"', "'", '\\', ',', ':', ';', '*', '#', '&a', '<', '/*', '../..', '(((((((((('.repeat(500)],
];

/** A few changes to a text, mostly word by word and line by line, so that much of it still makes sense. */
export function textMutations(text) {
  const change = fc.tuple(fc.nat(6), place, place, fc.constantFrom(...AWKWARD_WORDS));
  const apply = (before, [kind, here, there, word]) => {
    const pieces = (kind < 4 ? before.match(/[\w.]+|\s+|[^]/g) : before.match(/.*\n?/g)) ?? [''];
    const [at, other] = [here % pieces.length, pieces[there % pieces.length]];
    if (kind === 6) return before.slice(0, here % (before.length + 1));
    return pieces.toSpliced(at, Number(kind !== 5), ...[[word], [word], [other], [], [], [other]][kind]).join('');
  };
  return fc.array(fc.noBias(change), { minLength: 1, maxLength: 4 }).map((changes) => changes.reduce(apply, text));
}

export function byteMutations(bytes) {
  const change = fc.tuple(
    place,
    fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(0xff)),
    fc.constantFrom(1, 1, 1, 2, 4),
  );
  const length = fc.oneof(
    { weight: 9, arbitrary: fc.constant(bytes.length) },
    { weight: 1, arbitrary: fc.nat(bytes.length) },
  );
  return fc.tuple(fc.array(fc.noBias(change), { minLength: 1, maxLength: 8 }), length).map(([changes, kept]) => {
    const copy = Buffer.from(bytes);
    for (const [at, value, count] of changes)
      copy.fill(value, at % copy.length, Math.min(copy.length, (at % copy.length) + count));
    return copy.subarray(0, kept);
  });
}
