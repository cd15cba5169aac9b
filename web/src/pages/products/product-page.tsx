import type { JSX } from "preact";
import { path, write } from "../../api/client";
import type { Product } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { NotFound } from "../../components/not-found";
import { ProductSubtitle } from "../../components/product-summary";
import { navigate } from "../../router/location";
import { useRole } from "../../shell/store";
import { ConfirmButton, DialogButton } from "../../ui/dialog";
import { Card, Facts, Page } from "../../ui/page";
import { Loaded } from "../../ui/states";
import { toast } from "../../ui/toast";
import { HistoryCard } from "./history-card";
import { LabelsCard } from "./labels-card";
import { PriceCard } from "./price-card";
import { ProductDialog } from "./product-dialog";

function Actions({ product }: { product: Product }): JSX.Element {
  async function remove(): Promise<void> {
    await write("DELETE", path`/products/${product.sku}`);
    navigate("/products", { replace: true });
    toast("Product deleted");
  }
  return (
    <>
      <DialogButton icon="edit" dialog={(close) => <ProductDialog product={product} onClose={close} />}>
        Edit
      </DialogButton>
      <ConfirmButton
        icon="trash"
        label="Delete product"
        question={`Delete ${product.name}?`}
        consequence="Its tags are unlinked and stop showing its price."
        action="Delete"
        onConfirm={remove}
      />
    </>
  );
}

function DetailsCard({ product }: { product: Product }): JSX.Element {
  const facts: [string, string | null][] = [
    ["SKU", product.sku],
    ["Brand", product.brand],
    ["Category", product.category],
    ["Pack size", product.quantity],
    ["Stock", product.sold_out ? "Sold out" : null],
    [product.gtins.length > 1 ? "Barcodes" : "Barcode", product.gtins.join(", ")],
    ...Object.entries(product.fields),
  ];
  return (
    <Card title="Details">
      <Facts facts={facts} />
    </Card>
  );
}

export function ProductPage({ sku }: { sku: string }): JSX.Element {
  const query = useQuery<Product>(path`/products/${sku}`, "products", "tags");
  const mayPrice = useRole("pricer");
  return (
    <Loaded query={query} missing={<NotFound what="product" />}>
      {(product) => (
        <Page
          title={product.name || product.sku}
          subtitle={<ProductSubtitle product={product} />}
          back={{ href: "/products", label: "Products" }}
          actions={mayPrice && <Actions product={product} />}
        >
          <div class="main-and-side">
            <div class="stack">
              <PriceCard product={product} />
              <HistoryCard sku={sku} />
            </div>
            <div class="stack">
              <LabelsCard product={product} />
              <DetailsCard product={product} />
            </div>
          </div>
        </Page>
      )}
    </Loaded>
  );
}
