import type { JSX } from "preact";
import type { List } from "../api/client";
import type { Overview, Product } from "../api/schemas";
import { useQuery } from "../api/use-query";
import { count } from "../format/words";
import { LinkButton } from "../ui/button";
import { Card } from "../ui/page";
import { Badge } from "../ui/status";

interface Step {
  title: string;
  hint: string;
  href: string;
  action: string;
  /** What has been achieved, once something has. */
  done?: string | false;
}

export function isNewStore({ tags }: Overview): boolean {
  return tags.total === tags.unlinked;
}

/** What a new store sees until its first label is linked. */
export function FirstSteps({ overview: { tags, access_points } }: { overview: Overview }): JSX.Element {
  const products = useQuery<List<Product>>("/products?limit=1", "products").data?.total ?? 0;
  const steps: Step[] = [
    {
      title: "Bring in your products",
      hint: "Use the price list that your till or head office gives you.",
      href: "/import",
      action: "Import a file",
      done: products > 0 && count(products, "product"),
    },
    {
      title: "Connect an access point",
      hint: "It carries prices from the gateway to the shelves by radio.",
      href: "/settings/access-points",
      action: "Add an access point",
      done: access_points.online > 0 && `${access_points.online} online`,
    },
    {
      title: "Enrol your tags",
      hint: "The gateway talks only to tags whose key it has.",
      href: "/tags",
      action: "Enrol tags",
      done: tags.total > 0 && count(tags.total, "tag"),
    },
    {
      title: "Link a tag to a product",
      hint: "Scan the tag, scan the product, and the price appears.",
      href: "/link",
      action: "Start linking",
    },
  ];
  const next = steps.find((step) => !step.done);

  return (
    <Card title="Four steps to your first label">
      <ol class="divided">
        {steps.map((step, index) => (
          <li key={step.href} class="row spread">
            <div>
              <h3>
                {index + 1}. {step.title}
              </h3>
              <p class="note">{step.hint}</p>
            </div>
            {step.done ? (
              <Badge tone="good">{step.done}</Badge>
            ) : (
              <LinkButton kind={step === next ? "primary" : "plain"} href={step.href}>
                {step.action}
              </LinkButton>
            )}
          </li>
        ))}
      </ol>
    </Card>
  );
}
