import type { JSX } from "preact";
import { path } from "../../api/client";
import type { Look, PreviewRequest, Product } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { PREVIEW_PANEL } from "../../components/label-picture";
import { panelOptions } from "../../components/panel-names";
import { ProductPicker } from "../../components/product-picker";
import { SPECIAL_TEMPLATES } from "../../components/special-templates";
import { setQuery, useLocation } from "../../router/location";
import { useStore } from "../../shell/store";
import { DialogButton } from "../../ui/dialog";
import { type Option, Select } from "../../ui/fields";
import type { Size } from "./geometry";

const ORIENTATIONS: Option[] = [
  ["0", "Landscape"],
  ["90", "Portrait"],
];

const LOOKS: Option<Look | "">[] = [
  ["", "As it is"],
  ["regular", "Regular price"],
  ["offer", "On offer"],
  ["loose", "Sold loose"],
  ["card-price", "With a card price"],
  ["multi-buy", "With a multi-buy"],
  ["markdown", "Marked down"],
  ["anchor-price", "With an anchor price"],
  ["sold-out", "Sold out"],
];

export type PreviewTarget = Omit<PreviewRequest, "template"> & { size: Size };

/** Which label the designer shows. It is part of the address. */
export function usePreviewTarget(template: string): PreviewTarget {
  const { searchParams } = useLocation();
  const { panels } = useStore();
  const byId = (id: string | null) => panels.find((panel) => panel.id === id);
  const {
    id = PREVIEW_PANEL,
    width = 1,
    height = 1,
  } = byId(searchParams.get("panel")) ?? byId(PREVIEW_PANEL) ?? {};
  const portrait = searchParams.get("rotation") === "90";
  const look = SPECIAL_TEMPLATES.includes(template) ? template : searchParams.get("look");
  return {
    panel: id,
    rotation: portrait ? 90 : 0,
    size: portrait ? { width: height, height: width } : { width, height },
    sku: searchParams.get("sku") ?? undefined,
    look: (look as Look | null) ?? undefined,
  };
}

export function PreviewChoices({
  target: { panel, rotation, sku, look },
}: { target: PreviewTarget }): JSX.Element {
  const panels = panelOptions(useStore().panels);
  const product = useQuery<Product>(sku ? path`/products/${sku}` : null).data;
  return (
    <fieldset class="preview-choices" aria-label="What the preview shows">
      <Select compact label="Panel" options={panels} value={panel} onValue={(panel) => setQuery({ panel })} />
      <Select
        compact
        label="Orientation"
        options={ORIENTATIONS}
        value={String(rotation)}
        onValue={(rotation) => setQuery({ rotation })}
      />
      {!SPECIAL_TEMPLATES.includes(look ?? "") && (
        <Select
          compact
          label="Look"
          options={LOOKS}
          value={look ?? ""}
          onValue={(look) => setQuery({ look })}
        />
      )}
      <DialogButton
        icon="search"
        dialog={(close) => <ProductPicker onPick={({ sku }) => setQuery({ sku })} onClose={close} />}
      >
        <bdi>{product?.name ?? "Product"}</bdi>
      </DialogButton>
    </fieldset>
  );
}
