import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { path, ApiError, write } from "../../api/client";
import type { Product } from "../../api/schemas";
import { AmountField } from "../../components/amount-field";
import { navigate } from "../../router/location";
import { useStore } from "../../shell/store";
import { type Closable, FormDialog } from "../../ui/dialog";
import { TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { toast } from "../../ui/toast";

type Details = Pick<Product, "name" | "brand" | "quantity" | "gtins" | "price" | "deposit" | "fields">;

async function create(sku: string, details: Details): Promise<void> {
  try {
    await write("PUT", path`/products/${sku}`, details, { "If-None-Match": "*" });
  } catch (error) {
    const taken = error instanceof ApiError && error.status === 412;
    throw taken ? new Error(`There is a product with the SKU ${sku} already.`) : error;
  }
  navigate(path`/products/${sku}`);
}

/** Sends only what was edited, so that a price which the till changed meanwhile is not put back. */
async function saveEdits(product: Product, details: Details): Promise<void> {
  const edited = Object.entries(details).filter(
    ([name, value]) => JSON.stringify(value) !== JSON.stringify(product[name as keyof Details]),
  );
  await write("PATCH", path`/products/${product.sku}`, Object.fromEntries(edited));
  toast("Product saved");
}

/** Edits a product, or without one, adds a new one. */
export function ProductDialog(props: { product?: Product } & Closable): JSX.Element {
  const { money } = useStore();
  // The product as it was when the form opened, so that only the user's own edits count as changes.
  const [product] = useState(props.product);
  const extraFields = Object.entries(product?.fields ?? {});

  function save(values: FormValues): Promise<void> {
    const details: Details = {
      name: values.text("name"),
      brand: values.optional("brand"),
      quantity: values.optional("quantity"),
      gtins: values
        .text("gtins")
        .split(/[\s,;]+/)
        .filter(Boolean),
      price: money.parseOptional(values.text("price")),
      deposit: money.parseOptional(values.text("deposit")),
      fields: Object.fromEntries(extraFields.map(([name]) => [name, values.raw(`fields.${name}`)])),
    };
    return product ? saveEdits(product, details) : create(values.text("sku"), details);
  }

  return (
    <FormDialog
      title={product ? "Edit product" : "Add a product"}
      action={product ? "Save" : "Add product"}
      onSubmit={save}
      onClose={props.onClose}
    >
      <TextField label="Name" name="name" dir="auto" defaultValue={product?.name} required />
      <div class="fields">
        <TextField label="SKU" name="sku" defaultValue={product?.sku} disabled={Boolean(product)} required />
        <TextField label="Brand" name="brand" dir="auto" defaultValue={product?.brand ?? ""} />
        <AmountField
          label="Regular price"
          name="price"
          amount={product?.price}
          required={!product?.sale_price}
        />
        <AmountField label="Deposit" name="deposit" amount={product?.deposit} />
      </div>
      <TextField
        label="Pack size"
        name="quantity"
        defaultValue={product?.quantity ?? ""}
        hint="Such as 500 g or 6 x 330 ml. The unit price is worked out from it."
      />
      <TextField
        label="Barcodes"
        name="gtins"
        defaultValue={product?.gtins.join(", ")}
        hint="Put commas between several."
      />
      {extraFields.map(([name, value]) => (
        <TextField key={name} label={name} name={`fields.${name}`} dir="auto" defaultValue={value} />
      ))}
    </FormDialog>
  );
}
