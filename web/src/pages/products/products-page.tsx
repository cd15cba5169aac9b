import type { JSX } from "preact";
import { API_ROOT } from "../../api/client";
import type { Product } from "../../api/schemas";
import { usePagedList } from "../../api/use-paged-list";
import { ProductLink } from "../../components/links";
import { LabelsBadge, ProductSubtitle } from "../../components/product-summary";
import { setQuery, useLocation } from "../../router/location";
import { useRole, useStore } from "../../shell/store";
import { Button, LinkButton } from "../../ui/button";
import { DialogButton } from "../../ui/dialog";
import { type Option, SearchBox, Segments } from "../../ui/fields";
import { Card, Page } from "../../ui/page";
import { Pager } from "../../ui/pager";
import { Empty, Loaded } from "../../ui/states";
import { Table, WithNote } from "../../ui/table";
import { OfferDialog } from "./offer-dialog";
import { amountOf, plannedPrices } from "./planned-prices";
import { PriceEditor } from "./price-editor";
import { ProductDialog } from "./product-dialog";
import "./products-page.css";

const PAGE_SIZE = 50;

const OFFER_FILTERS: Option[] = [
  ["", "All"],
  ["running", "On offer"],
  ["scheduled", "Scheduled"],
];

function OfferNote({ product }: { product: Product }): JSX.Element | null {
  const { calendar, money } = useStore();
  const next = plannedPrices(product).find(amountOf);
  const amount = next && amountOf(next);
  if (!amount) return null;
  // An offer ends just before `ends_at`, so one that ends at midnight is shown with its last day.
  const lastDay = next.ends_at && calendar.day(Date.parse(next.ends_at) - 1);
  const [kind, endless] = next.markdown ? ["Markdown", "Marked down"] : ["Offer", "On offer"];
  const running = lastDay ? `${kind} until ${lastDay}` : endless;
  return (
    <span class="note nowrap">
      {next.starts_at ? `${money.show(amount)} from ${calendar.day(next.starts_at)}` : running}
    </span>
  );
}

function ProductTable({ products }: { products: Product[] }): JSX.Element {
  const mayPrice = useRole("pricer");
  return (
    <Table
      label="Products"
      class="product-table"
      rows={products}
      rowKey={(product) => product.sku}
      columns={[
        {
          title: "Product",
          cell: (product) => (
            <WithNote note={<ProductSubtitle product={product} />}>
              <ProductLink sku={product.sku} name={product.name} />
            </WithNote>
          ),
        },
        {
          title: "Barcode",
          style: ["minor"],
          cell: ({ gtins }) => <span class="note nowrap">{gtins[0]}</span>,
        },
        { title: "Offer", style: ["minor"], cell: (product) => <OfferNote product={product} /> },
        { title: "Price", style: ["end", "narrow"], cell: (product) => <PriceEditor product={product} /> },
        { title: "Label", style: ["narrow"], cell: (product) => <LabelsBadge labels={product.labels} /> },
        mayPrice && {
          title: "Actions",
          style: ["narrow", "minor", "untitled"],
          cell: (product) => (
            <DialogButton
              kind="bare"
              icon="percent"
              label={`Schedule an offer for ${product.name}`}
              dialog={(close) => <OfferDialog product={product} onClose={close} />}
            />
          ),
        },
      ]}
    />
  );
}

function NoProducts({ filtered }: { filtered: boolean }): JSX.Element {
  if (filtered) {
    const clear = <Button onClick={() => setQuery({ q: null, offer: null })}>Show all products</Button>;
    return (
      <Empty icon="search" title="No product matches" action={clear}>
        Try a part of the name, the SKU or the barcode.
      </Empty>
    );
  }
  const importFile = (
    <LinkButton kind="primary" icon="upload" href="/import">
      Import a file
    </LinkButton>
  );
  return (
    <Empty icon="product" title="No products yet" action={importFile}>
      Import the price list from your till, or add products one by one.
    </Empty>
  );
}

export function ProductsPage(): JSX.Element {
  const { searchParams } = useLocation();
  const [q, offer] = [searchParams.get("q"), searchParams.get("offer")];
  const [query, paging] = usePagedList<Product>("/products", { q, offer }, PAGE_SIZE, "products", "tags");
  const filtered = Boolean(q || offer);

  const actions = (
    <>
      <LinkButton icon="download" href={`${API_ROOT}/exports/products.csv`} download="products.csv">
        Export
      </LinkButton>
      {useRole("pricer") && (
        <DialogButton kind="primary" icon="plus" dialog={(close) => <ProductDialog onClose={close} />}>
          Add product
        </DialogButton>
      )}
    </>
  );

  return (
    <Page title="Products" actions={actions}>
      <div class="row product-filters">
        <SearchBox label="Search by name, SKU or barcode" value={q ?? ""} onValue={(q) => setQuery({ q })} />
        <Segments
          label="Show"
          options={OFFER_FILTERS}
          value={offer ?? ""}
          onValue={(offer) => setQuery({ offer })}
        />
      </div>
      <Loaded query={query}>
        {(list) => (
          <>
            <Card>
              {list.items.length ? (
                <ProductTable products={list.items} />
              ) : (
                <NoProducts filtered={filtered} />
              )}
            </Card>
            <Pager list={list} paging={paging} noun="product" />
          </>
        )}
      </Loaded>
    </Page>
  );
}
