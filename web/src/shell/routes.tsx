import type { JSX } from "preact";
import { useErrorBoundary } from "preact/hooks";
import { messageOf } from "../api/client";
import { NotFound } from "../components/not-found";
import { ImportPage } from "../pages/import/import-page";
import { PastImportPage } from "../pages/import/past-import-page";
import { LinkPage } from "../pages/link/link-page";
import { OverviewPage } from "../pages/overview/overview-page";
import { UpdatePage } from "../pages/overview/update-page";
import { UpdatesPage } from "../pages/overview/updates-page";
import { ProductPage } from "../pages/products/product-page";
import { ProductsPage } from "../pages/products/products-page";
import { SettingsPage } from "../pages/settings/settings-page";
import { TagPage } from "../pages/tags/tag-page";
import { TagsPage } from "../pages/tags/tags-page";
import { DesignerPage } from "../pages/templates/designer-page";
import { TemplatesPage } from "../pages/templates/templates-page";
import { WorkListPage } from "../pages/work-list/work-list-page";
import { useLocation } from "../router/location";
import { type Routes, matchRoute } from "../router/match";
import { Button } from "../ui/button";
import { Page } from "../ui/page";
import { Notice } from "../ui/status";

const ROUTES: Routes = {
  "/": () => <WorkListPage />,
  "/sign-in": () => <WorkListPage />,
  "/overview": () => <OverviewPage />,
  "/updates": () => <UpdatesPage />,
  "/updates/*": (id) => <UpdatePage id={id} />,
  "/products": () => <ProductsPage />,
  "/products/*": (sku) => <ProductPage sku={sku} />,
  "/tags": () => <TagsPage />,
  "/tags/*": (id) => <TagPage id={id} />,
  "/link": () => <LinkPage />,
  "/import": () => <ImportPage />,
  "/import/*": (id) => <PastImportPage id={id} />,
  "/templates": () => <TemplatesPage />,
  "/templates/*": (name) => <DesignerPage name={name} />,
  "/settings": () => <SettingsPage section="store" />,
  "/settings/*": (section) => <SettingsPage section={section} />,
};

function Route({ pathname }: { pathname: string }): JSX.Element {
  const [error] = useErrorBoundary((error) => reportError(error));
  if (!error) return matchRoute(ROUTES, pathname) ?? <NotFound what="page" />;
  return (
    <Page title="This page ran into a problem">
      <Notice tone="bad" action={<Button onClick={() => location.reload()}>Reload</Button>}>
        {messageOf(error)}
      </Notice>
    </Page>
  );
}

export function CurrentPage(): JSX.Element {
  const { pathname } = useLocation();
  // The key starts each page afresh, so that one product's data is never shown at another's address.
  return <Route key={pathname} pathname={pathname} />;
}
