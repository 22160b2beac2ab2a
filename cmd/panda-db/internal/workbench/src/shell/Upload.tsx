import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import * as api from "../api";
import { count, counted, messageOf, sentence } from "../format";
import { open } from "../state/address";
import { loadGraphs, session } from "../state/graphs";
import type { IngestSummary, Progress } from "../types";
import { Check, Choice, Entry, Failure, Icon, Tool } from "./controls";

const directions: [string, string][] = [
  ["", "As the file says"],
  ["false", "Undirected"],
  ["true", "Directed"],
];

/** Makes "roads" of "roads-edges.csv.gz". */
function nameAfter(file?: File): string {
  const stem = (file?.name ?? "").replace(/\..*/, "").replace(/[-_]?(nodes|edges)$/i, "");
  return stem.replace(/[^\w-]+/g, "-").replace(/^[-_]+/, "") || "network";
}

function Summary({ summary }: { summary: IngestSummary }) {
  return (
    <div class="summary">
      <p>
        <strong>{summary.graph}</strong> has {counted(summary.nodes, "node")} and {counted(summary.edges, "edge")}.
        {summary.merged_edges > 0 && ` Merged: ${counted(summary.merged_edges, "repeated edge")}.`}
        {summary.bad_rows > 0 && ` Skipped: ${counted(summary.bad_rows, "bad row")}.`}
      </p>
      {summary.files.map((file) => (
        <p key={file.name} class="muted">
          {[`${file.name}: ${file.format}`, ...(file.notes ?? []).map(sentence)].join(". ")}
        </p>
      ))}
    </div>
  );
}

export function Upload({ onClose }: { onClose: () => void }) {
  const dialog = useRef<HTMLDialogElement>(null);
  const control = useMemo(() => new AbortController(), []);
  const [form, setForm] = useState({ files: [] as File[], name: "", directed: "", skip: false });
  const [state, setState] = useState<{ progress?: Progress; summary?: IngestSummary; error?: string }>({});
  const { progress, summary } = state;
  const set = (change: Partial<typeof form>) => setForm((now) => ({ ...now, ...change }));
  useEffect(() => {
    dialog.current?.showModal();
    return () => control.abort();
  }, []);

  async function send() {
    const most = session.value?.max_upload ?? 0;
    if (form.files.reduce((sum, file) => sum + file.size, 0) > most) {
      return setState({ error: `This server takes uploads of up to ${count(most)} bytes. panda-db ingest has no such limit.` });
    }
    const options = new URLSearchParams({ graph: form.name || nameAfter(form.files[0]), skip_bad_rows: `${form.skip}` });
    if (form.directed) options.set("directed", form.directed);
    setState({ progress: { stage: "sending", done: 0, total: 0 } });
    try {
      const made = await api.upload(form.files, options, control.signal, (progress) => setState({ progress }));
      await loadGraphs();
      await open({ graph: made.graph, pattern: "" });
      setState({ summary: made });
    } catch (error) {
      setState({ error: messageOf(error) });
    }
  }

  return (
    <dialog ref={dialog} onClose={onClose} aria-label="Upload a graph">
      <header>
        <h2 class="grow">Upload a graph</h2>
        <Tool icon="close" title="Close" onClick={onClose} />
      </header>
      {summary ? (
        <Summary summary={summary} />
      ) : (
        <fieldset disabled={!!progress}>
          <label class="drop">
            <input type="file" multiple onChange={(event) => set({ files: [...(event.currentTarget.files ?? [])] })} />
            <Icon name="upload" />
            <strong>{form.files.map((file) => file.name).join(", ") || "Drop files here, or click to choose"}</strong>
            <span class="muted">
              Node and edge tables, edge lists, GraphML, GML, GEXF, Pajek, JSON and more; compressed or not
            </span>
          </label>
          <Entry label="Name" value={form.name} placeholder={nameAfter(form.files[0])} onChange={(name) => set({ name })} />
          <Choice label="Edges" value={form.directed} among={directions} onChange={(directed) => set({ directed })} />
          <Check label="Skip bad rows" value={form.skip} onChange={(skip) => set({ skip })} />
        </fieldset>
      )}
      <Failure message={state.error} />
      <footer>
        {progress && (
          <div class="field grow" role="status">
            <span>{sentence(progress.stage)}…</span>
            {progress.total > 0 ? <progress key="known" value={progress.done} max={progress.total} /> : <progress />}
          </div>
        )}
        <button type="button" name="close" class={summary && "primary"} onClick={onClose}>
          {summary ? "Done" : "Cancel"}
        </button>
        {!summary && (
          <button type="button" name="send" class="primary" disabled={form.files.length === 0 || !!progress} onClick={send}>
            Upload
          </button>
        )}
      </footer>
    </dialog>
  );
}
