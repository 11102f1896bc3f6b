interface Mistake {
  line: number;
  element: string;
  problem: string;
  remedy: string;
}

interface Picture {
  plan: Plan;
  state: State;
  /** The row of each element, and its keys. */
  places: Record<string, [number, string]>;
}

interface Draft {
  text: string;
  errors: Mistake[];
  warnings: Mistake[];
  notes: Record<string, { code: string }[]>;
  picture: Picture | null;
  with_traffic: string | null;
}

interface Counterexample {
  routes: string[];
  finding: string;
  element: string;
  steps: string[];
}

interface Proof {
  id: string;
  kind: string;
  state: string;
  done: number;
  total: number;
  states?: number;
  passed: boolean | null;
  failed?: number;
  failures: Record<string, string>[];
  counterexamples: Counterexample[];
}

interface Route {
  id: string;
  kind: string;
  entry: string;
  exit: string;
  set?: string;
  sections: string[];
  overlap: string[];
  conflicts: string[];
  points: Record<string, string>;
  flank: Record<string, string>;
  overlap_points: Record<string, string>;
}
