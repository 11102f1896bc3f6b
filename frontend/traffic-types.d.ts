// What the API publishes of the timetable, the train graph and the recording.

interface Journey {
  number: string;
  origin: string;
  destination: string;
  first_station: string;
  begins: number;
  then: string;
  status: string;
  delay: number;
}
interface JourneyStop {
  station: string;
  track: string;
  calls: boolean;
  arrives: number;
  departs: number;
  expected: number | null;
  tracks: string[];
  can_wait: boolean;
  can_end: boolean;
}
interface Possession {
  sections: string[];
  track: string;
  pk_start: number;
  pk_end: number;
  since: number;
  single_line: boolean;
}

interface Trace {
  train: string;
  points: Point[];
}
interface Conflict {
  kind: string;
  time: number;
  km: number;
  station: string;
  trains: string[];
}
interface Closure {
  kind: string;
  id: string;
  km: number;
  km_end: number;
  track: string;
  since: number;
  until: number;
  speed: number;
}
interface TrainGraph {
  zones: Record<string, string[]>;
  since: number;
  until: number;
  time: number;
  planned: Trace[];
  actual: Trace[];
  forecast: Trace[];
  conflicts: Conflict[];
  closures: Closure[];
}

interface Arrivals {
  name: string;
  arrivals: number;
  on_time: number;
  mean_delay_s: number;
  worst_delay_s: number;
}
interface Loss {
  cause: string;
  element: string;
  seconds: number;
  trains: number;
}
interface Punctuality {
  overall: Arrivals;
  stations: Arrivals[];
  latest_trains: Arrivals[];
  causes: Loss[];
  places: Loss[];
  cancelled: string[];
}

interface StoredFile {
  name: string;
  line: string;
  actor: string;
  at: number;
}
interface RecordedMessage {
  type: string;
  seq: number;
  state?: State;
  patch?: Patch;
  events?: LoggedEvent[];
}
