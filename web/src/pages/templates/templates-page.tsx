import type { JSX } from "preact";
import { path, type List, MAX_PAGE_SIZE, read, withQuery, write } from "../../api/client";
import type { Template, TemplateSummary } from "../../api/schemas";
import { useQuery } from "../../api/use-query";
import { LabelPicture, PREVIEW_PANEL } from "../../components/label-picture";
import { SPECIAL_TEMPLATES } from "../../components/special-templates";
import { count } from "../../format/words";
import { navigate } from "../../router/location";
import { useRole } from "../../shell/store";
import { type Closable, DialogButton, FormDialog } from "../../ui/dialog";
import { type Option, Select, TextField } from "../../ui/fields";
import type { FormValues } from "../../ui/form";
import { Page } from "../../ui/page";
import { Loaded } from "../../ui/states";
import "./templates-page.css";

function NewDialog({ templates, onClose }: { templates: TemplateSummary[] } & Closable): JSX.Element {
  async function create(values: FormValues): Promise<void> {
    const name = values.text("name");
    if (templates.some((template) => template.name === name))
      throw new Error(`There is a template named ${name} already.`);
    const { layouts } = await read<Template>(path`/templates/${values.text("original")}`);
    await write("PUT", path`/templates/${name}`, { description: values.text("description"), layouts });
    navigate(path`/templates/${name}`);
  }
  const originals = templates.map(({ name }): Option => [name, name]);
  return (
    <FormDialog title="New template" action="Create" onSubmit={create} onClose={onClose}>
      <TextField
        label="Name"
        name="name"
        autocapitalize="none"
        hint="Such as bakery or wine-rack."
        required
      />
      <TextField label="Description" name="description" />
      <Select label="Start as a copy of" name="original" options={originals} value="default" />
    </FormDialog>
  );
}

function Tile({ template }: { template: TemplateSummary }): JSX.Element {
  const { name, description, version, builtin, tags } = template;
  const special = SPECIAL_TEMPLATES.includes(name);
  const preview = {
    panel: PREVIEW_PANEL,
    template: name,
    look: special ? name : "regular",
    revision: version,
  };
  return (
    <li>
      <a class="card stack tight template-tile" href={path`/templates/${name}`}>
        <LabelPicture url={withQuery("/preview.png", preview)} alt="" panel={PREVIEW_PANEL} />
        <div class="row spread">
          <h2>{name}</h2>
          <span class="note">
            {builtin ? "Built in" : `Version ${version}`}
            {!special && `, ${count(tags, "tag")}`}
          </span>
        </div>
        <bdi class="note">{description}</bdi>
      </a>
    </li>
  );
}

export function TemplatesPage(): JSX.Element {
  const query = useQuery<List<TemplateSummary>>(`/templates?limit=${MAX_PAGE_SIZE}`, "templates");
  const templates = query.data?.items;
  const add = useRole("admin") && templates && (
    <DialogButton
      kind="primary"
      icon="plus"
      dialog={(close) => <NewDialog templates={templates} onClose={close} />}
    >
      New template
    </DialogButton>
  );
  return (
    <Page title="Templates" actions={add}>
      <Loaded query={query}>
        {({ items }) => (
          <ul class="template-tiles">
            {items.map((template) => (
              <Tile key={template.name} template={template} />
            ))}
          </ul>
        )}
      </Loaded>
    </Page>
  );
}
