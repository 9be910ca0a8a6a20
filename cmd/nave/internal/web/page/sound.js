// Brings the binaural sound from the server to the headphones.
import { socketTo } from "./connection.js";
import { showChoice } from "./dialogs.js";
import { button, el, setText } from "./dom.js";
import { messageOf, toast } from "./messages.js";
import { JitterBuffer } from "./jitter.js";
import { store } from "./store.js";

/**
 * Returns the node that plays, and a function that feeds it.
 * @param {AudioContext} audio
 * @returns {Promise<[AudioNode, (chunk: Float32Array) => void]>}
 */
async function player(audio) {
  if (audio.audioWorklet) {
    await audio.audioWorklet.addModule("worklet.js");
    const node = new AudioWorkletNode(audio, "nave", { numberOfInputs: 0, outputChannelCount: [2] });
    return [node, (chunk) => node.port.postMessage(chunk, [chunk.buffer])];
  }
  // Browsers withhold worklets from a page that comes over plain HTTP from another computer.
  const node = audio.createScriptProcessor(2048, 0, 2);
  const buffer = new JitterBuffer(6144);
  node.onaudioprocess = ({ outputBuffer }) =>
    buffer.read(outputBuffer.getChannelData(0), outputBuffer.getChannelData(1));
  return [node, (chunk) => buffer.write(chunk)];
}

/**
 * A browser that may not play, or has nothing to play on, never answers.
 * @template T
 * @param {Promise<T>} answer
 * @returns {Promise<T>}
 */
function inTime(answer) {
  const limitMs = 8000;
  const cause = "Its audio output does not start. Check that the device has one, and that this site may play sound.";
  return Promise.race([answer, new Promise((_, fail) => setTimeout(() => fail(new Error(cause)), limitMs))]);
}

/**
 * Starts to play, and returns a function that stops.
 * @param {(peak: number) => void} onPeak is told what reaches the headphones
 */
async function listen(onPeak) {
  if (!window.AudioContext) throw new Error("It has no Web Audio, or has it switched off.");
  const audio = new AudioContext({ sampleRate: store.rig.rate });
  const [[node, feed]] = await inTime(Promise.all([player(audio), audio.resume()])).catch((error) => {
    audio.close();
    throw error;
  });
  const volume = audio.createGain();
  const tap = audio.createAnalyser();
  node.connect(volume).connect(tap).connect(audio.destination);
  /** @type {WebSocket | undefined} */
  let socket;
  const samples = new Float32Array(tap.fftSize);
  const timer = setInterval(() => {
    if (!store.online) socket?.close();
    else if (!socket || socket.readyState >= WebSocket.CLOSING) {
      socket = socketTo("sound");
      socket.binaryType = "arraybuffer";
      socket.onmessage = ({ data }) => feed(new Float32Array(data));
    }
    tap.getFloatTimeDomainData(samples);
    onPeak(samples.reduce((peak, x) => Math.max(peak, Math.abs(x)), 0));
  }, 80);
  return () => {
    clearInterval(timer);
    volume.gain.setTargetAtTime(0, audio.currentTime, 0.015);
    setTimeout(() => {
      socket?.close();
      audio.close();
    }, 200);
  };
}

export function listenButton() {
  /** @type {(() => void) | undefined} */
  let stop;
  /** @param {number} peak */
  const show = (peak) => node.style.setProperty("--peak", peak.toFixed(4));
  const toggle = async () => {
    node.disabled = true;
    setText(node, "Starting…");
    if (stop) {
      stop();
      stop = undefined;
    } else {
      try {
        stop = await listen(show);
        toast("The sound is binaural: use headphones.");
      } catch (error) {
        const other = el("p", { class: "note" }, "Record still stores the sound in the scene's folder.");
        showChoice("This browser cannot play the sound", [el("p", {}, messageOf(error)), other], {}, "Close");
      }
    }
    show(0);
    node.disabled = false;
    node.ariaPressed = String(Boolean(stop));
    setText(node, stop ? "Listening" : "Listen");
  };
  const node = button("Listen", toggle, {
    id: "listen",
    class: "primary",
    "aria-pressed": "false",
    title: "Hear the scene on headphones",
  });
  return node;
}
