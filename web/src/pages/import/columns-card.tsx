import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../format/words";
import { Button } from "../../ui/button";
import { Checkbox, type Option, Select, TextField } from "../../ui/fields";
import { Card } from "../../ui/page";
import type { Corrections, ImportReading } from "./use-dry-run";

/** The first FIELDS are always shown. The others appear when the file has them, or on request. */
const ALWAYS_SHOWN = 6;
const EXAMPLE_CELLS = 3; // As many as fit under a field.

const FIELDS: Option[] = [
  ["sku", "SKU"],
  ["name", "Name"],
  ["price", "Price"],
  ["sale_price", "Offer price"],
  ["gtin", "Barcode"],
  ["quantity", "Pack size"],
  ["unit", "Unit of the pack size"],
  ["brand", "Brand"],
  ["variant", "Variant"],
  ["compare_at_price", "Compare-at price"],
  ["sale_starts", "Offer starts"],
  ["sale_ends", "Offer ends"],
  ["unit_price", "Unit price"],
  ["unit_price_per", "Unit of the unit price"],
  ["prior_price", "Prior price"],
  ["deposit", "Deposit"],
  ["starts_at", "Price starts"],
  ["ends_at", "Price ends"],
  ["sold_by_weight", "Sold by weight"],
  ["parent", "Parent product"],
];

const ENCODINGS: Option[] = [
  ["UTF-8", "Unicode (UTF-8)"],
  ["UTF-16LE", "Unicode (UTF-16)"],
  ["windows-1252", "Western European"],
  ["windows-1250", "Central European"],
  ["windows-1257", "Baltic"],
  ["windows-1251", "Cyrillic"],
  ["windows-1253", "Greek"],
  ["windows-1254", "Turkish"],
  ["windows-1255", "Hebrew"],
  ["windows-1256", "Arabic"],
  ["windows-874", "Thai"],
  ["GB18030", "Simplified Chinese"],
  ["Big5", "Traditional Chinese"],
  ["Shift_JIS", "Japanese"],
  ["EUC-KR", "Korean"],
];

const DECIMAL_MARKS: Option[] = [
  ["", "Find out from the file"],
  ["point", "Point: 1,234.50"],
  ["comma", "Comma: 1.234,50"],
];

const DATE_ORDERS: Option[] = [
  ["", "Find out from the file"],
  ["dmy", "Day first: 31/12/2026"],
  ["mdy", "Month first: 12/31/2026"],
];

interface ColumnsCardProps {
  reading: ImportReading;
  corrections: Corrections;
  onCorrect: (change: Corrections) => void;
}

function ColumnChoices({ reading, corrections, onCorrect }: ColumnsCardProps): JSX.Element {
  const [showAll, setShowAll] = useState(false);
  const { headers, sample, columns } = reading;
  const choices: Option[] = [
    ["", "Not in the file"],
    ...[...new Set(headers)].filter(Boolean).map((header): Option => [header, header]),
  ];
  const headerOf = (field: string): string | undefined => corrections[`column.${field}`] ?? columns[field];
  const shown = FIELDS.filter(
    ([field], index) => showAll || index < ALWAYS_SHOWN || headerOf(field) !== undefined,
  );

  function examples(header: string | undefined): JSX.Element {
    const index = header ? headers.indexOf(header) : -1;
    const cells = sample.map((row) => row[index]).filter(Boolean);
    return <bdi class="import-examples">{cells.slice(0, EXAMPLE_CELLS).join("  |  ")}</bdi>;
  }

  return (
    <>
      <div class="fields import-fields">
        {shown.map(([field, label]) => (
          <Select
            key={field}
            label={label}
            options={choices}
            value={headerOf(field) ?? ""}
            hint={examples(headerOf(field))}
            onValue={(header) => onCorrect({ [`column.${field}`]: header })}
          />
        ))}
      </div>
      <div class="row spread">
        <Checkbox
          label="Keep the other columns too"
          hint="Templates can print them."
          checked={Boolean(corrections.keep_fields)}
          onValue={(keep) => onCorrect({ keep_fields: keep ? "1" : null })}
        />
        {shown.length < FIELDS.length && (
          <Button icon="down" onClick={() => setShowAll(true)}>
            {count(FIELDS.length - shown.length, "more field")}
          </Button>
        )}
      </div>
    </>
  );
}

export function ColumnsCard(props: ColumnsCardProps): JSX.Element {
  const { reading, corrections, onCorrect } = props;
  const found: Option = [
    "",
    corrections.encoding || !reading.encoding ? "Find out from the file" : `${reading.encoding} (found)`,
  ];
  const choice = (name: string, label: string, options: Option[]): JSX.Element => (
    <Select
      label={label}
      options={options}
      value={corrections[name] ?? ""}
      onValue={(value) => onCorrect({ [name]: value || null })}
    />
  );
  return (
    <Card
      title="How the file is read"
      hint="Check the examples under each column. Corrected columns are remembered."
    >
      <ColumnChoices {...props} />
      <div class="fields import-fields import-formats">
        {reading.format === "xlsx" ? (
          <TextField
            label="Sheet"
            placeholder="Find out from the file"
            onChange={(event) => onCorrect({ sheet: event.currentTarget.value || null })}
          />
        ) : (
          choice("encoding", "Encoding", [found, ...ENCODINGS])
        )}
        {choice("decimal", "Decimal mark", DECIMAL_MARKS)}
        {choice("date_order", "Dates", DATE_ORDERS)}
      </div>
    </Card>
  );
}
