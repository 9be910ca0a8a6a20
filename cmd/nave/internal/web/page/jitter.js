// Evens out the arrival of the sound. All counts are in frames.

const capacity = 1 << 16;
const fade = 256;
const mostReserve = 16384;

/** Keeps a reserve that grows when it has run dry, and fades round every gap and skip. */
export class JitterBuffer {
  #ears = [new Float32Array(capacity), new Float32Array(capacity)];
  #written = 0;
  #played = 0;
  #level = 0; // from 0 to fade
  #playing = false;
  #reserve;

  /** @param {number} reserve */
  constructor(reserve) {
    this.#reserve = reserve;
  }

  /** @param {Float32Array} chunk the left ear's frames, then the right's */
  write(chunk) {
    const frames = chunk.length / 2;
    if (this.#written - this.#played + frames > capacity) return;
    for (let i = 0; i < frames; i++, this.#written++) {
      this.#ears[0][this.#written % capacity] = chunk[i];
      this.#ears[1][this.#written % capacity] = chunk[frames + i];
    }
  }

  /** @param {Float32Array} left @param {Float32Array} right */
  read(left, right) {
    for (let i = 0; i < left.length; i++) {
      const held = this.#written - this.#played;
      if (this.#playing && held <= fade) {
        this.#playing = false;
        this.#reserve = Math.min(this.#reserve + 1024, mostReserve);
      } else if (this.#playing && held > 2 * this.#reserve + 4096) {
        this.#playing = false; // the server's clock is ahead of the sound card's
      } else if (!this.#playing && this.#level === 0 && held >= this.#reserve) {
        this.#playing = true;
        this.#played = this.#written - this.#reserve;
      }
      this.#level = this.#playing ? Math.min(this.#level + 1, fade) : Math.max(this.#level - 1, 0);
      const gain = Math.sin(((Math.PI / 2) * this.#level) / fade) ** 2;
      left[i] = gain * this.#ears[0][this.#played % capacity];
      right[i] = gain * this.#ears[1][this.#played % capacity];
      if (this.#level > 0) this.#played++;
    }
  }
}
