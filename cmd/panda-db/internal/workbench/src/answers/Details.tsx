import { partColour } from "../diagram";
import { amount, count, counted, own } from "../format";
import { parts } from "../pattern/model";
import { Icon } from "../shell/controls";
import { addNode } from "../state/drawing";
import type { Answer, GraphNode, Path, Pattern } from "../types";
import { bindings, edgeKey, nameIn } from "./subgraph";

/** The node that was clicked last, and how many of its edges are drawn. */
export interface Explored {
  node: GraphNode;
  shown: number;
  more: () => void;
}

function NodeCard({ node, shown, more }: Explored) {
  const facts = [
    ["id", node.id],
    ["labels", node.labels.join(", ")],
    ...Object.entries(node.properties).filter(([key]) => key !== "name"),
  ];
  return (
    <div class="card">
      <strong>{node.properties.name ?? node.id}</strong>
      <dl>
        {facts.map(([key, value]) => value && [<dt key={`${key}:`}>{key}</dt>, <dd key={key}>{value}</dd>])}
        <dt>edges</dt>
        <dd>{shown < node.degree ? `${count(shown)} of ${count(node.degree)} shown` : count(shown)}</dd>
      </dl>
      <div class="row">
        <button type="button" onClick={() => addNode({ id: node.id })}>
          <Icon name="pin" /> Pin in pattern
        </button>
        {shown < node.degree && (
          <button type="button" onClick={more}>
            More
          </button>
        )}
      </div>
    </div>
  );
}

function describePath(answer: Answer, { nodes }: Path): string {
  if (!nodes?.length) return "too far apart";
  const between = nodes.slice(1, -1).map((id) => nameIn(answer, id));
  return between.length > 0 ? `through ${between.join(", ")}` : nodes.length > 1 ? "joined directly" : "the same node";
}

export function Details({ pattern, answer, explored }: { pattern: Pattern; answer: Answer; explored?: Explored }) {
  const bound = bindings(pattern, answer);
  const { connectors = [], paths = [] } = answer;
  return (
    <div class="details scroll" key={explored?.node.id}>
      {explored && <NodeCard {...explored} />}
      {parts(pattern).map((members, part, all) => (
        <div key={part}>
          <h3>{all.length > 1 ? `Part ${part + 1}` : "Match"}</h3>
          {members
            .flatMap((i) => bound[i] ?? [])
            .map(({ variable, id }) => {
              const [name, difference] = [nameIn(answer, id), own(answer.differences, variable)];
              return (
                <p key={variable} title={`${name} (id ${id})`}>
                  <code style={{ background: partColour(part) }}>{variable}</code>
                  <span class="grow">{name}</span>
                  <small>{difference ? `name ${Math.round(100 * difference)}% off` : name !== id && id}</small>
                </p>
              );
            })}
        </div>
      ))}
      {connectors.length > 0 && <h3>Joined by {counted(connectors.length, "edge")}</h3>}
      {connectors.map((edge) => {
        const ends = `${nameIn(answer, edge.source)} – ${nameIn(answer, edge.target)}`;
        return (
          <p key={edgeKey(edge)} title={`${ends}: ${edge.type ?? "weight"} ${edge.weight}`}>
            <span class="grow">{ends}</span>
            <small class="number">{amount(edge.weight)}</small>
          </p>
        );
      })}
      {paths.length > 0 && <h3>The pattern’s edges</h3>}
      {paths.map((path, i) => (
        <p key={i} title={describePath(answer, path)}>
          <small>
            {path.from} – {path.to}
          </small>
          <span class="grow">{describePath(answer, path)}</span>
        </p>
      ))}
    </div>
  );
}
