import { useEffect, useState } from "preact/hooks";
import * as api from "../api";
import { frame, useDiagram } from "../diagram";
import { amount } from "../format";
import { Enlarge, Icon, Tool } from "../shell/controls";
import { report } from "../state/graphs";
import type { Search } from "../state/search";
import type { Answer } from "../types";
import { Details, type Explored } from "./Details";
import { drawAnswer, drawNeighbours } from "./picture";

const edgesAtOnce = 10;

function save(name: string, content: Blob) {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function Proof({ answer }: { answer: Answer }) {
  return answer.proven ? (
    <span class="badge good" title="No answer outside those before it is better.">
      <Icon name="check" /> Proven
    </span>
  ) : (
    <span class="badge warning" title="A better answer may exist.">
      Not proven
    </span>
  );
}

export function AnswerView({ search, answer }: { search: Search; answer: Answer }) {
  const { container, cy } = useDiagram();
  const [explored, setExplored] = useState<Explored>();
  const [resets, setResets] = useState(0);
  useEffect(() => {
    if (!cy) return;
    const fetched = new Map<string, number>();
    let isCurrent = true;
    async function explore(id: string) {
      const offset = fetched.get(id) ?? 0;
      const around = await api.neighbours(search.request.graph, id, offset, edgesAtOnce);
      if (!isCurrent || !cy) return;
      const shown = offset + around.edges.length;
      fetched.set(id, shown);
      drawNeighbours(cy, around, search.directed);
      setExplored({ node: around.node, shown, more: () => explore(id).catch(report) });
    }
    drawAnswer(cy, search, answer);
    setExplored(undefined);
    cy.on("tap", "node", (event) => explore(event.target.data("node")).catch(report));
    const refit = () => frame(cy);
    cy.on("resize", refit);
    return () => {
      isCurrent = false;
      cy.off("tap").off("resize", refit);
    };
  }, [cy, answer, resets]);

  const formats: Record<string, () => Promise<Blob | string | undefined>> = {
    PNG: async () => cy?.png({ output: "blob-promise", full: true, bg: "#fff", scale: 2, maxWidth: 3000, maxHeight: 3000 }),
    JSON: async () => `${JSON.stringify({ request: search.request, answer }, null, 2)}\n`,
    GraphML: () => api.graphML(search.request.pattern, search.directed, answer),
  };
  const fileName = (format: string) => `${search.request.graph}-answer-${answer.rank}.${format.toLowerCase()}`;
  return (
    <section class="answer" aria-label="Answer">
      <header>
        <h2>Answer {answer.rank}</h2>
        <span class="muted" title={`${answer.cost}`}>
          cost {amount(answer.cost)}
        </span>
        <Proof answer={answer} />
        <span class="grow" />
        {explored && <Tool icon="undo" title="Show only the answer" onClick={() => setResets(resets + 1)} />}
        {Object.entries(formats).map(([format, make]) => (
          <button
            key={format}
            type="button"
            name={format}
            class="quiet"
            onClick={() => make().then((content = "") => save(fileName(format), new Blob([content])), report)}
          >
            <Icon name="download" /> {format}
          </button>
        ))}
        <Enlarge />
      </header>
      <div class="stage">
        <div ref={container} class="diagram" />
        {!explored && <p class="caption">Click a node to bring in its neighbours.</p>}
      </div>
      <Details pattern={search.pattern} answer={answer} explored={explored} />
    </section>
  );
}
