import { effect } from "@preact/signals";
import { render } from "preact";
import { font } from "./diagram";
import { App } from "./shell/App";
import { followAddress } from "./state/address";
import { graphs, loadGraphs, report } from "./state/graphs";

// A canvas does not redraw its text when the font arrives.
await Promise.allSettled([document.fonts.load(`12px ${font}`), loadGraphs().catch(report)]);

let isFollowing = false;
effect(() => {
  if (!graphs.value || isFollowing) return;
  isFollowing = true;
  queueMicrotask(followAddress);
});
// The command line may have changed the database while the user was away.
addEventListener("focus", () => loadGraphs().catch(report));
render(<App />, document.body);
