import { own } from "../format";
import { partNumbers } from "../pattern/model";
import type { Answer, Edge, Pattern } from "../types";

/** An answer as a small graph. What has no part lies between the matches. */
export interface Subgraph {
  nodes: { id: string; variables: string[]; part?: number }[];
  edges: (Edge & { part?: number })[];
}

export const nameIn = (answer: Answer, id: string) => own(answer.names, id) ?? id;
export const edgeKey = (edge: Edge) => JSON.stringify([edge.source, edge.target, edge.type ?? ""]);

/** Lists the pattern's variables, each with its part and its node. */
export function bindings(pattern: Pattern, answer: Answer) {
  const parts = partNumbers(pattern);
  return pattern.Nodes.map((node, i) => ({ variable: node.Var, part: parts[i] ?? 0, id: answer.nodes[node.Var] ?? "" }));
}

export function subgraph(pattern: Pattern, answer: Answer): Subgraph {
  const bound = bindings(pattern, answer);
  const nodes = new Map<string, Subgraph["nodes"][number]>();
  for (const { id, part, variable } of bound) {
    nodes.set(id, { part, ...nodes.get(id), id, variables: [...(nodes.get(id)?.variables ?? []), variable] });
  }
  const paths = (answer.paths ?? []).flatMap(({ from, edges }) => {
    const part = edges?.length === 1 ? bound.find((b) => b.variable === from)?.part : undefined;
    return (edges ?? []).map((edge) => ({ ...edge, part }));
  });
  const matched = (answer.edges ?? []).map((edge, i) => ({ ...edge, part: bound[pattern.Links[i]?.From ?? 0]?.part }));
  const edges = new Map<string, Subgraph["edges"][number]>();
  for (const edge of [...matched, ...paths, ...(answer.connectors ?? [])]) {
    if (edges.get(edgeKey(edge))?.part === undefined) edges.set(edgeKey(edge), edge);
    for (const id of [edge.source, edge.target]) nodes.set(id, nodes.get(id) ?? { id, variables: [] });
  }
  return { nodes: [...nodes.values()], edges: [...edges.values()] };
}
