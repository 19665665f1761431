/** Keeps the start and the end of a text of any length, as it arrives. */
export class TextEnds {
  private head = '';
  private tail = '';
  private dropped = 0;

  /** `length` is that of each end, in characters. */
  constructor(private readonly length: number) {}

  add(text: string): void {
    const room = this.length - this.head.length;
    this.head += text.slice(0, room);
    this.tail += text.slice(room);
    if (this.tail.length > 2 * this.length) this.trim();
  }

  toString(): string {
    this.trim();
    const omission = this.dropped > 0 ? `\n… ${this.dropped.toLocaleString('en-US')} characters left out …\n` : '';
    return this.head + omission + this.tail;
  }

  private trim(): void {
    this.dropped += Math.max(0, this.tail.length - this.length);
    this.tail = this.tail.slice(-this.length);
  }
}
