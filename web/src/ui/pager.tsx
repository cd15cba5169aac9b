import type { JSX } from "preact";
import type { List } from "../api/client";
import type { Paging } from "../api/use-paged-list";
import { count, number } from "../format/words";
import { Button } from "./button";

interface PagerProps {
  list: List<unknown>;
  paging: Paging;
  noun: string;
}

export function Pager({ list, paging: { skipped, previous, next }, noun }: PagerProps): JSX.Element | null {
  if (list.total === 0) return null;
  const total = count(list.total, noun);
  if (!previous && !list.next) return <p class="note">{total}</p>;
  const shown = list.items.length;
  return (
    <nav class="row spread" aria-label="Pages">
      <span class="note">
        {skipped === null ? shown : `${number(skipped + 1)}–${number(skipped + shown)}`} of {total}
      </span>
      <div class="row">
        <Button icon="left" label="Previous page" disabled={!previous} onClick={previous} />
        <Button icon="right" label="Next page" disabled={!list.next} onClick={next} />
      </div>
    </nav>
  );
}
