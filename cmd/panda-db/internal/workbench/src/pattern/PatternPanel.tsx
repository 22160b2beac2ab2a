import { useEffect } from "preact/hooks";
import * as api from "../api";
import { counted } from "../format";
import { useLoad } from "../hooks";
import { Failure, Tool } from "../shell/controls";
import { open } from "../state/address";
import * as state from "../state/drawing";
import { question, run } from "../state/search";
import type { Graph } from "../types";
import { Editor } from "./Editor";
import { Inspector } from "./Inspector";
import { RunBar } from "./RunBar";

function onKey(event: KeyboardEvent) {
  const [key, isCommand] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
  const target = event.target instanceof HTMLElement ? event.target : document.body;
  if (target.closest("dialog")) return;
  if (isCommand && key === "enter") {
    // A field reports its value when it is left.
    if (target instanceof HTMLInputElement) target.blur();
    void run();
  } else if (target.matches("input, textarea, select")) return;
  else if (isCommand && (key === "y" || (key === "z" && event.shiftKey))) state.redo();
  else if (isCommand && key === "z") state.undo();
  else if (key === "delete" || key === "backspace") state.removeChosen();
  else return;
  event.preventDefault();
}

function Examples({ graph }: { graph: Graph }) {
  const { value, error } = useLoad((signal) => api.suggestions(graph.name, signal), [graph.version]);
  return (
    <div class="examples" hidden={state.text.value !== "" || state.drawing.value.pattern.Nodes.length > 0}>
      <p class="muted">Drag labels here to draw what you know{value?.length ? ", or start from an example:" : "."}</p>
      {value?.map(({ title, request }) => (
        <button key={title} type="button" title={request.pattern} onClick={() => open(request)}>
          <strong>{title}</strong>
          <code>{request.pattern}</code>
        </button>
      ))}
      <Failure message={error} />
    </div>
  );
}

function purpose(): string {
  const parts = state.partCount.value;
  if (parts === 0) return "";
  const aims = { connect: "where they lie closest together", rank: "its matches, by weight", resemble: "near matches" };
  return `${counted(parts, "part")} · finds ${aims[question.value]}`;
}

export function PatternPanel({ graph }: { graph: Graph }) {
  useEffect(() => {
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  }, []);
  const { Nodes, Links } = state.drawing.value.pattern;
  return (
    <section class="panel pattern" aria-label="Pattern">
      <header>
        <h2>Pattern</h2>
        <span class="muted grow">{purpose()}</span>
        <Tool icon="add" title="Add a node of any label (or double-click)" onClick={() => state.addNode()} />
        <Tool icon="undo" title="Undo (Ctrl+Z)" disabled={state.past.value.length === 0} onClick={state.undo} />
        <Tool icon="redo" title="Redo (Ctrl+Shift+Z)" disabled={state.future.value.length === 0} onClick={state.redo} />
        <Tool icon="tidy" title="Tidy the drawing" disabled={Nodes.length === 0} onClick={state.tidy} />
        <Tool icon="close" title="Clear, and show the examples" disabled={!state.text.value} onClick={state.clear} />
      </header>
      <div class={state.mistake.value ? "stage dotted stale" : "stage dotted"}>
        <Editor />
        {Nodes.length > 0 && Links.length === 0 && <p class="caption">Drag from a node’s + to join it to another.</p>}
        <Examples graph={graph} />
        <Inspector graph={graph} />
        <Failure message={state.mistake.value} />
      </div>
      <textarea
        name="pattern"
        aria-label="The pattern as text"
        aria-invalid={!!state.mistake.value}
        placeholder="Or type a pattern: (a:Label)--(b), (c {id: 'x'})"
        rows={1}
        spellcheck={false}
        value={state.text.value}
        onInput={(event) => state.write(event.currentTarget.value, true)}
      />
      <RunBar />
    </section>
  );
}
