import { computed, signal } from "@preact/signals";
import * as api from "../api";
import { messageOf } from "../format";
import type { Graph, Session } from "../types";

export const session = signal<Session>();
export const graphs = signal<Graph[]>();
export const graphName = signal("");
export const graph = computed(() => graphs.value?.find((g) => g.name === graphName.value));

/** A message that belongs to no panel. */
export const notice = signal("");

export function report(error: unknown) {
  notice.value = messageOf(error);
}

export async function loadGraphs() {
  session.value = await api.session();
  if (session.value.authorized) graphs.value = (await api.graphs()).graphs;
}
