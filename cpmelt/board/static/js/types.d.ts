// What the server sends. Each type is made in the file of cpmelt/board/views that is named above it.

// messages.py
type Answer = {
  name: string;
  kind: "value" | "switch" | "repeated" | "pairs";
  key: string | null;
  value: string | boolean | null;
  label: string;
};
type Said = { text: string; answers: Answer[] };
type Table = { title: string; header: string[]; numbers: boolean[]; rows: string[][] };

// plan.py
type Group = {
  line: string;
  names: string;
  ids: string[];
  plates?: string[];
  holds?: string;
  ships?: string;
  scrapped?: number;
  late?: number;
  promised?: number;
  was?: number;
  outcome?: string;
  isAssumed?: boolean;
  isPinned?: true;
  isFrozen?: true;
  isStock?: true;
  isNew?: true;
};
type Melt = {
  heats: number[];
  name: string;
  grade: string;
  hue: number;
  load: string;
  holds: string;
  waste: string;
  fill: [number, number];
  isPoured: boolean;
  isOver: boolean;
  groups: Group[];
};
type Idle = { heats: number[]; idle: string };
type Lane = { furnace: string; cells: (Melt | Idle)[] };
type Period = {
  number: number;
  title: string;
  date: string;
  firstDay: string;
  load: string;
  note: string;
  isHistory: boolean;
  isInSight: boolean;
  isAssumed: boolean;
  isKept: boolean;
  lanes: Lane[];
};
type Line = { customer: string; part: string; what: string; due: string; ships: string };
type Words = { period: string; piece: string; pieces: string };
type Plan = {
  words: Words;
  furnaces: { name: string; heats: number }[];
  totals: { name: string; value: string; hint: string }[];
  broken: string[];
  day: Said[];
  remarks: Said[];
  notices: Said[];
  columns: Table | null;
  fullness: { name: string; share: number; hint: string }[];
  costs: Table | null;
  periods: Period[];
  lines: [string, Line][];
};

// reasons.py
type Target = { period: number; furnace: string | null; heat: number | null };
type Offer = Target & { cost: number | null; isBarred: boolean; label: string; reason: string };

// forms.py
type Forms = {
  choices: { name: string; label: string; value: string }[];
  order: {
    name: string;
    label: string;
    suggestions: [string, Record<string, string>][];
    isNeeded: boolean;
  }[];
  firstDay: string;
};

// choices.py
type Proposal = {
  plan: Plan;
  before: string[];
  isSame: boolean;
  verdict: string;
  balance: Table | null;
  changes: Table | null;
  moreChanges: number;
};

// board.py
type Job = {
  id: string;
  kind: "export" | "improve" | "try" | "record" | "quote" | "trade-offs";
  isDone: boolean;
  seconds: number;
  cost: string | null;
  costs: number[];
  faults: Said[];
  choices: { title: string; remarks: Said[] }[];
};
type Board = {
  name: string;
  today: string;
  mostBytes: number;
  stage: "new" | "no plan" | "plan" | "unreadable";
  state: string;
  version: string;
  faults: Said[];
  plan: Plan | null;
  forms: Forms | null;
  undo: string | null;
  redo: string | null;
  job: Job | null;
};

// These come from the endpoints start.py and hand_over.py.
type Upload = { id: string; name: string };
type Glimpse = { header: string[]; rows: (string | number)[][]; sheets: string[] };
type Shops = { own: string; examples: Record<string, string>; start: string };
type Finding = { text: string; line: number | null };
type Sheet = {
  period: number;
  title: string;
  issued: string;
  header: string[];
  describing: number;
  meltBoxes: (string | null)[];
  blocks: { heading: string; rows: (string | null)[][] }[];
};

// The page's own.
type Child = Node | string | null | undefined | false | Child[];
type Spot = { period: Period; lane: Lane; melt: Melt; group: Group };
type Picked = { id: string; isMelt: boolean };
type Load = { ids: string[]; title: string };
type Held = Load & { state: string; offers: Offer[]; isComplete: boolean };
