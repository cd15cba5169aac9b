/* Finding the columns, in many languages and in the exports of shop systems. */
#include "tests/unit/import/reading.h"

#define FIXTURE(name) "tests/fixtures/import/" name

static void plain_headers_are_known_and_costs_are_not_prices(void **state)
{
    static const char *const headers[] = {
        "Item #;Description;Unit Cost;Retail;Sale Price",
        "ProductId;ProductName;WholesalePrice;SellingPrice;SpecialPrice",
        "Art.-Nr.;Bezeichnung;EK-Preis;VK brutto (€);Aktionspreis",
        "Référence;Désignation;Prix d'achat;Prix de vente TTC;Prix promo",
        "Código;Descripción;Precio de coste;PVP;Precio oferta",
        "Codice articolo;Descrizione;Costo;Prezzo in euro;Prezzo scontato",
        "Código;Nome;Preço de custo;Preço;Preço promocional",
        "Artikelnummer;Omschrijving;Inkoopprijs;Verkoopprijs incl. btw;Actieprijs",
        "Artikelnummer;Benämning;Inköpspris;Pris;Kampanjpris",
        "Kod towaru;Nazwa;Cena zakupu;Cena brutto;Cena promocyjna",
        "Kód zboží;Název;Nákupní cena;Prodejní cena;Akční cena",
        "ŠIFRA_ARTIKLA;NAZIV;VPC;MPC (EUR);AKCIJSKA_CIJENA",
        "Артикул;Наименование;Закупочная цена;Цена;Цена по акции",
        "ΚΩΔΙΚΟΣ;ΠΕΡΙΓΡΑΦΗ;ΚΟΣΤΟΣ;ΤΙΜΗ;ΤΙΜΗ ΠΡΟΣΦΟΡΑΣ",
        "מק\"ט;שם פריט;מחיר עלות;מחיר כולל מע\"מ;מחיר מבצע",
        "货号;名称（必填）;进货价（必填）;销售价（必填）;促销价",
    };
    for (size_t i = 0; i < COUNT_OF(headers); i++) {
        char *file = xasprintf("%s\n7;Tea;0.80;2.00;1.50\n", headers[i]);
        read_text(*state, file, NULL);
        assert_counts(*state, 1, 0, 0);
        assert_record(*state, "7", "{'name': 'Tea', 'price': '2.00', 'sale_price': '1.50'}");
        free(file);
    }
}

static void ambiguous_columns_are_refused_with_the_option_to_give(void **state)
{
    static const char *const cases[][2] = {
        {"sku,name,cost price", "column.price: no column"},
        {"sku,name,price (wholesale)", "column.price: no column"},
        {"sku,name,price in cents", "The headers are \"sku\", \"name\", \"price in cents\""},
        {"sku,price,retail price", "it could be \"price\" or \"retail price\"; give column.price=HEADER"},
        {"sku,price,price", "both column #2 and column #3"},
        {"item code,article no,price", "column.sku: it could be"},
        {"thing,name,price", "column.sku: no column"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *file = xasprintf("%s\n1,2,3\n", cases[i][0]);
        read_text(*state, file, NULL);
        assert_refusal(*state, cases[i][1]);
        free(file);
    }
}

static void article_is_the_key_only_if_it_holds_codes(void **state)
{
    read_text(*state, "Artikel;Bezeichnung;Preis;EAN\nA-7;Tee;2,00;96385074\n", NULL);
    assert_record(*state, "A-7", "{'name': 'Tee'}");
    read_text(*state, "Item,Description,Price,UPC\nTea 250 g,A fine tea,2.00,96385074\n", NULL);
    assert_record(*state, "96385074", "{'name': 'Tea 250 g'}");
}

static void columns_can_be_given(void **state)
{
    static const char file[] = "Week 12\nKey;Text;VK1;VK2;Brand\n7;Tea;1,50;1,40;Hill\n";
    read_text(*state, file,
              "{'column.sku': 'key', 'column.name': '#2', 'column.price': 'VK2', 'column.brand': ''}");
    assert_record(*state, "7", "{'name': 'Tea', 'price': '1.40'}");
    assert_no_member(*state, "7", "brand");
    read_text(*state, file, "{'column.sku': 'Key', 'column.price': 'VK3'}");
    assert_refusal(*state, "the file has no column \"VK3\"");
    read_text(*state, file, "{'column.cost': 'VK1'}");
    assert_refusal(*state, "column.cost: there is no such field");
    read_text(*state, "7,Tea,1.50\n", "{'header_row': '0', 'column.sku': '#1', 'column.price': '#3'}");
    assert_record(*state, "7", "{'price': '1.50'}");
}

static void tax_and_currency_choose_among_prices(void **state)
{
    read_text(*state, "sku,price excl. VAT,price (BGN),price (EUR)\n1,1.00,2.35,1.20\n", NULL);
    assert_counts(*state, 1, 0, 0);
    assert_record(*state, "1", "{'price': '1.20'}");
    read_text(*state, "sku,Preis netto,Rabatt %\n1,1.00,10\n", NULL);
    assert_problem(*state, 1, "Preis netto", "before tax");
    assert_problem(*state, 1, "Rabatt %", "may hold offers");
    read_text(*state, "code,cost price,sale price\n1,1.00,2.00\n", NULL);
    assert_record(*state, "1", "{'price': '2.00'}");
    read_text(*state, "sku,price,promo\n1,2.00,1\n", NULL);
    assert_no_member(*state, "1", "sale_price");
}

static void stock_is_not_a_pack_size(void **state)
{
    read_text(*state, "sku,price,quantity,unit,weight (kg)\n1,2.00,24,pcs,0.6\n", NULL);
    assert_no_member(*state, "1", "quantity");
    read_text(*state, "sku,price,qty,size\n1,2.00,24,18 oz\n", NULL);
    assert_record(*state, "1", "{'quantity': '18 oz'}");
    read_text(*state, "sku;price;Inhalt;Einheit\n1;2;0,7500;l\n2;2;1,000;kg\n3;2;0,00;kg\n", NULL);
    assert_record(*state, "1", "{'quantity': '0,75 l'}");
    assert_record(*state, "2", "{'quantity': '1 kg'}");
    assert_record(*state, "3", "{'quantity': ''}");
    read_text(*state, "sku,price,net weight (g)\n1,2.00,250\n", NULL);
    assert_record(*state, "1", "{'quantity': '250 g'}");
    read_text(*state, "sku,price,quantity,unit\n1,2,0.30 kg,ko\n2,9,1.00 kg,kg\n3,1,1.00 kg,ko\n", NULL);
    assert_record(*state, "2", "{'quantity': 'per kg'}");
    assert_record(*state, "3", "{'quantity': '1.00 kg'}");
}

static void other_columns_can_be_kept_but_not_costs(void **state)
{
    static const char file[] = "sku,price,Aisle,Cost,fields.origin\n1,2.00,B4,1.00,Spain\n";
    read_text(*state, file, NULL);
    assert_record(*state, "1", "{'fields': {'origin': 'Spain'}}");
    read_text(*state, file, "{'keep_fields': '1'}");
    assert_record(*state, "1", "{'fields': {'Aisle': 'B4', 'origin': 'Spain'}}");
}

static void woocommerce(void **state)
{
    read_file(*state, FIXTURE("woocommerce.csv"));
    assert_counts(*state, 2, 1, 1);
    assert_record(*state, "apron-blue",
                  "{'price': '24.00', 'sale_price': '19.50', 'sale_ends': '2031-03-01T00:00:00Z'}");
    assert_record(*state, "whisk", "{'price': '7.25', 'sale_price': null}");
}

static void shopify(void **state)
{
    read_file(*state, FIXTURE("shopify.csv"));
    assert_counts(*state, 3, 1, 1);
    assert_record(*state, "KET-R",
                  "{'name': 'Stove kettle - Red / 2 l', 'price': '45.00', 'sale_price': '39.00'}");
    assert_record(*state, "KET-B",
                  "{'name': 'Stove kettle - Blue / 2 l', 'brand': 'Northfield', 'price': '39.00',"
                  "'sale_price': null, 'gtins': ['036000291452']}");
    assert_record(*state, "TRV", "{'name': 'Cork trivet', 'price': '6.00', 'sale_price': null}");
    assert_no_member(*state, "TRV", "quantity");
}

static void square(void **state)
{
    read_file(*state, FIXTURE("square.csv"));
    assert_counts(*state, 3, 1, 1);
    assert_record(*state, "TOKENA", "{'name': 'Rye loaf', 'price': '5.00', 'sale_price': null}");
    assert_record(*state, "BUN-6", "{'name': 'Cardamom bun - Six', 'price': '14.00'}");
    assert_no_member(*state, "TOKENA", "quantity");
}

static void loyverse(void **state)
{
    read_file(*state, FIXTURE("loyverse.csv"));
    assert_counts(*state, 3, 0, 0);
    assert_record(*state, "10002", "{'name': 'Lemonade - Large', 'price': '3.20'}");
    assert_record(*state, "10003", "{'price': '19.90', 'quantity': 'per kg'}");
    read_text(*state, "Handle,SKU,Name,Price [North],Price [South]\na,1,Tea,1.00,1.10\n", NULL);
    assert_refusal(*state, "\"Price [North]\" or \"Price [South]\"");
}

static void odoo_and_prestashop(void **state)
{
    read_file(*state, FIXTURE("odoo.csv"));
    assert_record(*state, "LAMP_2", "{'name': 'Floor lamp', 'price': '1190.00'}");
    read_text(*state, "id,name,default_code,standard_price,list_price\nx.1,Lamp,L1,5.0,10.0\n", NULL);
    assert_record(*state, "L1", "{'price': '10.00'}");
    read_file(*state, FIXTURE("prestashop.csv"));
    assert_counts(*state, 1, 0, 0);
    assert_record(*state, "mug_1", "{'name': 'Enamel mug', 'price': '12.60'}");
    assert_no_member(*state, "mug_1", "quantity");
}

static void list_with_a_row_for_each_barcode(void **state)
{
    read_file(*state, FIXTURE("row-per-barcode.csv"));
    assert_counts(*state, 2, 0, 0);
    assert_record(*state, "0000310",
                  "{'name': 'Šećer smeđi', 'quantity': '750g', 'price': '0.99', 'gtins': ['96385074', "
                  "'4006381333931']}");
    assert_record(*state, "0000420",
                  "{'quantity': '6x0,5l', 'price': null, 'sale_price': '3.49', 'prior_price': '4.19'}");
}

static void hebrew_list_keyed_by_barcode(void **state)
{
    read_file(*state, FIXTURE("keyed-by-barcode.csv"));
    assert_counts(*state, 2, 0, 0);
    assert_record(*state, "36000291452",
                  "{'gtins': ['036000291452'], 'quantity': '250 גרם', 'unit_price_per': '100 g', "
                  "'unit_price': '4.96'}");
    assert_record(*state, "96385074", "{'price': '7.90', 'quantity': 'per kg'}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        reading_test(plain_headers_are_known_and_costs_are_not_prices),
        reading_test(ambiguous_columns_are_refused_with_the_option_to_give),
        reading_test(article_is_the_key_only_if_it_holds_codes),
        reading_test(columns_can_be_given),
        reading_test(tax_and_currency_choose_among_prices),
        reading_test(stock_is_not_a_pack_size),
        reading_test(other_columns_can_be_kept_but_not_costs),
        reading_test(woocommerce),
        reading_test(shopify),
        reading_test(square),
        reading_test(loyverse),
        reading_test(odoo_and_prestashop),
        reading_test(list_with_a_row_for_each_barcode),
        reading_test(hebrew_list_keyed_by_barcode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
