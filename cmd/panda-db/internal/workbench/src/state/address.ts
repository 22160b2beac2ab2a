// The URL's fragment holds the query, under the keys of a request.
import { effect } from "@preact/signals";
import type { Request } from "../types";
import { future, inStep, past, text, write } from "./drawing";
import { graph, graphName, graphs, notice } from "./graphs";
import { forgetSearch, type Options, options, run, usualOptions } from "./search";

/** Puts a request on the workbench, and runs it if it has a pattern. */
export async function open({ graph: name, pattern, ...given }: Request) {
  const isOtherGraph = name !== graphName.value;
  forgetSearch();
  graphName.value = name;
  options.value = { ...usualOptions, ...given };
  write(pattern);
  await inStep();
  if (isOtherGraph) [past.value, future.value] = [[], []];
  await run();
}

function readOptions(parameters: URLSearchParams): Partial<Options> {
  const entries = Object.entries(usualOptions).flatMap(([key, usual]): [string, unknown][] => {
    const given = parameters.get(key);
    if (given === null) return [];
    if (typeof usual === "number") return Number.isFinite(+given) ? [[key, +given]] : [];
    return [[key, typeof usual === "boolean" ? given === "true" : given]];
  });
  return Object.fromEntries(entries);
}

function openAddress() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  const first = graphs.value?.[0]?.name ?? "";
  const name = parameters.get("graph") ?? first;
  if (graphs.value?.some((g) => g.name === name)) {
    return open({ graph: name, pattern: parameters.get("pattern") ?? "", ...readOptions(parameters) });
  }
  if (name) notice.value = `This database has no graph named “${name}”.`;
  return open({ graph: first, pattern: "" });
}

/** Opens what the URL says, and from then on keeps the URL up to date. */
export function followAddress() {
  void openAddress();
  addEventListener("hashchange", openAddress);
  effect(() => {
    if (!graph.value) return;
    const parameters = new URLSearchParams({ graph: graphName.value, ...(text.value && { pattern: text.value }) });
    for (const [key, value] of Object.entries(options.value)) {
      if (value !== usualOptions[key as keyof Options]) parameters.set(key, `${value}`);
    }
    document.title = `${graphName.value} · panda-db`;
    // Browsers refuse a page that rewrites its URL at every key.
    const timer = setTimeout(() => history.replaceState(null, "", `#${parameters}`), 150);
    return () => clearTimeout(timer);
  });
}
