// Numbers of seven bits a byte, the lowest first, as DWARF and WebAssembly have them.

export function unsignedLeb(value: number): number[] {
  return value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...unsignedLeb(value >>> 7)];
}

export function signedLeb(value: number): number[] {
  const rest = Math.floor(value / 0x80);
  const low = value - rest * 0x80;
  return rest === (low & 0x40 ? -1 : 0) ? [low] : [low | 0x80, ...signedLeb(rest)];
}
