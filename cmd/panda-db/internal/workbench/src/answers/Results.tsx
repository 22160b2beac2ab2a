import { useEffect, useRef, useState } from "preact/hooks";
import { partColour } from "../diagram";
import { amount, clipped, counted, duration, sentence } from "../format";
import { Failure, Icon, Placeholder, Tabs } from "../shell/controls";
import { openAnswer, openRank, request, type Search, search } from "../state/search";
import type { Answer } from "../types";
import { AnswerView } from "./AnswerView";
import { Comparison } from "./Comparison";
import { bindings, nameIn } from "./subgraph";

const endings = { complete: "", timeout: "Time ran out", memory: "Memory ran out", canceled: "Cancelled" };

function Status({ search: { answers, result, control, request: asked } }: { search: Search }) {
  const isOutdated = JSON.stringify(asked) !== JSON.stringify(request.value);
  const bound = answers.some((answer) => !answer.proven) ? result?.lower_bound : undefined;
  return (
    <footer class="muted" aria-live="polite">
      {control && <span class="spinner" />}
      {counted(answers.length, "answer")} {result ? `in ${duration(result.stats.elapsed_ms)}` : "so far"}
      {bound !== undefined && `; none can cost less than ${amount(bound)}`}
      {result && result.status !== "complete" && <span class="badge warning">{endings[result.status]}</span>}
      {isOutdated && (
        <span class="badge" title="The pattern or the options have changed since. Run again.">
          Outdated
        </span>
      )}
    </footer>
  );
}

function Row({ search, answer, onOpen }: { search: Search; answer: Answer; onOpen: () => void }) {
  const row = useRef<HTMLLIElement>(null);
  const isOpen = answer.rank === openRank.value;
  useEffect(() => {
    if (isOpen && answer.rank > 1) row.current?.scrollIntoView({ block: "nearest" });
  }, [isOpen]);
  return (
    <li ref={row}>
      <button type="button" aria-current={isOpen} onClick={onOpen}>
        <span class="rank">{answer.rank}</span>
        <span class="grow names">
          {bindings(search.pattern, answer).map(({ variable, part, id }) => (
            <span key={variable} title={nameIn(answer, id)} style={{ color: partColour(part) }}>
              {clipped(nameIn(answer, id), 20)}
            </span>
          ))}
        </span>
        <strong class="number">{amount(answer.cost)}</strong>
        <span class={answer.proven ? "proof good" : "proof warning"} title={answer.proven ? "Proven" : "Not proven"}>
          {answer.proven ? <Icon name="check" /> : "?"}
        </span>
      </button>
    </li>
  );
}

function NoAnswer({ search: { control, error, result } }: { search: Search }) {
  if (control) return <Placeholder title="Searching…" isBusy />;
  return (
    <Placeholder title={error ? "The query failed" : result?.status === "canceled" ? "Cancelled" : "No answer"}>
      {result?.reason && <p>{sentence(result.reason)}.</p>}
      <Failure message={error} />
    </Placeholder>
  );
}

function Found({ search }: { search: Search }) {
  const [tab, setTab] = useState<"Answers" | "Compare methods">("Answers");
  const answer = openAnswer.value;
  const open = (rank: number) => {
    openRank.value = rank;
    setTab("Answers");
  };
  useEffect(() => setTab("Answers"), [answer]);
  const canCompare = search.request.algo !== undefined && !search.control;
  return (
    <>
      <section class="ranking" aria-label="Answers">
        <header>
          <Tabs among={canCompare ? ["Answers", "Compare methods"] : ["Answers"]} value={tab} onChange={setTab} />
        </header>
        <ol class="scroll">
          {search.answers.map((a) => (
            <Row key={a.rank} search={search} answer={a} onOpen={() => open(a.rank)} />
          ))}
        </ol>
        {answer && <Failure message={search.error} />}
        {!search.error && <Status search={search} />}
      </section>
      {tab === "Compare methods" ? (
        <Comparison request={search.request} />
      ) : answer ? (
        <AnswerView search={search} answer={answer} />
      ) : (
        <NoAnswer search={search} />
      )}
    </>
  );
}

export function Results() {
  return (
    <div class="panel results">
      {search.value ? (
        <Found key={search.value.started} search={search.value} />
      ) : (
        <Placeholder title="Answers appear here">
          <p>
            Draw the fragments that you know, and leave them apart. Run finds where they occur closest together, and what joins
            them.
          </p>
        </Placeholder>
      )}
    </div>
  );
}
