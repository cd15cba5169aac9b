import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { path, API_ROOT, withQuery } from "../api/client";
import type { Rotation, Tag } from "../api/schemas";
import { useStore } from "../shell/store";
import "./label-picture.css";

interface LabelPictureProps {
  url: string;
  alt: string;
  panel: string;
  /** How the tag hangs. The picture comes in landscape, and is turned to be read. */
  rotation?: Rotation;
}

/** A label inside a drawing of its tag, as large as fits an area of 5 by 3. */
export function LabelPicture({ url, alt, panel, rotation = 0 }: LabelPictureProps): JSX.Element {
  const { width = 1, height = 1 } = useStore().panels.find(({ id }) => id === panel) ?? {};
  const [failedUrl, setFailedUrl] = useState<string | null>(null);
  return (
    <div class="label-area" data-turned={rotation % 180 !== 0}>
      <div class="tag-housing" style={{ "--aspect": width / height, rotate: `${-rotation}deg` }}>
        {failedUrl === url ? (
          <span>No picture</span>
        ) : (
          <img src={API_ROOT + url} alt={alt} loading="lazy" onError={() => setFailedUrl(url)} />
        )}
      </div>
    </div>
  );
}

export function WantedPicture({ tag }: { tag: Tag }): JSX.Element {
  const url = withQuery(path`/tags/${tag.id}/label.png`, { revision: tag.revision });
  return <LabelPicture url={url} alt={`Label of tag ${tag.id}`} panel={tag.panel} rotation={tag.rotation} />;
}

/** The commonest size of shelf label, for previews that have no tag. */
export const PREVIEW_PANEL = "bwr-2in9";
