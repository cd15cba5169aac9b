// Generated from server/api/openapi/ by `npm run api-types`. Do not edit.
export type paths = Record<string, never>;
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        AccessPoint: {
            /** @description Its serial port, or its HOST:PORT */
            address: string | null;
            /** @enum {string} */
            carrier: "tls" | "serial";
            /** @description MHz above 2400. Tags search 24, 49, 75 and 78 unless provisioned otherwise */
            channel: number;
            firmware: number | null;
            id: components["schemas"]["DeviceId"];
            /**
             * @description A wired tag counts as an access point with one tag
             * @enum {string}
             */
            kind: "radio" | "wired";
            /** Format: date-time */
            last_seen: string | null;
            name: string;
            /** @enum {string} */
            state: "online" | "offline";
            tags: number;
        };
        ActivityHour: {
            /** Format: date-time */
            hour: string;
            /** @description Confirmed in that hour */
            labels: number;
            max_ms: number | null;
            /** @description From acceptance to confirmation */
            mean_ms: number | null;
            /** @description Done in that hour */
            updates: number;
        };
        /**
         * Format: decimal
         * @description A decimal string with all the currency's decimals.
         */
        Amount: `${number}` | null;
        /** @description Must be exact in the currency. */
        AmountInput: string | number | null;
        Asset: {
            height: number;
            name: string;
            /** @description In bytes, as stored */
            size: number;
            /** Format: date-time */
            updated_at: string;
            width: number;
        };
        AttentionItem: {
            /** @description What to do about it */
            action: string;
            /** @description What is wrong, in words */
            detail: string;
            kind: components["schemas"]["AttentionKind"];
            location: string | null;
            product_name: string | null;
            /** @description The tag's own `reason` */
            reason: string | null;
            /** @description The price that the glass last confirmed. Null if it shows none, or that is not known */
            shows: string | null;
            /** @description It shows less than the till charges */
            shows_less: boolean;
            /** Format: date-time */
            since: string;
            /** @description The tag's product, or else the one that its glass still shows */
            sku: string | null;
            /** @description Null, like the members after it, where the item is about no one shelf */
            tag: string | null;
            /** @description The price in force. Null if the glass should show none */
            wanted: string | null;
        };
        /**
         * @description Later releases may add more
         * @enum {string}
         */
        AttentionKind: "offline" | "fault" | "held" | "late" | "no_price" | "old_price" | "deleted" | "ahead" | "access_point" | "import_refused" | "import_skipped" | "import_stuck" | "import_late" | "disk" | "backup" | "webhook" | "rollout" | "clock" | "chain";
        AttentionRaisedEvent: components["schemas"]["WebhookEventBase"] & {
            data: {
                count: number;
                /** @description The first 100 */
                items: components["schemas"]["AttentionItem"][];
                /** @description How many of each kind */
                kinds: {
                    [key: string]: number;
                };
                /** @description The ids of their tags; the first 10,000 */
                tags: string[];
            };
            /** @constant */
            type: "attention.raised";
        };
        AuditEntry: {
            /** @description Such as user.role_changed */
            action: string;
            /** @description A user's name, token:NAME, cli:ACCOUNT or system:gateway */
            actor: string;
            /** Format: date-time */
            at: string;
            /** @description The address that the request came from */
            client: string | null;
            /** @description How many subjects it has */
            count: number;
            detail: string | null;
            id: number;
            /** @description What it was done to. A list gives 20 at most, those that match q first */
            subjects: string[];
        };
        Backup: {
            /** Format: date-time */
            created_at: string;
            name: string;
            /** @description In bytes */
            size: number;
        };
        ChainState: {
            /** @description The last of those for the whole chain */
            chain_sequence: number;
            /**
             * Format: date-time
             * @description The time by which the store's prices start and end
             */
            clock: string;
            connected: boolean;
            /** @description Tags by state */
            labels: {
                [key: string]: number;
            };
            /**
             * Format: date-time
             * @description The timestamp of the last message applied
             */
            last_message_at: string | null;
            /** @description The number of the last of those, or 0 */
            last_refused: number;
            /** @description Messages that were taken back because NATS lost them */
            lost: number;
            /** @description Products for which the store has set the chain's price aside */
            overridden: number;
            problem_count: number;
            /** @description The latest five messages that were not applied in full, or were lost */
            problems: {
                /** Format: date-time */
                at: string;
                message: string;
                sequence: number;
                subject: string;
            }[];
            /** @description Refused messages that later ones have not made good */
            refused: number;
            /** @description The last message applied; 0 until the stream has been reached since the start */
            sequence: number;
            store: string;
            /** @description The last of those for this store */
            store_sequence: number;
            /** @description The description of the stream that those are in */
            stream: string | null;
            /** @description Why it is not connected */
            trouble: string | null;
        };
        ChangedProduct: components["schemas"]["Product"] & components["schemas"]["UpdateReference"];
        /** @description What was drawn on a tag's glass, and the period for which that is confirmed. */
        ConfirmedLabel: {
            card_price: components["schemas"]["Amount"];
            currency: string | null;
            /** @enum {string} */
            kind: "price" | "no_price" | "unlinked" | "picture" | "blank";
            multi_buy: components["schemas"]["MultiBuy"];
            price: components["schemas"]["Amount"];
            prior_price: components["schemas"]["Amount"];
            /** Format: date-time */
            since: string;
            sku: string | null;
            /** Format: date-time */
            until: string;
        };
        DeviceId: string;
        /** @enum {string} */
        ElementType: "text" | "price" | "barcode" | "qr" | "picture" | "box" | "line";
        FirmwareImage: {
            board: string;
            /** Format: date-time */
            created_at: string;
            created_by: string;
            id: number;
            /** @description Names the key that signed it */
            key: string;
            sha256: string;
            size: number;
            version: number;
        };
        FolderList: {
            /**
             * Format: date-time
             * @description When the next file has usually come. Null while the list has no usual time
             */
            expected_by: string | null;
            id: number;
            /** Format: date-time */
            last_at: string;
            /** @description For GET /imports/{id} */
            last_import: number;
            /** @description Of its last file */
            name: string;
            /** @enum {string|null} */
            trouble: "refused" | "skipped" | null;
        };
        HistoryAt: {
            /** Format: date-time */
            at: string;
            card_price: components["schemas"]["Amount"];
            condition: string | null;
            currency: string | null;
            current_price: components["schemas"]["Amount"];
            /** @description The entry that was in force. */
            entry: components["schemas"]["HistoryEntry"] | null;
            /** @description The tags that were linked to the product or still had its label. Null when that is unknown. */
            labels: components["schemas"]["LabelAt"][] | null;
            markdown: boolean;
            mistake: boolean;
            multi_buy: components["schemas"]["MultiBuy"];
            /** @description Why prices or labels are missing. */
            note: string | null;
            price: components["schemas"]["Amount"];
            /** @description False when the history of that time is no longer kept. */
            price_known: boolean;
            sale_price: components["schemas"]["Amount"];
            sku: string;
        };
        HistoryEntry: {
            /** Format: date-time */
            at: string;
            by: string;
            card_price: components["schemas"]["Amount"];
            condition: string | null;
            currency: string;
            current_price: components["schemas"]["Amount"];
            id: number;
            labels: {
                /** Format: date-time */
                shown_at: string | null;
                tag: string;
            }[];
            markdown: boolean;
            mistake: boolean;
            mistake_by: string | null;
            multi_buy: components["schemas"]["MultiBuy"];
            price: components["schemas"]["Amount"];
            /**
             * Format: date-time
             * @description When the next entry took over, or the product was deleted.
             */
            replaced_at: string | null;
            sale_price: components["schemas"]["Amount"];
            /** @enum {string} */
            source: "api" | "import" | "chain" | "schedule" | "currency" | "clock" | "promotion" | "upgrade";
            update: number | null;
        };
        Import: {
            /** @description In a dry run: the first 200, flagged ones first. */
            changes?: components["schemas"]["ImportChange"][];
            /** @description Headers by field. */
            columns: {
                [key: string]: string;
            };
            created: number;
            dry_run: boolean;
            encoding: string;
            /** @description Prices that jump or fall fivefold. */
            flagged: number;
            /** @enum {string} */
            format: "csv" | "tsv" | "xlsx" | "json" | "jsonl";
            headers: string[];
            /** @description For GET /imports/{id}. A dry run has none. */
            id?: number;
            /** @description Updated products whose current price changed. */
            price_changes: number;
            problem_count: number;
            problems: components["schemas"]["ImportProblem"][];
            sample: string[][];
            /** @description Rows; the other counts are of products. */
            skipped: number;
            unchanged: number;
            update: number | null;
            updated: number;
        };
        ImportChange: {
            flagged: boolean;
            name: string;
            new_price: components["schemas"]["Amount"];
            old_price: components["schemas"]["Amount"];
            row: number;
            sku: string;
        };
        ImportProblem: {
            column: string | null;
            message: string;
            row: number | null;
            /** @enum {string} */
            severity: "error" | "warning";
        };
        /** @enum {string} */
        ImportSource: "folder" | "api" | "chain";
        /** @description RFC 3339. Without an offset it is read in the store's time zone; a date as an end includes that day. */
        InstantInput: string | null;
        LabelAt: {
            /** @description What the tag had last confirmed by the instant. */
            last_confirmed: components["schemas"]["ConfirmedLabel"] | null;
            linked: boolean;
            /** @description What it confirmed next. Null in the state `confirmed`. */
            next_confirmed: components["schemas"]["ConfirmedLabel"] | null;
            /**
             * @description Only `confirmed` says that the glass showed `last_confirmed` at the instant.
             * @enum {string}
             */
            state: "confirmed" | "changing" | "last_known" | "unknown";
            tag: string;
            /**
             * Format: date-time
             * @description When the tag had been unlinked from the product, or deleted.
             */
            unlinked_at: string | null;
        };
        Layout: {
            elements: components["schemas"]["TemplateElement"][];
            height: number;
            /** @description It is used only if all these conditions hold, and then before layouts with fewer */
            when?: string[];
            width: number;
        };
        /** @enum {string} */
        Look: "regular" | "offer" | "loose" | "card-price" | "multi-buy" | "markdown" | "anchor-price" | "sold-out" | "unlinked" | "no-price";
        /** @description `quantity` items for `price`, or for the price of `pay_for` of them. */
        MultiBuy: {
            pay_for?: number;
            price?: components["schemas"]["Amount"];
            quantity: number;
        } | null;
        /** @description Has either `price` or `pay_for`. Null ends it. */
        MultiBuyInput: {
            pay_for?: number;
            price?: components["schemas"]["AmountInput"];
            quantity: number;
        } | null;
        NewAccessPoint: components["schemas"]["AccessPoint"] & {
            key: string;
            /** @description HOST:PORT of the link */
            link: string;
        };
        NewToken: WithRequired<components["schemas"]["Token"], "token">;
        NewWebhook: WithRequired<components["schemas"]["Webhook"], "secret">;
        OfferEndedEvent: components["schemas"]["WebhookEventBase"] & {
            data: {
                /** @description Products */
                count: number;
                /** @description Only the first of them, when there are many */
                skus: string[];
                /** @description Follows the new prices to the glass */
                update: number;
            };
            /** @constant */
            type: "offer.ended";
        };
        Overview: {
            access_points: {
                online: number;
                total: number;
            };
            /** @description The last 24 hours, oldest first */
            series: components["schemas"]["ActivityHour"][];
            tags: components["schemas"]["TagStateCounts"];
            updates_running: number;
        };
        /** @description What every list has beside its `items` */
        Page: {
            /** @description Give it as `after` for the next page */
            next: string | null;
            /** @description Over all pages */
            total: number;
        };
        Panel: {
            dpi: number;
            height: number;
            id: string;
            inks: ("white" | "black" | "red" | "yellow")[];
            max_celsius: number;
            min_celsius: number;
            /** @description Whether its tags may opt in to partial refreshes */
            partial_refresh: boolean;
            /** @description A full refresh at room temperature */
            refresh_ms: number;
            /** @description In pixels, in landscape */
            width: number;
        };
        PastImport: {
            /** Format: date-time */
            at: string;
            /** @description Null from the watched folder */
            by: string | null;
            created: number;
            /** @description Why it was refused; null if it was applied */
            error: string | null;
            id: number;
            /** @description The file's */
            name: string | null;
            skipped: number;
            source: components["schemas"]["ImportSource"];
            unchanged: number;
            update: number | null;
            updated: number;
        };
        PastImportDetails: components["schemas"]["PastImport"] & {
            columns: {
                [key: string]: string;
            };
            encoding: string | null;
            flagged?: number;
            format: string | null;
            headers: string[];
            price_changes?: number;
            problem_count: number;
            /** @description 100 at most, errors before warnings */
            problems: components["schemas"]["ImportProblem"][];
            sample: string[][];
        };
        Preview: {
            fault: null | components["schemas"]["RenderProblem"];
            height: number;
            /** @description The index of the layout that was used */
            layout: number;
            png: string;
            /** @description The indexes of the elements whose conditions held */
            visible: number[];
            warnings: components["schemas"]["RenderProblem"][];
            width: number;
        };
        PreviewRequest: {
            look?: components["schemas"]["Look"];
            panel: string;
            /** @description In place of `sku` */
            product?: components["schemas"]["ProductInput"];
            rotation?: components["schemas"]["Rotation"];
            sku?: string;
            template?: string | components["schemas"]["TemplateDocument"];
        };
        PriceEntry: {
            card_price?: components["schemas"]["AmountInput"];
            /** @description What a shopper needs for the card price. */
            condition?: string | null;
            ends_at?: components["schemas"]["InstantInput"];
            /** @description `sale_price` is for short-dated goods, and stays out of the 30-day low. */
            markdown?: boolean;
            multi_buy?: components["schemas"]["MultiBuyInput"];
            price?: components["schemas"]["AmountInput"];
            prior_price?: components["schemas"]["AmountInput"];
            sale_price?: components["schemas"]["AmountInput"];
            sku: string;
            starts_at?: components["schemas"]["InstantInput"];
            unit_price?: components["schemas"]["AmountInput"];
        };
        /** @enum {string} */
        PricingRules: "eu" | "uk" | "us" | "au" | "none";
        /** @description RFC 9457 */
        Problem: {
            /** @description The field at fault, if there is one, and the cause */
            detail: string;
            status: number;
            title: string;
            type: string;
        };
        Product: {
            anchor_price: components["schemas"]["Amount"];
            brand: string | null;
            card_price: components["schemas"]["Amount"];
            /** Format: date-time */
            card_price_ends: string | null;
            category: string | null;
            /** @description Of the card price. */
            condition: string | null;
            current_price: components["schemas"]["Amount"];
            deposit: components["schemas"]["Amount"];
            fields: {
                [key: string]: string;
            };
            gtins: string[];
            /** @description What returns when the running offer, card price or multi-buy ends. */
            interrupted: components["schemas"]["ScheduledPrice"][];
            labels: {
                shown: number;
                total: number;
            };
            /** @description `sale_price` is a markdown. */
            markdown: boolean;
            multi_buy: components["schemas"]["MultiBuy"];
            /** Format: date-time */
            multi_buy_ends: string | null;
            name: string;
            on_offer: boolean;
            price: components["schemas"]["Amount"];
            /** @enum {string} */
            price_source: "store" | "chain";
            prior_price: components["schemas"]["Amount"];
            /** @description Why an offer that has started shows no reduction. */
            prior_price_note: string | null;
            /** @description The promotion that `sale_price` belongs to. */
            promotion: number | null;
            quantity: string | null;
            /** @description Null when no reduction may be claimed. */
            reduction_percent: number | null;
            /** Format: date-time */
            sale_ends: string | null;
            /** @description The running offer, else the next one. */
            sale_price: components["schemas"]["Amount"];
            /** Format: date-time */
            sale_starts: string | null;
            scheduled: components["schemas"]["ScheduledPrice"][];
            sku: string;
            sold_out: boolean;
            /** @description May have one decimal more than the currency. */
            unit_price: components["schemas"]["Amount"];
            unit_price_per: string | null;
        };
        /** @description A product that was read may be sent back with its read-only fields. */
        ProductInput: {
            anchor_price?: components["schemas"]["AmountInput"];
            brand?: string | null;
            card_price?: components["schemas"]["AmountInput"];
            category?: string | null;
            /** @description What a shopper needs for the card price. */
            condition?: string | null;
            /** @description For the whole pack. */
            deposit?: components["schemas"]["AmountInput"];
            fields?: {
                [key: string]: string | null;
            } | null;
            gtins?: string[] | null;
            /** @description `sale_price` is for short-dated goods, and stays out of the 30-day low. */
            markdown?: boolean;
            multi_buy?: components["schemas"]["MultiBuyInput"];
            name?: string | null;
            price?: components["schemas"]["AmountInput"];
            /**
             * @description chain gives up the store's own prices.
             * @enum {string}
             */
            price_source?: "store" | "chain";
            prior_price?: components["schemas"]["AmountInput"];
            quantity?: string | null;
            sale_ends?: components["schemas"]["InstantInput"];
            sale_price?: components["schemas"]["AmountInput"];
            sale_starts?: components["schemas"]["InstantInput"];
            sku?: string;
            sold_out?: boolean;
            unit_price?: components["schemas"]["AmountInput"];
            unit_price_per?: string | null;
        };
        Promotion: {
            by: string;
            /** Format: date-time */
            created_at: string;
            /** Format: date-time */
            ends_at: string | null;
            /** @description 0 in the dry run of a new one. */
            id: number;
            key: string | null;
            name: string;
            percent: number | null;
            /** @enum {string} */
            price_source: "store" | "chain";
            products: number;
            /** Format: date-time */
            starts_at: string | null;
            /** @enum {string} */
            state: "scheduled" | "running" | "ended";
            /** @description Follows all its prices to the glass. */
            update: number | null;
        };
        /** @description A product at the promotion's first instant. All but `before` is as it would be. */
        PromotionChange: {
            after: components["schemas"]["Amount"];
            before: components["schemas"]["Amount"];
            card_price: components["schemas"]["Amount"];
            multi_buy: components["schemas"]["MultiBuy"];
            name: string;
            prior_price: components["schemas"]["Amount"];
            prior_price_note: string | null;
            reduction_percent: number | null;
            sku: string;
        };
        PromotionDetails: components["schemas"]["Promotion"] & {
            /** @description Only in a dry run. */
            changes?: components["schemas"]["PromotionChange"][];
            items: components["schemas"]["PriceEntry"][];
            /** @description Only from a PUT: the SKUs that were left out. */
            missing?: string[];
        };
        /** @description A new one needs a name, and either `items` or `skus` with `percent`. */
        PromotionInput: {
            ends_at?: components["schemas"]["InstantInput"];
            /** @description Without dates, and one for each product. */
            items?: components["schemas"]["PriceEntry"][];
            name?: string;
            /** @description Off the regular price of the first day, rounded in the shopper's favour. */
            percent?: number | string;
            skus?: string[];
            starts_at?: components["schemas"]["InstantInput"];
        };
        PromotionWithdrawal: {
            /** @description Only in a dry run. */
            changes?: components["schemas"]["PromotionChange"][];
            update: number | null;
        };
        RenderProblem: {
            /** @enum {string} */
            code: "price_does_not_fit" | "price_overdrawn" | "no_price" | "missing_character" | "overlap" | "left_out" | "barcode_changed" | "heavy_dithering";
            /** @description Its index in the layout */
            element: number | null;
            layout?: number;
            message: string;
            /** @description With `rotation` and `layout`, only in the answer to saving a template */
            panel?: string;
            rotation?: components["schemas"]["Rotation"];
        };
        /** @enum {string} */
        Role: "viewer" | "pricer" | "admin";
        Rollout: {
            board: string;
            /** Format: date-time */
            created_at: string;
            created_by: string;
            failed: number;
            failures: {
                reason: string;
                tag: string;
            }[];
            first: number;
            id: number;
            image: number;
            installed: number;
            /** @description Why it has stopped */
            reason: string | null;
            /** @enum {string} */
            state: "running" | "stopped" | "done";
            total: number;
            version: number;
            waiting: number;
        };
        /**
         * @description In degrees, clockwise
         * @enum {integer}
         */
        Rotation: 0 | 90 | 180 | 270;
        ScheduledPrice: {
            by: string;
            card_price?: components["schemas"]["Amount"];
            condition?: string;
            /** Format: date-time */
            ends_at: string | null;
            id: string;
            markdown?: boolean;
            multi_buy?: components["schemas"]["MultiBuy"];
            price?: components["schemas"]["Amount"];
            promotion?: number;
            sale_price?: components["schemas"]["Amount"];
            /** Format: date-time */
            starts_at: string;
        };
        Session: {
            setup_needed: boolean;
            user: {
                name: string;
                role: components["schemas"]["Role"];
            } | null;
        };
        Settings: WithRequired<components["schemas"]["SettingsChange"], "store_name" | "history_days" | "backups_kept" | "currency" | "locale" | "time_zone" | "pricing_rules" | "progressive_reductions" | "card_prices_count" | "maintenance_days" | "maintenance_time"> & {
            readonly currency_decimals: number;
            readonly version: string;
        };
        /** @description What is left out stays as it is */
        SettingsChange: {
            /** @description How many daily backups are kept; 0 makes none. 7 by default */
            backups_kept?: number;
            /** @description Whether card prices count towards the 30-day low. */
            card_prices_count?: boolean;
            /** @description ISO 4217. A change keeps every amount's face value, and is refused if one does not fit. */
            currency?: string;
            /** @description How long history and telemetry are kept. 400 by default */
            history_days?: number;
            /** @description A language tag such as de-DE. */
            locale?: string;
            /** @description Days between maintenance refreshes; 0 for none. 1 by default */
            maintenance_days?: number;
            /** @description When they start, on the store's clock. 03:00 by default */
            maintenance_time?: string;
            pricing_rules?: components["schemas"]["PricingRules"];
            /** @description Under eu: a deeper cut keeps the prior price of the first. */
            progressive_reductions?: boolean;
            /** @description Shown in the dashboard */
            store_name?: string;
            /** @description Such as Europe/Berlin. */
            time_zone?: string;
        };
        Tag: {
            access_point: string | null;
            /** @description A modelled estimate */
            battery_life_days: number | null;
            battery_low: boolean;
            /** @description For the estimate of battery life. 1100 by default */
            battery_mah: number;
            battery_mv: number | null;
            /**
             * Format: date-time
             * @description The end of an offer that it shows or will start by itself, if it needs the gateway to end it
             */
            cannot_end_at: string | null;
            /** @description The reason in words */
            detail: string | null;
            firmware: number | null;
            /** @description It has a picture of its own, which it shows while unlinked */
            has_picture: boolean;
            id: components["schemas"]["DeviceId"];
            /** Format: date-time */
            last_seen: string | null;
            /** @description Where it hangs, such as `Aisle 4, bay 2` */
            location: string | null;
            panel: string;
            /** @description Refresh without flashing, on glass that can; every fifth refresh is full */
            partial_refresh: boolean;
            product_name: string | null;
            reason: components["schemas"]["TagReason"];
            /** @description Changes whenever label.png may */
            revision: number;
            rotation: components["schemas"]["Rotation"];
            /** @description Of the last beacon, in dBm */
            rssi: number | null;
            /**
             * Format: date-time
             * @description When it last confirmed a refresh; shown.png exists unless this is null
             */
            shown_at: string | null;
            /** @description The product whose price it shows */
            sku: string | null;
            state: components["schemas"]["TagState"];
            /** @description Leave the glass white */
            storage: boolean;
            /**
             * Format: date-time
             * @description When it will switch to a price that it has staged
             */
            switch_at: string | null;
            /** @description Every instant at which it will switch by itself, from `switch_at` on */
            switches: string[];
            temperature_c: number | null;
            /** @description null stands for `default` */
            template: string | null;
            /** @description What is amiss with its label. Not in lists */
            warnings?: components["schemas"]["RenderProblem"][];
        };
        TagAction: {
            /** @description For locate: how many of them can be reached */
            online?: number;
            tags: number;
            /** @description The update that follows the change to the glass */
            update?: number;
        };
        /** @description What is left out stays as it is */
        TagChange: {
            /** @description For the estimate of battery life. 1100 by default */
            battery_mah?: number;
            id?: components["schemas"]["DeviceId"];
            /** @description Where it hangs, such as `Aisle 4, bay 2` */
            location?: string | null;
            panel?: string;
            /** @description Refresh without flashing, on glass that can; every fifth refresh is full */
            partial_refresh?: boolean;
            rotation?: components["schemas"]["Rotation"];
            /** @description The product whose price it shows */
            sku?: string | null;
            /** @description Leave the glass white */
            storage?: boolean;
            /** @description null stands for `default` */
            template?: string | null;
        };
        TagCounts: {
            created: number;
            unchanged: number;
            /** @description The update that follows the change to the glass */
            update: number;
            updated: number;
        };
        TagFaultEvent: components["schemas"]["WebhookEventBase"] & {
            data: {
                tags: {
                    /** @description The reason in words */
                    detail: string;
                    id: components["schemas"]["DeviceId"];
                    reason: components["schemas"]["TagReason"];
                    sku: string | null;
                }[];
            };
            /** @constant */
            type: "tag.fault";
        };
        TagImport: {
            created: number;
            unchanged: number;
            update: number | null;
            updated: number;
        };
        /** @enum {string|null} */
        TagReason: "joining" | "rendering" | "not_stored" | "sending" | "refreshing" | "switching" | "scheduled" | "confirming" | "too_cold" | "too_hot" | "ahead" | "storage" | "never_seen" | "silent" | "access_point_offline" | "low_voltage" | "battery_spent" | "glass_broken" | "stuck_busy" | "wrong_panel" | "price_does_not_fit" | "price_overdrawn" | "picture_too_large" | "picture_refused" | "product_missing" | null;
        /** @enum {string} */
        TagState: "unlinked" | "pending" | "shown" | "held" | "offline" | "fault";
        TagStateCounts: {
            battery_low: number;
            fault: number;
            held: number;
            offline: number;
            pending: number;
            shown: number;
            total: number;
            unlinked: number;
        };
        Template: components["schemas"]["TemplateSummary"] & components["schemas"]["TemplateDocument"];
        TemplateDocument: {
            description?: string;
            layouts: components["schemas"]["Layout"][];
        };
        /** @description docs/templates.md gives each type's other members */
        TemplateElement: {
            height: number;
            id?: string;
            text?: string;
            type: components["schemas"]["ElementType"];
            /** @description It is drawn only if all these conditions hold */
            when?: string[];
            width: number;
            x: number;
            y: number;
            /** @description Its box gives up the rows in which earlier texts stand */
            yields?: boolean;
        } & {
            [key: string]: string | number | boolean | string[];
        };
        TemplateField: {
            description: string;
            name: string;
        };
        TemplateFields: {
            conditions: components["schemas"]["TemplateField"][];
            fields: components["schemas"]["TemplateField"][];
        };
        TemplateSummary: components["schemas"]["TemplateVersion"] & {
            builtin: boolean;
            /** @description How many linked tags use it */
            tags: number;
        };
        TemplateVersion: {
            description: string;
            name: string;
            /** Format: date-time */
            updated_at: string | null;
            updated_by: string | null;
            /** @description 0 for a built-in template */
            version: number;
        };
        Token: {
            /** Format: date-time */
            created_at: string;
            id: number;
            /**
             * Format: date-time
             * @description To within ten minutes
             */
            last_used_at: string | null;
            name: string;
            role: components["schemas"]["Role"];
            /** @description Given only when the token is made */
            token?: string;
        };
        Update: {
            actor: string | null;
            /** Format: date-time */
            created_at: string;
            done: boolean;
            /** Format: date-time */
            done_at: string | null;
            /**
             * Format: date-time
             * @description When its next scheduled part starts
             */
            due_at: string | null;
            id: number;
            /** @description What caused it, such as `price`, `import`, `link` or `offer_end` */
            kind: string;
            pending: number;
            shown: number;
            /** @description Labels that went on to a later price, or are no longer linked */
            superseded: number;
            /** @description Labels */
            total: number;
            /** @description A scheduled rise in it was withdrawn, so it will never be done */
            withdrawn: boolean;
            /** @description Lists and events give only the first 1,000 */
            withdrawn_skus: string[];
        };
        UpdateDetails: components["schemas"]["Update"] & {
            waiting: {
                /** @description The reason in words */
                detail: string | null;
                id: components["schemas"]["DeviceId"];
                reason: components["schemas"]["TagReason"];
                sku: string | null;
                /** Format: date-time */
                starts_at?: string;
                state: components["schemas"]["TagState"];
            }[];
        };
        UpdateDoneEvent: components["schemas"]["WebhookEventBase"] & {
            data: components["schemas"]["Update"];
            /** @constant */
            type: "update.done";
        };
        UpdateReference: {
            /** @description Follows the change to the glass, at /updates/{id} */
            update: number;
        };
        UpdateWithdrawnEvent: components["schemas"]["WebhookEventBase"] & {
            data: components["schemas"]["Update"];
            /** @constant */
            type: "update.withdrawn";
        };
        User: {
            /** Format: date-time */
            created_at: string;
            name: string;
            role: components["schemas"]["Role"];
        };
        Webhook: {
            /** Format: date-time */
            created_at: string;
            events: components["schemas"]["WebhookEventType"][];
            id: number;
            /** Format: date-time */
            last_delivered_at: string | null;
            /** @description Null after a call that succeeded */
            last_error: string | null;
            /** @description Calls still to be made */
            pending: number;
            /** @description Given only when the webhook is added */
            secret?: string;
            url: string;
        };
        /** @description The body of any call. `type` tells them apart */
        WebhookEvent: components["schemas"]["UpdateDoneEvent"] | components["schemas"]["UpdateWithdrawnEvent"] | components["schemas"]["TagFaultEvent"] | components["schemas"]["OfferEndedEvent"] | components["schemas"]["AttentionRaisedEvent"] | components["schemas"]["WebhookTestEvent"];
        WebhookEventBase: {
            /** Format: date-time */
            at: string;
            /** @description The same when a call is repeated */
            id: string;
        };
        /** @enum {string} */
        WebhookEventType: "update.done" | "tag.fault" | "offer.ended" | "update.withdrawn" | "attention.raised";
        WebhookTestEvent: components["schemas"]["WebhookEventBase"] & {
            data: Record<string, never>;
            /** @constant */
            type: "webhook.test";
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type AccessPoint = components['schemas']['AccessPoint'];
export type ActivityHour = components['schemas']['ActivityHour'];
export type Amount = components['schemas']['Amount'];
export type AmountInput = components['schemas']['AmountInput'];
export type Asset = components['schemas']['Asset'];
export type AttentionItem = components['schemas']['AttentionItem'];
export type AttentionKind = components['schemas']['AttentionKind'];
export type AttentionRaisedEvent = components['schemas']['AttentionRaisedEvent'];
export type AuditEntry = components['schemas']['AuditEntry'];
export type Backup = components['schemas']['Backup'];
export type ChainState = components['schemas']['ChainState'];
export type ChangedProduct = components['schemas']['ChangedProduct'];
export type ConfirmedLabel = components['schemas']['ConfirmedLabel'];
export type DeviceId = components['schemas']['DeviceId'];
export type ElementType = components['schemas']['ElementType'];
export type FirmwareImage = components['schemas']['FirmwareImage'];
export type FolderList = components['schemas']['FolderList'];
export type HistoryAt = components['schemas']['HistoryAt'];
export type HistoryEntry = components['schemas']['HistoryEntry'];
export type Import = components['schemas']['Import'];
export type ImportChange = components['schemas']['ImportChange'];
export type ImportProblem = components['schemas']['ImportProblem'];
export type ImportSource = components['schemas']['ImportSource'];
export type InstantInput = components['schemas']['InstantInput'];
export type LabelAt = components['schemas']['LabelAt'];
export type Layout = components['schemas']['Layout'];
export type Look = components['schemas']['Look'];
export type MultiBuy = components['schemas']['MultiBuy'];
export type MultiBuyInput = components['schemas']['MultiBuyInput'];
export type NewAccessPoint = components['schemas']['NewAccessPoint'];
export type NewToken = components['schemas']['NewToken'];
export type NewWebhook = components['schemas']['NewWebhook'];
export type OfferEndedEvent = components['schemas']['OfferEndedEvent'];
export type Overview = components['schemas']['Overview'];
export type Page = components['schemas']['Page'];
export type Panel = components['schemas']['Panel'];
export type PastImport = components['schemas']['PastImport'];
export type PastImportDetails = components['schemas']['PastImportDetails'];
export type Preview = components['schemas']['Preview'];
export type PreviewRequest = components['schemas']['PreviewRequest'];
export type PriceEntry = components['schemas']['PriceEntry'];
export type PricingRules = components['schemas']['PricingRules'];
export type Problem = components['schemas']['Problem'];
export type Product = components['schemas']['Product'];
export type ProductInput = components['schemas']['ProductInput'];
export type Promotion = components['schemas']['Promotion'];
export type PromotionChange = components['schemas']['PromotionChange'];
export type PromotionDetails = components['schemas']['PromotionDetails'];
export type PromotionInput = components['schemas']['PromotionInput'];
export type PromotionWithdrawal = components['schemas']['PromotionWithdrawal'];
export type RenderProblem = components['schemas']['RenderProblem'];
export type Role = components['schemas']['Role'];
export type Rollout = components['schemas']['Rollout'];
export type Rotation = components['schemas']['Rotation'];
export type ScheduledPrice = components['schemas']['ScheduledPrice'];
export type Session = components['schemas']['Session'];
export type Settings = components['schemas']['Settings'];
export type SettingsChange = components['schemas']['SettingsChange'];
export type Tag = components['schemas']['Tag'];
export type TagAction = components['schemas']['TagAction'];
export type TagChange = components['schemas']['TagChange'];
export type TagCounts = components['schemas']['TagCounts'];
export type TagFaultEvent = components['schemas']['TagFaultEvent'];
export type TagImport = components['schemas']['TagImport'];
export type TagReason = components['schemas']['TagReason'];
export type TagState = components['schemas']['TagState'];
export type TagStateCounts = components['schemas']['TagStateCounts'];
export type Template = components['schemas']['Template'];
export type TemplateDocument = components['schemas']['TemplateDocument'];
export type TemplateElement = components['schemas']['TemplateElement'];
export type TemplateField = components['schemas']['TemplateField'];
export type TemplateFields = components['schemas']['TemplateFields'];
export type TemplateSummary = components['schemas']['TemplateSummary'];
export type TemplateVersion = components['schemas']['TemplateVersion'];
export type Token = components['schemas']['Token'];
export type Update = components['schemas']['Update'];
export type UpdateDetails = components['schemas']['UpdateDetails'];
export type UpdateDoneEvent = components['schemas']['UpdateDoneEvent'];
export type UpdateReference = components['schemas']['UpdateReference'];
export type UpdateWithdrawnEvent = components['schemas']['UpdateWithdrawnEvent'];
export type User = components['schemas']['User'];
export type Webhook = components['schemas']['Webhook'];
export type WebhookEvent = components['schemas']['WebhookEvent'];
export type WebhookEventBase = components['schemas']['WebhookEventBase'];
export type WebhookEventType = components['schemas']['WebhookEventType'];
export type WebhookTestEvent = components['schemas']['WebhookTestEvent'];
export type $defs = Record<string, never>;
type WithRequired<T, K extends keyof T> = T & {
    [P in K]-?: T[P];
};
export type operations = Record<string, never>;
