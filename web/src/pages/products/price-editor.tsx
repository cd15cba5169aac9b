import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { path, messageOf, write } from "../../api/client";
import type { Product } from "../../api/schemas";
import { ProductPrice } from "../../components/product-summary";
import { type Amount, isSuspiciousChange } from "../../format/money";
import { useRole, useStore } from "../../shell/store";
import { focusOnMount } from "../../ui/fields";
import { Icon } from "../../ui/icon";
import "./price-editor.css";

/** Changes the price that is on the shelf. During an offer or a markdown that is its price, and its dates stay. */
function savePrice({ sku, on_offer, markdown }: Product, amount: Amount): Promise<unknown> {
  if (on_offer) return write("PATCH", path`/products/${sku}`, { sale_price: amount, markdown });
  return write("POST", "/prices", [{ sku, price: amount }]);
}

function PriceInput({ product, onDone }: { product: Product; onDone: () => void }): JSX.Element {
  const { money } = useStore();
  const [text, setText] = useState(money.editable(product.current_price));
  const [problem, setProblem] = useState<string | null>(null);
  const offerName = product.markdown ? "Markdown price" : "Offer price";
  const warnedOf = useRef<Amount | null>(null);

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    try {
      const [before, amount] = [product.current_price, money.parse(text)];
      if (before && isSuspiciousChange(before, amount) && warnedOf.current !== amount) {
        warnedOf.current = amount;
        return setProblem(
          `From ${money.show(before)} to ${money.show(amount)}? Save again if that is right.`,
        );
      }
      if (amount !== before) await savePrice(product, amount);
      onDone();
    } catch (error) {
      setProblem(messageOf(error));
    }
  }

  return (
    <form class="price-form" onSubmit={submit} onKeyDown={(event) => event.key === "Escape" && onDone()}>
      <div class="control">
        <input
          ref={focusOnMount}
          aria-label={`${product.on_offer ? offerName : "Price"} of ${product.name}`}
          aria-invalid={problem !== null}
          inputMode="decimal"
          enterkeyhint="done"
          autocomplete="off"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
        <button type="submit" aria-label="Save price">
          <Icon name="check" />
        </button>
        <button type="button" aria-label="Cancel" onClick={onDone}>
          <Icon name="close" />
        </button>
      </div>
      {problem && (
        <p class="small bad toned" role="alert">
          {problem}
        </p>
      )}
    </form>
  );
}

/** A price that turns into an input when pressed. Enter saves it, Escape leaves it as it was. */
export function PriceEditor({ product }: { product: Product }): JSX.Element {
  const [editing, setEditing] = useState(false);
  const returnsFocus = useRef(false);
  const mayPrice = useRole("pricer");

  function finish(): void {
    returnsFocus.current = true;
    setEditing(false);
  }

  function restoreFocus(button: HTMLButtonElement | null): void {
    if (!button || !returnsFocus.current) return;
    returnsFocus.current = false;
    button.focus();
  }

  if (editing) return <PriceInput product={product} onDone={finish} />;
  if (!mayPrice) return <ProductPrice product={product} />;
  return (
    <button ref={restoreFocus} type="button" class="price-button" onClick={() => setEditing(true)}>
      <span class="visually-hidden">Change the price of {product.name}: </span>
      <Icon name="edit" />
      <ProductPrice product={product} />
    </button>
  );
}
