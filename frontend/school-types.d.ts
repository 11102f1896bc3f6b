/** By language. */
type Texts = Record<string, string>;

interface StaffCall {
  code: string;
  kind: string;
  time: number;
  train?: string;
  element?: string;
  track?: string;
  pk_start?: number;
  pk_end?: number;
  speed?: number;
}

interface Objective {
  text: Texts;
  outcome: string;
}

interface Lesson {
  station: string;
  title: Texts;
  briefing: Texts;
  ends: number;
  over: boolean;
  gives_hints: boolean;
  hints: Texts[];
  objectives: Objective[];
  /** For trainers. */
  errors?: number;
}

interface Outline {
  id: string;
  title: Texts;
  briefing: Texts;
  line_name: string;
  level: number;
  minutes: number;
  uploaded: boolean;
}

interface TriedRun {
  score: number;
  passed: boolean;
  findings: Moment[];
  troubles: { detail: string }[];
}

interface ExerciseCheck {
  variants: number;
  solution: TriedRun;
  idle: TriedRun;
}

interface Result {
  title: Texts;
  objectives: Objective[];
  score: number;
  passed: boolean;
  safety_errors: number;
  mean_reaction_s: number;
  delay_s: number;
  model_delay_s: number;
  hints: number;
}

interface Attempt {
  id: number;
  trainee: string;
  exercise: string;
  code: string;
  room: string | null;
  desk: string;
  at: number;
  rewound: boolean;
  result: Result | null;
  live?: {
    paused: boolean;
    speed: number;
    seconds_left: number;
    objectives: Objective[];
    safety_errors: number;
    alarms: number;
    calls: number;
    present: boolean;
  } | null;
}

interface SchoolClass {
  code: string;
  title: Texts;
  trainer: string;
  at: number;
  state: string;
  speed: number;
  desks: string[];
  attempts: Attempt[];
}

interface Moment {
  time: number;
  text: Texts;
}

interface Debrief {
  pass_mark: number;
  began: number;
  ended: number;
  objectives: Objective[];
  findings: (Moment & { kind: string; points: number })[];
  acts: Moment[];
  model: Moment[];
  notes: Moment[];
}
