// Plays the stream on the browser's audio thread.
import { JitterBuffer } from "./jitter.js";

registerProcessor(
  "nave",
  class extends AudioWorkletProcessor {
    #buffer = new JitterBuffer(3072);

    constructor() {
      super();
      this.port.onmessage = ({ data }) => this.#buffer.write(data);
    }

    /** @param {Float32Array[][]} _inputs @param {Float32Array[][]} outputs */
    process(_inputs, [[left, right]]) {
      this.#buffer.read(left, right);
      return true;
    }
  },
);
