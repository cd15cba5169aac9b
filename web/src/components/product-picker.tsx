import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { type List, withQuery } from "../api/client";
import type { Product } from "../api/schemas";
import { useQuery } from "../api/use-query";
import { type Closable, Dialog } from "../ui/dialog";
import { SearchBox } from "../ui/fields";
import { Empty, Loaded } from "../ui/states";
import { ProductPrice, ProductSubtitle } from "./product-summary";
import "./product-picker.css";

/** As many as fit the fixed height of the results. */
const MAX_RESULTS = 6;

interface Picking {
  onPick: (product: Product) => void;
}

export function ProductChoices({ products, onPick }: { products: Product[] } & Picking): JSX.Element {
  return (
    <ul class="product-choices">
      {products.map((product) => (
        <li key={product.sku}>
          <button type="button" onClick={() => onPick(product)}>
            <span>
              <bdi>{product.name}</bdi>
              <span class="note">
                <ProductSubtitle product={product} />
              </span>
            </span>
            <ProductPrice product={product} />
          </button>
        </li>
      ))}
    </ul>
  );
}

export function ProductPicker({ onPick, onClose }: Picking & Closable): JSX.Element {
  const [q, setQ] = useState("");
  const query = useQuery<List<Product>>(
    withQuery("/products", { q: q || null, limit: MAX_RESULTS }),
    "products",
  );

  function pick(product: Product): void {
    onPick(product);
    onClose();
  }

  return (
    <Dialog title="Choose a product" onClose={onClose}>
      <div class="row">
        <SearchBox label="Search by name, SKU or barcode" value={q} onValue={setQ} />
      </div>
      <div class="product-picker-results">
        <Loaded query={query}>
          {({ items }) =>
            items.length ? (
              <ProductChoices products={items} onPick={pick} />
            ) : (
              <Empty icon="search" title="No product matches" />
            )
          }
        </Loaded>
      </div>
    </Dialog>
  );
}
