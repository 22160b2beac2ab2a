import { useMemo } from "preact/hooks";
import { edgeKey, type Subgraph, subgraph } from "../answers/subgraph";
import * as api from "../api";
import { centre, distance } from "../arrange";
import { ink, partColour } from "../diagram";
import { amount } from "../format";
import { useLoad } from "../hooks";
import { report } from "../state/graphs";
import { openAnswer, openRank, type Search } from "../state/search";
import type { Point } from "../types";

/** Sets each pin near its anchor, on a spiral until it covers no earlier pin and none of the points. */
function spread<Pin extends { anchor: Point; width: number }>(pins: Pin[], points: Point[]): (Pin & Point)[] {
  const placed: (Pin & Point)[] = [];
  for (const pin of pins) {
    for (let turn = 0; ; turn++) {
      const [radius, angle] = [24 + 1.2 * turn, 0.9 * turn];
      const at = { x: pin.anchor.x + 1.5 * radius * Math.sin(angle), y: pin.anchor.y - radius * Math.cos(angle) };
      const covers = (other: Pin & Point) =>
        Math.abs(other.x - at.x) < (other.width + pin.width) / 2 && Math.abs(other.y - at.y) < 23;
      // A node's name stands below it.
      const hides = (point: Point) => Math.abs(point.x - at.x) < pin.width / 2 + 14 && Math.abs(point.y + 6 - at.y) < 26;
      if (turn < 120 && (placed.some(covers) || points.some(hides))) continue;
      placed.push({ ...pin, ...at });
      break;
    }
  }
  return placed;
}

function Trace({ shape, pixel }: { shape: Subgraph; pixel: (id: string) => Point | undefined }) {
  const colour = (part?: number) => (part === undefined ? ink : partColour(part));
  return (
    <g class="trace">
      {shape.edges.map((edge) => {
        const [a, b, dashes] = [pixel(edge.source), pixel(edge.target), edge.part === undefined ? "4 3" : undefined];
        return (
          a &&
          b && (
            <line key={edgeKey(edge)} x1={a.x} y1={a.y} x2={b.x} y2={b.y} stroke={colour(edge.part)} stroke-dasharray={dashes} />
          )
        );
      })}
      {shape.nodes.map(({ id, part }) => {
        const at = pixel(id);
        return at && <circle key={id} cx={at.x} cy={at.y} r={part === undefined ? 3.5 : 6} fill={colour(part)} />;
      })}
    </g>
  );
}

/** Shows a pin for each answer, and traces the open one. */
export function Pins({ search, project }: { search: Search; project: (place: Point) => Point }) {
  const { answers, pattern, request } = search;
  const open = openAnswer.value;
  const shape = useMemo(() => open && subgraph(pattern, open), [open]);
  const locate = async (signal: AbortSignal) => {
    const ids = new Set([
      ...(shape?.nodes.map((node) => node.id) ?? []),
      ...answers.flatMap((answer) => Object.values(answer.nodes)),
    ]);
    const reply = await api
      .locate(request.graph, [...ids], signal)
      .catch((error) => (signal.aborted ? undefined : report(error)));
    return new Map(reply?.map((place) => [place.id, place]));
  };
  const places = useLoad(locate, [answers.length, shape], 30).value;
  const pixel = (id: string) => {
    const place = places?.get(id);
    return place && project(place);
  };
  const pins = answers.flatMap(({ rank, cost, nodes }) => {
    const points = Object.values(nodes).flatMap((id) => pixel(id) ?? []);
    const middle = centre(points);
    const [anchor] = points.sort((a, b) => distance(a, middle) - distance(b, middle) || a.x - b.x);
    return anchor ? { rank, cost: amount(cost), anchor, width: 36 + 7 * amount(cost).length } : [];
  });
  // Pins keep clear of the best answers, and not of the open one, so that they stay put when one is clicked.
  const best = answers.slice(0, 10).flatMap((answer) => Object.values(answer.nodes).flatMap((id) => pixel(id) ?? []));
  const placed = spread(pins, best);
  return (
    <div class="overlay">
      <svg aria-hidden="true">
        {placed.map(({ rank, anchor, x, y }) => (
          <g key={rank} class="stem">
            <line x1={anchor.x} y1={anchor.y} x2={x} y2={y} />
            <circle cx={anchor.x} cy={anchor.y} r={2.5} />
          </g>
        ))}
        {shape && <Trace shape={shape} pixel={pixel} />}
      </svg>
      {placed.toReversed().map(({ rank, cost, x, y }) => (
        <button
          key={rank}
          type="button"
          class="pin"
          title={`Answer ${rank}, cost ${cost}`}
          aria-current={rank === openRank.value}
          style={{ left: `${x}px`, top: `${y}px` }}
          onClick={() => {
            openRank.value = rank;
          }}
        >
          <b>{rank}</b>
          {cost}
        </button>
      ))}
    </div>
  );
}
