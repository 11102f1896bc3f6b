// What the API publishes, as far as the desk reads it. /openapi.json has the whole.

type Direction = "up" | "down";
type Group =
  | "stations"
  | "sections"
  | "points"
  | "signals"
  | "routes"
  | "trains"
  | "tsrs"
  | "faults"
  | "bars"
  | "crossings"
  | "blocks"
  | "rbcs"
  | "keys"
  | "alarms"
  | "zones"
  | "possessions"
  | "unknown"
  | "regulation"
  | "equipment"
  | "turn_backs";
type Point = [x: number, y: number];
type Vertex = [pk: number, x: number, y: number];

interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** Something on the panel that can be chosen. */
interface Subject {
  group: Group | "ends" | "balises";
  id: string;
}

interface DrawnSymbol {
  x: number;
  y: number;
  side: "above" | "below";
  faces: Direction;
}
interface DrawnEdge {
  track: string;
  vertices: Point[];
  ends: { kind: string; element: string }[];
}
interface DrawnSection {
  edges: DrawnEdge[];
  paths: { edges: number[]; points: Record<string, string> }[];
}

interface Drawing {
  width: number;
  top: number;
  bottom: number;
  axis: Point[];
  tracks: Record<string, Vertex[]>;
  sections: Record<string, DrawnSection>;
  signals: Record<string, DrawnSymbol>;
  points: Record<string, DrawnSymbol>;
  ends: Record<string, DrawnSymbol>;
  blocks: Record<string, DrawnSymbol>;
  platforms: { x_start: number; x_end: number; y: number; side: string; track: string; section: string }[];
  stations: Record<string, { x: number; x_start: number; x_end: number }>;
  level_crossings: Record<string, number>;
  roads: Record<string, number[]>;
}

interface Named {
  id: string;
  name: string;
}
interface Track extends Named {
  pk_start: number;
  pk_end: number;
  max_speed: number;
  crossover: boolean;
  called: string;
  speeds: Vertex[];
}
interface Signal extends Named {
  station: string;
  kind: string;
  track: string;
  pk: number;
  marker: boolean;
  tunnel: boolean;
  announces: string;
}
interface BaliseGroup {
  nid_bg: number;
  id: string;
  kind: string;
  track: string;
  pk: number;
  faces: Direction;
  count: number;
  signal: string;
}
interface DecodedBlock {
  title: string;
  fields: { name: string; value: number | string; title: string; meaning: string }[];
}
interface Route {
  cancel?: string;
}
interface Run {
  kind: string;
  entry: string;
  exit: string;
  routes: string[];
  set: string;
}

interface Plan extends Named {
  opens_at: string;
  fingerprint: string;
  sourced?: Record<string, string>;
  invented?: Record<string, string>;
  stations: (Named & { pk: number; interlocked: boolean })[];
  tracks: Track[];
  sections: (Named & { station: string; length: number; axle_counters: boolean })[];
  points: (Named & { station: string; section: string; track: string; pk: number; trap: boolean })[];
  signals: Signal[];
  routes: Route[];
  runs: Run[];
  level_crossings: (Named & { station: string; pk: number; pedestrian: boolean })[];
  balises: BaliseGroup[];
  features: { kind: string; name: string; pk_start: number; pk_end: number; tracks: string[] }[];
  rbcs: Area[];
  zones: Area[];
  central_desks: string[];
  local_desks: Record<string, string[]>;
  detectors: { id: string }[];
  equipment: Equipment[];
  services: { id: string; origin: string; destination: string }[];
  names: Record<string, string>;
  commands: Record<string, string>;
  special_commands: string[];
  destinations: Record<string, string>;
  fault_kinds: Record<string, string>;
  faults_at: Record<string, string[]>;
  aspects: Record<string, { code: string; lamps: string[]; flashing: string[]; open: boolean }>;
  buffer_lamps: string[];
  turn_backs: { id: string; station: string; entry: string; routes: string[] }[];
  colours: Record<string, string>;
  drawing: Drawing;
}

interface Area {
  id: string;
  stations: string[];
  pk_start: number;
  pk_end: number;
}
interface Level2Train {
  rbc: string;
  next_rbc: string;
  mode: string;
  speed: number;
  heard_at: number;
  attention: string[];
  tsrs: string[];
  track?: string;
  pk?: number;
  direction?: Direction;
  authority?: { track: string; pk: number };
}
interface RadioMessage {
  time: number;
  direction: "to-train" | "to-track";
  rbc: string;
  hex: string;
  blocks: DecodedBlock[];
}
interface Key {
  train: string;
  rbc: string;
  serial: number;
  expires: number;
  status: string;
  installed: Record<string, number>;
}

interface Train extends ProtectionEntry {
  track: string;
  pk: number;
  speed: number;
  direction: Direction;
  section: string;
  service: string;
  estimated: boolean;
  length?: number;
  delay?: number;
  due?: number;
  origin: string;
  destination: string;
  protection: string;
  mode: string;
  driver: string;
  level_2?: Level2Train;
  motion?: { since: number; acceleration: number; final_speed: number; pk_limit: number };
}

/** The driver's display. Speeds are in km/h, and distances in m from the front. */
interface Display {
  mode: string;
  level: string;
  system: string;
  monitoring: "ceiling" | "target" | "release";
  status: "normal" | "indication" | "overspeed" | "warning" | "intervention";
  speed: number;
  permitted: number;
  intervention: number;
  target_speed?: number;
  target_distance?: number;
  release_speed?: number;
  authority?: number;
  timer?: number;
  indication_at?: number;
  brake: string;
  braked_for: string[];
  question: string;
  buttons: string[];
  overriding: boolean;
  radio: string;
  next_level?: string;
  pk?: number;
  texts: { text: string; important: boolean }[];
  conditions: { kind: string; distance: number; length: number }[];
  speeds: Point[];
  gradients: Point[];
  curves: Record<string, Point[]>;
}

interface Cab {
  train: string;
  time: number;
  speed: number;
  max_speed: number;
  driver: string;
  notch: number;
  sleeping_units: number;
  signal?: { id: string; aspect: string; distance: number };
  may_pass: string;
  etcs?: Display;
  national?: NationalDisplay;
}

interface Tsr {
  state: string;
  track: string;
  pk_start: number;
  pk_end: number;
  speed: number;
  cause: string;
  responsible: string;
  origin: string;
  release: string;
  remarks: string;
  planned_start?: number;
  planned_end?: number;
  daily?: number[];
  coherent?: boolean;
  prompt?: string;
}

interface State {
  field?: { link?: { heard: boolean; sections: string[]; points: string[]; signals: string[] } };
  calls?: Record<string, StaffCall>;
  lesson?: { exercise?: Lesson };
  seq: number;
  time: number;
  clock: { paused: boolean; speed: number };
  stations: Record<
    string,
    {
      control: string;
      desk: string;
      offered: boolean;
      linked: boolean;
      automatic: boolean;
      power?: string;
      generator?: string;
      alive?: boolean;
      voting?: string;
      shut_out?: string[];
      pending?: { text: string; element: string; actor: string; desk: string; until: number };
    }
  >;
  sections: Record<
    string,
    { occupied: boolean; locked: boolean; overlap: boolean; shunt: boolean; track?: string; counter?: string }
  >;
  points: Record<string, { position: string; commanded: string; locked: boolean; trailed: boolean }>;
  signals: Record<
    string,
    {
      aspect: string;
      proceed: boolean;
      indication: string;
      night: boolean;
      fleeting: boolean;
      closed: boolean;
      failed_lamps: string[];
      standing_order: string;
    }
  >;
  routes: Record<string, { state: string; releases_at?: number }>;
  trains: Record<string, Train>;
  tsrs: Record<string, Tsr>;
  crossings: Record<string, { state: string; witness: string; another_train: boolean; closed_by_hand: boolean }>;
  blocks: Record<string, { state: string }>;
  turn_backs: Record<string, { active: boolean }>;
  bars: Record<string, { kinds: string[] }>;
  rbcs: Record<string, { status: string }>;
  keys: Record<string, Key>;
  alarms: Record<string, Alarm>;
  zones: Record<string, { desk: string; offered: boolean }>;
  equipment: Record<string, { status: string }>;
  possessions: Record<string, Possession>;
  unknown: Record<string, { section: string }>;
  regulation: Record<string, { held: string[]; behind: Record<string, string>; by_hand: boolean }>;
  faults?: Record<string, { kind: string; element: string }>;
}

type Patch = Partial<Record<Group | "calls" | "lesson" | "field", Record<string, unknown>>> & {
  clock?: unknown;
  time?: number;
};

interface LoggedEvent {
  seq: number;
  time: number;
  type: string;
  actor: string;
  element?: string;
  [fact: string]: unknown;
}
interface Reason {
  code: string;
  detail: string;
}
interface Me {
  username: string;
  role: string;
  rights: string[];
  places?: string[];
  room?: string;
  desk?: string;
}

/** One entry of an element's menu. */
interface Action {
  label: string;
  mnemonic?: string;
  /** It must be confirmed. */
  special?: boolean;
  /** It is in the menu, and not among the inspector's buttons. */
  rare?: boolean;
  /** Choosing it opens these. */
  more?: Action[];
  run: () => unknown;
}
