// Draws an answer, and the neighbours that are brought in.
import type { Core, ElementDefinition } from "cytoscape";
import { arrange, distance } from "../arrange";
import { frame, partColour, variableData } from "../diagram";
import { amount, clipped } from "../format";
import type { Search } from "../state/search";
import type { Answer, Edge, Neighbourhood, Point } from "../types";
import { edgeKey, nameIn, subgraph } from "./subgraph";

const edgeLength = 125;
const nodeKey = (id: string) => `node ${id}`;

function nodeElement(id: string, name: string, position: Point | undefined, classes: string, data = {}): ElementDefinition {
  return { data: { id: nodeKey(id), node: id, caption: clipped(name, 30), ...data }, position, classes };
}

function edgeElement(edge: Edge, colour: string, kind: string, directed: boolean): ElementDefinition {
  const caption = edge.type ? `${clipped(edge.type, 14)}\n${amount(edge.weight)}` : amount(edge.weight);
  return {
    data: { id: edgeKey(edge), source: nodeKey(edge.source), target: nodeKey(edge.target), caption, colour },
    classes: [kind, directed ? "directed" : "", edge.type ? "typed" : ""].join(" "),
  };
}

export function drawAnswer(cy: Core, { pattern, directed }: Search, answer: Answer) {
  const { nodes, edges } = subgraph(pattern, answer);
  const numbers = new Map(nodes.map((node, i) => [node.id, i]));
  const links = edges.map((edge): [number, number] => [numbers.get(edge.source) ?? 0, numbers.get(edge.target) ?? 0]);
  const points = arrange(nodes.length, links, edges.some((edge) => edge.type) ? 1.1 * edgeLength : 0.9 * edgeLength);
  cy.elements().remove();
  cy.add([
    ...nodes.map(({ id, part, variables }, i) =>
      part === undefined
        ? nodeElement(id, nameIn(answer, id), points[i], "connector")
        : nodeElement(id, nameIn(answer, id), points[i], "", variableData(variables.join(","), part)),
    ),
    ...edges.map((edge) =>
      edge.part === undefined
        ? edgeElement(edge, "#475569", "connector", directed)
        : edgeElement(edge, partColour(edge.part), "", directed),
    ),
  ]);
  frame(cy);
}

/** Returns the place with most room on the nearest ring around a node that has any. */
function roomAround(middle: Point, taken: Point[]): Point {
  for (let radius = edgeLength; ; radius += 55) {
    const ring = Array.from({ length: 48 }, (_, i) => {
      const at = {
        x: middle.x + 1.25 * radius * Math.cos((i * Math.PI) / 24),
        y: middle.y + 0.85 * radius * Math.sin((i * Math.PI) / 24),
      };
      // Captions are wider than they are high.
      return { at, room: Math.min(...taken.map((p) => distance({ x: p.x / 1.7, y: p.y }, { x: at.x / 1.7, y: at.y }))) };
    });
    const fitting = ring.filter(({ room }) => room > 48).sort((a, b) => a.room - b.room);
    if (fitting[0]) return fitting[0].at;
  }
}

export function drawNeighbours(cy: Core, { node, edges, neighbours }: Neighbourhood, directed: boolean) {
  const middle = cy.getElementById(nodeKey(node.id));
  const taken = [
    ...cy.nodes().map((n) => n.position()),
    ...cy
      .edges()
      .not(".neighbour")
      .map((e) => (e.isEdge() ? e.midpoint() : e.position())),
  ];
  for (const { id, properties } of neighbours.filter((n) => !cy.hasElementWithId(nodeKey(n.id)))) {
    taken.push(roomAround(middle.position(), taken));
    cy.add(nodeElement(id, properties.name ?? id, taken.at(-1), "neighbour"));
  }
  for (const edge of edges) {
    const reverse = { ...edge, source: edge.target, target: edge.source };
    const isDrawn = cy.hasElementWithId(edgeKey(edge)) || (!directed && cy.hasElementWithId(edgeKey(reverse)));
    if (!isDrawn) cy.add(edgeElement(edge, "#c3c9d6", "neighbour", directed));
  }
  cy.elements().removeClass("chosen");
  middle.addClass("chosen");
  frame(cy, 12);
}
