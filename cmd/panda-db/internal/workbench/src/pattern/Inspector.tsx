import { Choice, Entry, Icon, Tool } from "../shell/controls";
import { chosen, drawing, edit, removeChosen } from "../state/drawing";
import type { Graph, Link, Pattern, PatternNode } from "../types";
import { requiredValue, withValue } from "./model";

function NodeFields({ node, onChange }: { node: PatternNode; onChange: (node: PatternNode) => void }) {
  const labels = node.Labels ?? [];
  const entry = (label: string, key: string) => (
    <Entry
      label={label}
      placeholder="any"
      value={requiredValue(node, key) ?? ""}
      onChange={(text) => onChange(withValue(node, key, text))}
    />
  );
  return (
    <>
      <code>{node.Var}</code>
      {labels.map((label) => (
        <button
          key={label}
          type="button"
          class="badge"
          title="Remove this label"
          onClick={() => onChange({ ...node, Labels: labels.filter((other) => other !== label) })}
        >
          {label} <Icon name="close" />
        </button>
      ))}
      {entry("Pin to id", "id")}
      {entry("Name", "name")}
    </>
  );
}

function LinkFields(props: { link: Link; pattern: Pattern; graph: Graph; onChange: (link: Link) => void }) {
  const { link, pattern, graph, onChange } = props;
  const [first, second] = [Math.min(link.From, link.To), Math.max(link.From, link.To)];
  const [a, b] = [pattern.Nodes[first]?.Var, pattern.Nodes[second]?.Var];
  // A choice of several types can only be typed, and stays on offer here.
  const present = JSON.stringify(link.Types ?? []);
  const lists = new Set(["[]", present, ...Object.keys(graph.edge_types).map((type) => JSON.stringify([type]))]);
  const direct = (way: string) =>
    onChange({ ...link, Directed: way !== "", ...(way === "back" ? { From: second, To: first } : { From: first, To: second }) });
  return (
    <>
      <code>
        {a} – {b}
      </code>
      {lists.size > 1 && (
        <Choice
          label="Type"
          value={present}
          among={[...lists].map((list) => [list, JSON.parse(list).join(" | ") || "any"])}
          onChange={(list) => onChange({ ...link, Types: JSON.parse(list) })}
        />
      )}
      {(graph.directed || link.Directed) && (
        <Choice
          label="Direction"
          value={!link.Directed ? "" : link.From === first ? "forth" : "back"}
          among={[
            ["", "either"],
            ["forth", `${a} to ${b}`],
            ["back", `${b} to ${a}`],
          ]}
          onChange={direct}
        />
      )}
    </>
  );
}

/** Edits the chosen node or link. */
export function Inspector({ graph }: { graph: Graph }) {
  const { pattern } = drawing.value;
  const node = pattern.Nodes.find((_, i) => i === chosen.value.node);
  const link = pattern.Links.find((_, i) => i === chosen.value.link);
  if (!node && !link) return null;
  const swap = <Item,>(all: Item[], old: Item, next: Item) => all.map((item) => (item === old ? next : item));
  return (
    <div class="inspector">
      {node && (
        <NodeFields
          key={node.Var}
          node={node}
          onChange={(next) => edit({ ...pattern, Nodes: swap(pattern.Nodes, node, next) })}
        />
      )}
      {link && (
        <LinkFields
          link={link}
          pattern={pattern}
          graph={graph}
          onChange={(next) => edit({ ...pattern, Links: swap(pattern.Links, link, next) })}
        />
      )}
      <Tool icon="remove" title="Delete (Del)" onClick={removeChosen} />
    </div>
  );
}
