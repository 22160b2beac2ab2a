import { pointer, select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity } from "d3-zoom";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import * as api from "../api";
import { distance } from "../arrange";
import { count } from "../format";
import { useLoad } from "../hooks";
import { Enlarge, Failure, Placeholder, Tool } from "../shell/controls";
import { addNode } from "../state/drawing";
import { search } from "../state/search";
import type { Graph, Overview, Place } from "../types";
import { Pins } from "./Pins";
import { paint, projection, type View } from "./paint";

/** While the view moves, the last picture is only shifted and scaled. It is painted anew when the view rests. */
function Picture({ places, links, view }: { places: Place[]; links: [number, number][]; view: View }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [painted, setPainted] = useState(view);
  useEffect(() => {
    const timer = setTimeout(() => setPainted(view), 120);
    return () => clearTimeout(timer);
  }, [view]);
  useLayoutEffect(() => {
    if (canvas.current) paint(canvas.current, places, links, painted);
  }, [places, painted]);
  const scale = view.zoom.k / painted.zoom.k;
  const [x, y] = [view.zoom.x - scale * painted.zoom.x, view.zoom.y - scale * painted.zoom.y];
  return <canvas ref={canvas} style={{ transform: `translate(${x}px, ${y}px) scale(${scale})` }} />;
}

function Atlas({ places, links }: Overview) {
  const surface = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<View>({ width: 0, height: 0, zoom: zoomIdentity });
  const [pointed, setPointed] = useState<Place>();
  const zooming = useMemo(() => zoom<HTMLDivElement, unknown>().scaleExtent([0.7, 40]).clickDistance(3), []);
  const project = useMemo(() => projection(places, view), [places, view]);
  useEffect(() => {
    const element = surface.current;
    if (!element) return;
    const observer = new ResizeObserver(() =>
      setView((now) => ({ ...now, width: element.clientWidth, height: element.clientHeight })),
    );
    observer.observe(element);
    zooming.on("zoom", (event: D3ZoomEvent<HTMLDivElement, unknown>) => setView((now) => ({ ...now, zoom: event.transform })));
    select(element).call(zooming).on("dblclick.zoom", null);
    return () => observer.disconnect();
  }, []);
  const point = (event: MouseEvent) => {
    const [x, y] = pointer(event, surface.current);
    const near = event.buttons ? [] : places.filter((place) => distance(project(place), { x, y }) < 8);
    setPointed(near.sort((a, b) => distance(project(a), { x, y }) - distance(project(b), { x, y }))[0]);
  };
  const zoomBy = (factor: number) => () => surface.current && zooming.scaleBy(select(surface.current), factor);
  const tip = pointed && project(pointed);
  return (
    <>
      <div
        ref={surface}
        class="surface"
        role="img"
        aria-label="A map of the network"
        onPointerMove={point}
        onPointerLeave={() => setPointed(undefined)}
        onDblClick={() => pointed && addNode({ id: pointed.id })}
      >
        {view.width > 0 && <Picture places={places} links={links} view={view} />}
      </div>
      {search.value && search.value.answers.length > 0 && (
        <Pins key={search.value.started} search={search.value} project={project} />
      )}
      {!!search.value?.answers.length && <p class="caption">Pins: rank, then cost</p>}
      {tip && (
        <div class={tip.x > view.width / 2 ? "tip left" : "tip"} style={{ left: `${tip.x}px`, top: `${tip.y}px` }}>
          {pointed.name ?? pointed.id}
          <small>coreness {pointed.coreness} · double-click to pin</small>
        </div>
      )}
      <div class="zoom">
        <Tool icon="add" title="Zoom in" onClick={zoomBy(1.6)} />
        <Tool icon="minus" title="Zoom out" onClick={zoomBy(1 / 1.6)} />
        <Tool
          icon="frame"
          title="Show all"
          onClick={() => surface.current && zooming.transform(select(surface.current), zoomIdentity)}
        />
      </div>
    </>
  );
}

export function MapPanel({ graph }: { graph: Graph }) {
  const { value, error } = useLoad((signal) => api.overview(graph.name, signal), []);
  const places = value?.places;
  const extent = places && (places.length < graph.nodes ? `a core of ${count(places.length)} nodes` : "the whole network");
  return (
    <section class="panel map" aria-label="Map">
      <header>
        <h2>Map</h2>
        <span class="muted grow">{extent && `${extent}, sized by coreness`}</span>
        <Enlarge />
      </header>
      <div class="stage">
        {value?.places.length ? (
          <Atlas {...value} />
        ) : value || error ? (
          <Placeholder title="There is no map">
            <Failure message={error} />
          </Placeholder>
        ) : (
          <Placeholder title="Drawing the map…" isBusy>
            <p>This is done once for a graph. You can ask questions meanwhile.</p>
          </Placeholder>
        )}
      </div>
    </section>
  );
}
