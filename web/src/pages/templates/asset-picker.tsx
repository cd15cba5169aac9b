import type { JSX } from "preact";
import { path, API_ROOT, type List, MAX_PAGE_SIZE, write } from "../../api/client";
import type { Asset } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { type Closable, Dialog } from "../../ui/dialog";
import { FileButton } from "../../ui/file-picker";
import { Empty, Loaded } from "../../ui/states";

/** Leaves room for a suffix within the gateway's limit on names. */
const LONGEST_STEM = 40;

/** An unused name, made from the file's. Reusing a name would replace that picture in other templates. */
function freeName(fileName: string, assets: Asset[]): string {
  const words = fileName
    .replace(/\.\w+$/, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g) ?? ["picture"];
  const stem = words.join("-").slice(0, LONGEST_STEM);
  let name = stem;
  for (let copy = 2; assets.some((asset) => asset.name === name); copy++) name = `${stem}-${copy}`;
  return name;
}

export function AssetPicker({ onPick, onClose }: { onPick: (name: string) => void } & Closable): JSX.Element {
  const query = useQuery<List<Asset>>(`/assets?limit=${MAX_PAGE_SIZE}`, "assets");

  function pick(name: string): void {
    onPick(name);
    onClose();
  }

  async function upload(file: File, assets: Asset[]): Promise<void> {
    const name = freeName(file.name, assets);
    await write("PUT", path`/assets/${name}`, file);
    pick(name);
  }

  return (
    <Dialog title="Choose a picture" onClose={onClose}>
      <Loaded query={query}>
        {({ items }) => (
          <>
            {items.length === 0 && (
              <Empty icon="camera" title="No pictures yet">
                Upload a logo or a mark, as PNG or JPEG.
              </Empty>
            )}
            <ul class="asset-list">
              {items.map(({ name }) => (
                <li key={name}>
                  <button type="button" onClick={() => pick(name)}>
                    <img src={API_ROOT + path`/assets/${name}`} alt="" loading="lazy" />
                    {name}
                  </button>
                </li>
              ))}
            </ul>
            <FileButton kind="primary" accept="image/png,image/jpeg" onFile={(file) => upload(file, items)}>
              Upload a picture
            </FileButton>
          </>
        )}
      </Loaded>
    </Dialog>
  );
}
