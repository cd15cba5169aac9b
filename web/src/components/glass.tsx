import type { JSX } from "preact";
import { path, withQuery } from "../api/client";
import type { Tag } from "../api/schemas";
import { useStore } from "../shell/store";
import { Icon } from "../ui/icon";
import { LabelPicture, WantedPicture } from "./label-picture";
import "./glass.css";

/** The picture that the tag last confirmed. */
export function GlassPicture({ tag }: { tag: Tag }): JSX.Element {
  const { id, panel, rotation, shown_at, state, reason, revision } = tag;
  // The restored database may have a picture for such a tag, but the glass has changed since.
  if (reason === "ahead") return <p class="label-area glass-unknown">Glass not known</p>;
  if (!shown_at) return <p class="label-area glass-unknown">Nothing confirmed yet</p>;
  // The gateway ignores `revision`; it makes the browser ask again. Two pictures can have the same `shown_at`.
  const url = withQuery(path`/tags/${id}/shown.png`, { revision: [shown_at, state, revision].join() });
  return <LabelPicture url={url} alt={`Glass of tag ${id}`} panel={panel} rotation={rotation} />;
}

/** Null once the tag has confirmed the wanted picture. */
function captionOfWanted({ state, reason }: Tag): string | null {
  if (reason === null || reason === "storage" || reason === "product_missing") return null;
  if (reason === "ahead") return "If released";
  // A tag that is joining or in trouble may have nothing to change, or may never get it.
  return state === "pending" && reason !== "joining" ? "Coming" : "Should show";
}

/** The glass, and in its corner the wanted label or the time of the next change. */
export function GlassAndNext({ tag }: { tag: Tag }): JSX.Element {
  const { calendar } = useStore();
  const caption = captionOfWanted(tag);
  return (
    <div class="glass" data-with-wanted={caption !== null}>
      <GlassPicture tag={tag} />
      {caption && (
        <figure class="glass-wanted">
          <figcaption>{caption}:</figcaption>
          <WantedPicture tag={tag} />
        </figure>
      )}
      {!caption && tag.switch_at && (
        <span class="glass-switch">
          <Icon name="clock" />
          Changes {calendar.day(tag.switch_at)}, {calendar.time(tag.switch_at)}
        </span>
      )}
    </div>
  );
}
