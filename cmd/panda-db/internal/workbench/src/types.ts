// What the server sends and takes. openapi.json describes the public part.

export interface Point {
  x: number;
  y: number;
}

export interface Session {
  authorized: boolean;
  writable: boolean;
  max_upload: number;
}

export interface Graph {
  name: string;
  nodes: number;
  edges: number;
  directed: boolean;
  edge_types: Record<string, number>;
  version: string;
}

export interface GraphNode {
  id: string;
  labels: string[];
  properties: Record<string, string>;
  degree: number;
}

export interface Edge {
  source: string;
  target: string;
  weight: number;
  type?: string;
}

export interface Neighbourhood {
  node: GraphNode;
  edges: Edge[];
  neighbours: GraphNode[];
}

export interface Request {
  graph: string;
  pattern: string;
  k?: number;
  algo?: string;
  cost?: string;
  rank?: string;
  timeout?: string;
  fuzzy?: boolean;
  allow_overlap?: boolean;
  avoid?: string;
  max_degree?: number;
  epsilon?: number;
  hops?: number;
}

export interface Path {
  from: string;
  to: string;
  nodes: string[] | null;
  edges: Edge[] | null;
}

export interface Answer {
  rank: number;
  cost: number;
  proven: boolean;
  nodes: Record<string, string>;
  names?: Record<string, string>;
  edges: Edge[] | null;
  connectors?: Edge[];
  differences?: Record<string, number>;
  paths?: Path[];
}

export interface Result {
  answers?: Answer[];
  status: "complete" | "timeout" | "memory" | "canceled";
  lower_bound?: number;
  reason?: string;
  stats: { elapsed_ms: number };
}

export interface Place extends Point {
  id: string;
  name?: string;
  coreness: number;
}

export interface Overview {
  places: Place[];
  links: [number, number][];
}

export interface Progress {
  stage: string;
  done: number;
  total: number;
}

export interface IngestSummary {
  graph: string;
  nodes: number;
  edges: number;
  bad_rows: number;
  merged_edges: number;
  files: { name: string; format: string; notes?: string[] }[];
}

// A parsed pattern has the field names of the Go type query.Pattern.

export interface Condition {
  Key: string;
  Operator: string;
  Literals: { Text: string }[] | null;
}

export interface PatternNode {
  Var: string;
  Labels: string[] | null;
  Conditions: Condition[] | null;
}

export interface Link {
  From: number;
  To: number;
  Directed?: boolean;
  Var?: string;
  Types?: string[] | null;
  Conditions?: Condition[] | null;
}

export interface Pattern {
  Nodes: PatternNode[];
  Links: Link[];
  Limit: number;
}
