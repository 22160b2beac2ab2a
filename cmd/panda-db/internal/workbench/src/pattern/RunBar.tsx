import { useEffect, useRef } from "preact/hooks";
import { Amount, Check, Choice, Entry, Icon } from "../shell/controls";
import { drawing, edit, mistake, text } from "../state/drawing";
import { cancel, maxAnswers, type Options, options, question, run, search } from "../state/search";

export const methods: [string, string][] = [
  ["auto", "Auto"],
  ["sen", "SEN (exact)"],
  ["po", "PO"],
  ["simpo", "SIMPO"],
];
const costs: [string, string][] = [
  ["weight", "Weight"],
  ["hops", "Hops"],
  ["inverse", "1 / weight"],
  ["neglog", "−ln weight"],
];
const orders: [string, string][] = [
  ["lightest", "Lightest first"],
  ["heaviest", "Heaviest first"],
];

function bound<Key extends keyof Options>(key: Key) {
  const onChange = (value: Options[Key]) => {
    options.value = { ...options.value, [key]: value };
  };
  return { value: options.value[key], onChange };
}

function MoreOptions() {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const close = (event: MouseEvent) => {
      if (menu.current && !event.composedPath().includes(menu.current)) menu.current.open = false;
    };
    addEventListener("click", close);
    return () => removeEventListener("click", close);
  }, []);
  return (
    <details ref={menu} class="more">
      <summary title="More options" aria-label="More options">
        <Icon name="options" />
      </summary>
      <div>
        <Entry label="Time limit" {...bound("timeout")} />
        {question.value === "connect" && (
          <>
            <Entry label="Routes avoid the label" placeholder="none" {...bound("avoid")} />
            <Amount label="Most edges of a node on a route (0: any)" range={[0, 1e9]} {...bound("max_degree")} />
          </>
        )}
        {question.value === "resemble" && (
          <>
            <Amount label="Most that a name may differ" range={[0, 1]} step={0.05} {...bound("epsilon")} />
            <Amount label="Most hops for an edge" range={[1, 6]} {...bound("hops")} />
          </>
        )}
        {question.value !== "rank" && <Check label="Matches may share nodes" {...bound("allow_overlap")} />}
      </div>
    </details>
  );
}

export function RunBar() {
  const { pattern } = drawing.value;
  const k = pattern.Limit ? { value: pattern.Limit, onChange: (Limit: number) => edit({ ...pattern, Limit }) } : bound("k");
  return (
    <footer class="run">
      <Amount label="Top" range={[1, maxAnswers]} {...k} />
      {question.value === "connect" && (
        <>
          <Choice label="Method" among={methods} {...bound("algo")} />
          <Choice label="Cost" among={costs} {...bound("cost")} />
        </>
      )}
      {question.value === "rank" && <Choice label="Order" among={orders} {...bound("rank")} />}
      <span class="grow" />
      <Check label="Fuzzy" {...bound("fuzzy")} />
      <MoreOptions />
      {search.value?.control ? (
        <button type="button" name="cancel" onClick={cancel}>
          <Icon name="stop" /> Cancel
        </button>
      ) : (
        <button
          type="button"
          name="run"
          class="primary"
          title="Ctrl+Enter"
          disabled={!text.value.trim() || !!mistake.value}
          onClick={run}
        >
          <Icon name="run" /> Run
        </button>
      )}
    </footer>
  );
}
