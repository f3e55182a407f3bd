import { InputError } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { isCoordinate } from './soup.js';

const [LF, CR, SPACE, PLUS, COMMA, MINUS, POINT, ZERO, BACKSLASH] = Buffer.from('\n\r +,-.0\\');
const LOWER_CASE = 0x20;
const LETTER_E = 0x65;
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?$/i;
const LONGEST_WORD = 400;

/**
 * Walks the words of a text, line by line. It works on the bytes, since a large surface is longer than a string can
 * be, and so takes any encoding that extends ASCII.
 */
export class Words {
  line = 1;
  private start = 0;
  private end = 0;
  private decimalMark = 0;

  constructor(private readonly bytes: Buffer) {}

  /** The offset of the first byte that has not been read. */
  get offset(): number {
    return this.end;
  }

  /** Steps to the next word of this line, if it has one. */
  nextInLine(): boolean {
    const { bytes } = this;
    let at = this.end;
    for (let width = this.blankAt(at); width > 0; width = this.blankAt(at)) at += width;
    this.start = at;
    while (bytes[at] > SPACE && (bytes[at] < 0x80 || this.blankAt(at) === 0)) at++;
    this.end = at;
    return at > this.start;
  }

  /** Steps to the next word, on whichever line. */
  next(): boolean {
    while (!this.nextInLine()) if (!this.nextLine()) return false;
    return true;
  }

  /** Skips the rest of this line. False at the end of the text. */
  nextLine(): boolean {
    const { bytes } = this;
    let at = this.end;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    this.start = this.end = at;
    if (at === bytes.length) return false;
    this.start = this.end = at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    this.line++;
    return true;
  }

  /** Steps to the next word of this line, or of the next one if a backslash ends this one. */
  nextInContinuedLine(): boolean {
    while (this.nextInLine()) {
      if (this.bytes[this.end - 1] !== BACKSLASH || this.startsWith('#')) return true;
      if (this.end - this.start > 1) {
        // The backslash is read as a word of its own, next time.
        this.end--;
        return true;
      }
      if (this.nextInLine() && !this.startsWith('#')) this.fail('a backslash continues a line only at its end.');
      this.nextLine();
    }
    return false;
  }

  /** Whether the word is a keyword, given in lower case, in whatever case. */
  is(keyword: string): boolean {
    return this.end - this.start === keyword.length && this.startsWith(keyword);
  }

  startsWith(prefix: string): boolean {
    for (let at = 0; at < prefix.length; at++) {
      if ((this.bytes[this.start + at] | LOWER_CASE) !== prefix.charCodeAt(at)) return false;
    }
    return true;
  }

  text(): string {
    return this.bytes.toString('utf8', this.start, Math.min(this.end, this.start + LONGEST_WORD));
  }

  /** What is left of this line as a name, with single spaces, up to where `end` matches. It does not step on. */
  nameInLine(end: RegExp): string {
    const ahead = this.bytes.subarray(this.end, this.end + LONGEST_WORD);
    const length = ahead.findIndex((byte) => byte === LF || byte === CR);
    const line = decodeText(ahead.subarray(0, length < 0 ? ahead.length : length));
    const [name] = line.split(end, 1);
    return name
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .replace(/^"(.*)"$/, '$1')
      .normalize();
  }

  /** The word as a number with a decimal point or comma, correctly rounded, or NaN. */
  number(): number {
    const { bytes, end } = this;
    let at = this.start;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
    let [mantissa, digits, power, mark] = [0, 0, 0, 0];
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        digits++;
        if (mark) power--;
      } else if (!mark && (bytes[at] === POINT || bytes[at] === COMMA)) mark = bytes[at];
      else break;
    }
    if (mark) this.checkDecimalMark(mark);
    if (at + 2 < end && (bytes[at] | LOWER_CASE) === LETTER_E && (bytes[at + 1] === PLUS || bytes[at + 1] === MINUS)) {
      const direction = bytes[at + 1] === MINUS ? -1 : 1;
      let exponent = 0;
      for (at += 2; at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) {
        exponent = 10 * exponent + bytes[at] - ZERO;
      }
      power += direction * exponent;
    }
    // With both factors exact, one operation rounds correctly. The rest is rare, and left to the slow general parser.
    if (at === end && digits > 0 && mantissa <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
      return sign * (power < 0 ? mantissa / POWERS_OF_TEN[-power] : mantissa * POWERS_OF_TEN[power]);
    }
    const text = this.text();
    return text.length < LONGEST_WORD && NUMBER.test(text) ? Number(text.replace(',', '.').replace(/d/i, 'e')) : NaN;
  }

  /** The word as a coordinate. */
  coordinate(): number {
    if (this.start === this.bytes.length) this.fail('the file is cut short inside a vertex. Copy or export it again.');
    if (this.start === this.end) this.fail('a vertex needs three coordinates.');
    const value = this.number();
    if (!isCoordinate(value)) this.fail(`the coordinate ${this.quoted()} is not a finite number.`);
    return value;
  }

  quoted(): string {
    return JSON.stringify(this.text().slice(0, 40));
  }

  fail(cause: string): never {
    throw new InputError(`line ${this.line}: ${cause}`);
  }

  /** Among numbers with decimal points, 1,234 may well mean a thousand and more. */
  private checkDecimalMark(mark: number): void {
    this.decimalMark ||= mark;
    if (mark === this.decimalMark) return;
    this.fail(`${this.quoted()} is ambiguous, since the file has both decimal points and commas. Use one of them.`);
  }

  /** The length in bytes of the blank at an offset: a control code, a space of either kind or a byte-order mark. */
  private blankAt(at: number): number {
    const { bytes } = this;
    if (bytes[at] <= SPACE) return bytes[at] === LF || bytes[at] === CR ? 0 : 1;
    if (bytes[at] === 0xa0) return 1;
    if (bytes[at] === 0xc2 && bytes[at + 1] === 0xa0) return 2;
    return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? 3 : 0;
  }
}
