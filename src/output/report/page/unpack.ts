import { inflateSync } from 'fflate';

export function unpack(packed: string): Uint8Array {
  const bytes = inflateSync(Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0))).slice();
  for (let i = 1; i < bytes.length; i++) bytes[i] += bytes[i - 1];
  return bytes;
}

export const unpackWords = (packed: string): Uint16Array => new Uint16Array(unpack(packed).buffer);
