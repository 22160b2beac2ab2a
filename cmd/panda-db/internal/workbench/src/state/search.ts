// The options of a query, and the search that is running or was run last.
import { computed, signal } from "@preact/signals";
import * as api from "../api";
import { messageOf } from "../format";
import type { Answer, Pattern, Request, Result } from "../types";
import { drawing, inStep, mistake, partCount, text } from "./drawing";
import { graph, graphName } from "./graphs";

export const maxAnswers = 200;

export const usualOptions = {
  k: 10,
  algo: "auto",
  cost: "weight",
  rank: "lightest",
  timeout: "10s",
  fuzzy: false,
  allow_overlap: false,
  avoid: "",
  max_degree: 0,
  epsilon: 0.5,
  hops: 2,
};
export type Options = typeof usualOptions;
export const options = signal(usualOptions);

export const question = computed(() => (options.value.fuzzy ? "resemble" : partCount.value === 1 ? "rank" : "connect"));

/** What Run would ask: only the options that apply to this kind of question. */
export const request = computed((): Request => {
  const { k, timeout, algo, cost, rank, allow_overlap, avoid, max_degree, epsilon, hops } = options.value;
  const particular = {
    connect: { algo, cost, allow_overlap, avoid: avoid || undefined, max_degree },
    rank: { rank },
    resemble: { fuzzy: true, allow_overlap, epsilon, hops },
  }[question.value];
  const wanted = Math.min(maxAnswers, Math.max(1, drawing.value.pattern.Limit || k));
  return { graph: graphName.value, pattern: text.value, k: wanted, timeout, ...particular };
});

export interface Search {
  request: Request;
  pattern: Pattern;
  directed: boolean;
  started: number;
  answers: Answer[];
  /** Present while the search runs. */
  control?: AbortController;
  result?: Result;
  error?: string;
}

export const search = signal<Search>();
export const openRank = signal(1);
export const openAnswer = computed(() => search.value?.answers[openRank.value - 1]);

export const cancel = () => search.value?.control?.abort();

export function forgetSearch() {
  cancel();
  search.value = undefined;
}

export async function run() {
  await inStep();
  if (mistake.value || !text.value.trim() || !graph.value) return;
  cancel();
  const control = new AbortController();
  const { pattern } = drawing.value;
  const update = (change: (now: Search) => Partial<Search>) => {
    if (search.value?.control === control) search.value = { ...search.value, ...change(search.value) };
  };
  search.value = {
    request: request.value,
    pattern,
    directed: graph.value.directed,
    started: performance.now(),
    answers: [],
    control,
  };
  openRank.value = 1;
  try {
    const result = await api.stream(request.value, control.signal, (more) =>
      update((now) => ({ answers: [...now.answers, ...more] })),
    );
    update(() => ({ result, control: undefined }));
  } catch (error) {
    update((now) => {
      const result: Result = { status: "canceled", stats: { elapsed_ms: performance.now() - now.started } };
      return { control: undefined, ...(control.signal.aborted ? { result } : { error: messageOf(error) }) };
    });
  }
}
