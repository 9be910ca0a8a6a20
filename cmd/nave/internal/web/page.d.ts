// What the server sends. The Go types of this package say what the fields mean.
type Point = number[];
type Value = number | boolean | string | number[] | string[] | null;
type Settings = Record<string, Value>;

interface Param {
  key: string;
  label: string;
  unit: string;
  kind: string;
  min: number;
  max: number;
  log: boolean;
  choices?: string[];
  default: Value;
  optional: boolean;
  live: boolean;
  help: string;
}
interface PathNode {
  t: number;
  position: Point;
  acceleration: number;
  bend: Point[];
}
interface Path {
  nodes: PathNode[];
  share: boolean;
}
interface Source {
  id: number;
  number: number;
  settings: Settings;
  path: Path;
}
interface Group {
  id: number;
  settings: Settings;
}
interface CueSetting {
  name: string;
  value: Value;
  key: string;
  target: number;
}
interface Cue {
  id: number;
  name: string;
  number: number;
  at_s: number | null;
  after_s: number | null;
  after_end: boolean;
  fade_s: number;
  curve: string;
  start: number[];
  stop: number[];
  settings: CueSetting[];
  words: string[];
}
interface Room {
  serial: number;
  name: string;
  credit: string;
  low: Point;
  high: Point;
  merge_ms: number;
  facets: number;
}
interface Speaker {
  channel: number;
  position: Point;
  normal: Point;
  role: string;
}
interface Rig {
  rate: number;
  latency_ms: number;
  channels: number[];
  speakers: Speaker[];
  preview: boolean;
  upload_mib: number;
  locked_keys: string[];
}
interface State {
  revision: number;
  settings: Settings;
  order: number[];
  sources: Source[];
  groups: Group[];
  cues?: Cue[];
  ports: string[];
  room: Room;
  rig?: Rig;
}
interface SourceMeter {
  id: number;
  peak_db: number;
  position: Point;
  seconds: number;
  length_s: number;
}
interface Offer {
  id: number;
  kind: string;
  path: string;
  text: string;
}
interface Desk {
  cue: number;
  standby: number;
  timed: number;
  timed_s: number;
  next_ready: boolean;
  fade_s: number;
  fade_left_s: number;
  changed: string[];
  changed_words: string[];
  free_number: number;
  stops_left_s: Record<number, number>;
  panicked: boolean;
  stopped: boolean;
  seconds: number;
  length_s: number;
  locked: boolean;
  undo: string;
  redo: string;
  undo_words: string;
  redo_words: string;
  undo_rise_db: number;
  redo_rise_db: number;
  problems: string[];
  offers: Offer[];
  place: string;
}
interface Meters {
  desk: Desk;
  facets: { azimuth_deg: number; elevation_deg: number; peak_db: number }[];
  connected: boolean;
  load: number;
  late_cycles: number;
  xruns: number;
  outputs_db: number[];
  limiter_db: number;
  rotation_deg: number;
  walls: Point[];
  sources: SourceMeter[];
  file: string;
  unsaved: boolean;
  recording: boolean;
  recorded_s: number;
  notices: { serial: number; text: string; failed: boolean; lasting: boolean }[];
}
interface Command {
  do: string;
  source?: number;
  id?: number;
  gesture?: string;
  key?: string;
  value?: Value;
  name?: string;
  numbers?: number[];
  path?: Path;
  settings?: Settings;
}
interface Receipt {
  revision: number;
  source?: number;
  group?: number;
}
interface Responses {
  length_ms: number;
  stored_ms: number;
  stored_db: number[][];
  early_db: number[][];
  late_db: number[][];
}
interface Direction {
  azimuth_deg: number;
  elevation_deg: number;
  shares: number[];
}
interface Reflections {
  length_ms: number;
  facets: boolean;
  directions: Direction[];
}
interface Judgement {
  kind: string;
  seems: string;
  advice: string;
  channels: number;
  formats: string[];
}
interface StoredFile extends Judgement {
  file: string;
}
interface Library {
  rooms: { use: string; title: string; credit: string; download: number }[];
  files: string[];
  formats: string[];
  scenes: string[];
  layouts: string[];
  venues: string[];
}
interface RoomFacts {
  decay_s: number;
  size: Point;
}
interface ImportReport {
  notes: string[] | null;
  warnings: string[] | null;
}
interface VenueVerdict {
  verdict: string[];
  warnings: string[] | null;
  plot: string;
}
interface Advice {
  best_deg: number;
  helps: boolean;
  summary: string;
  warnings: string[] | null;
  plot: string;
}

/** The part of the desk that fills a phone's screen. */
type Screenful = "stage" | "rack" | "mixer";

/** What a control reads and writes. */
interface Binding<T> {
  get(): T;
  set(value: T): void;
  reset(): void;
  automatic?(): boolean;
}

// The scope of an audio worklet, which TypeScript has no library for.
declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;
