#include "server/import/vocabulary/vocabulary.h"

#include <stddef.h>

const char *const field_names[FIELD_COUNT + 1] = {
    "sku",
    "gtin",
    "name",
    "variant",
    "parent",
    "brand",
    "price",
    "sale_price",
    "compare_at_price",
    "unit_price",
    "prior_price",
    "deposit",
    "sale_starts",
    "sale_ends",
    "starts_at",
    "ends_at",
    "quantity",
    "unit",
    "unit_price_per",
    "sold_by_weight",
    "category",
    "sold_out",
    "markdown",
    "condition",
    "anchor_price",
    "card_price",
    "multi_buy.price",
    "multi_buy.quantity",
    "multi_buy.pay_for",
    "multi_buy",
    "card_price_ends",
    "multi_buy_ends",
    NULL,
};

const struct term vocabulary[] = {
    {FIELD_SKU, RANK_SURE,
     "sku|variant sku|product sku|item sku|sku code|sku id|sku no|sku number|ugs|מק\"ט"},
    {FIELD_SKU, RANK_GOOD,
     "item code|item no|item number|item nr|product code|product no|product number|article no|article nr|"
     "article number|article code|art no|art nr|stock code|internal reference|default code|reference no|"
     "artikelnummer|artikel nr|artikelcode|produktnummer|interne referenz|référence interne|code article|"
     "code produit|référence article|référence produit|réf article|n° article|numéro d'article|"
     "código artículo|código de artículo|código producto|código de producto|código del producto|"
     "referencia interna|código do produto|código produto|código do artigo|codice articolo|codice prodotto|"
     "cod art|cod articolo|riferimento interno|productcode|productnummer|interne "
     "referentie|varenummer|varenr|"
     "artikkelnummer|tuotenumero|tuotekoodi|kod produktu|kod towaru|indeks|numer artykułu|kód zboží|"
     "kód produktu|kód tovaru|číslo zboží|cikkszám|termékkód|cod produs|cod articol|šifra|šifra proizvoda|"
     "šifra artikla|šifra izdelka|шифра|артикул|код товара|код товару|код на продукта|κωδικός προϊόντος|"
     "κωδικός είδους|ürün kodu|stok kodu|prekės kodas|preces kods|tootekood|קוד פריט|קוד מוצר|מספר פריט|"
     "货号|商品编码|商品编号|商品代码|产品编号|产品编码|商品货号|貨號|商品編號|商品コード|品番|상품코드"},
    {FIELD_SKU, RANK_FAIR,
     "reference|ref|code|plu|plu code|plu no|plu nr|part no|part "
     "number|referenz|referencia|código|cod|codice|"
     "riferimento|kod|koodi|kodas|код|κωδικός|קוד|编码|编号|編號|コード"},
    {FIELD_SKU, RANK_WEAK,
     "product id|item id|article id|artikel id|produkt id|id produit|id producto|token"},
    {FIELD_SKU, RANK_LAST_RESORT, "id|external id|item|article|artikel|artículo|articolo|artigo"},

    {FIELD_GTIN, RANK_SURE,
     "gtin|gtins|gtin 13|gtin 14|ean|eans|ean 13|ean 8|ean code|ean no|ean nr|ean nummer|ean barcode|ean upc|"
     "upc ean|ean gtin|gtin ean|upc|upc a|upc code|isbn|jan code|barcode|barcodes|barcode no|barcode number|"
     "variant barcode|product barcode|gtin, upc, ean, or isbn|strichcode|code-barres|code barre|code à "
     "barres|"
     "code ean|gencod|código de barras|código barras|código ean|codice a barre|codice ean|streepjescode|"
     "streckkod|stregkode|strekkode|ean kod|ean kode|viivakoodi|ean koodi|kod kreskowy|kod ean|čárový kód|"
     "čiarový kód|vonalkód|cod de bare|cod bare|barkod|crtični kod|črtna koda|баркод|штрихкод|"
     "γραμμωτός κώδικας|brūkšninis kodas|svītrkods|triipkood|ברקוד|条码|条形码|商品条码|國際條碼|條碼|"
     "バーコード|janコード|바코드"},

    {FIELD_NAME, RANK_SURE,
     "name|product name|item name|article name|title|product title|label name|artikelname|produktname|"
     "bezeichnung|artikelbezeichnung|produktbezeichnung|titel|nom|nom du produit|nom produit|nom de "
     "l'article|"
     "désignation|libellé|libellé article|libellé produit|titre|nombre|nombre del producto|nombre producto|"
     "denominación|título|nome|nome prodotto|nome del prodotto|nome do produto|designação|denominazione|naam|"
     "productnaam|artikelnaam|namn|produktnamn|artikelnamn|benämning|navn|varenavn|produktnavn|nimi|"
     "tuotteen nimi|tuotenimi|nazwa|nazwa produktu|nazwa towaru|název|název zboží|název produktu|názov|"
     "názov tovaru|név|megnevezés|terméknév|denumire|denumire produs|nume|naziv|naziv proizvoda|naziv "
     "artikla|"
     "naziv izdelka|назив|название|наименование|наименование товара|название товара|назва|назва товару|"
     "найменування|име|όνομα|ονομασία|ürün adı|pavadinimas|nosaukums|nimetus|שם|שם מוצר|שם המוצר|שם פריט|"
     "שם הפריט|名称|商品名称|商品名|品名|产品名称|名稱|商品名稱|상품명"},
    {FIELD_NAME, RANK_GOOD,
     "product|display "
     "name|produkt|produit|producto|prodotto|produto|tuote|towar|termék|produs|proizvod|artikl|"
     "товар|продукт|προϊόν|ürün|מוצר|פריט|商品"},
    {FIELD_NAME, RANK_FAIR,
     "item|article|artikel|artículo|articolo|artigo|item description|product description|"
     "article description|artikeltext|artikelbeschreibung|kurztext|artikelomschrijving|descrizione articolo|"
     "תיאור פריט|תאור פריט|תיאור מוצר"},
    {FIELD_NAME, RANK_WEAK,
     "description|desc|label|beschreibung|descripción|descrizione|descrição|omschrijving|beskrivning|"
     "beskrivelse|varetekst|kuvaus|opis|popis|leírás|descriere|описание|περιγραφή|açıklama|תיאור|תאור"},

    {FIELD_VARIANT, RANK_SURE,
     "option 1 value|option 2 value|option 3 value|variation name|variant name|variant values|variant title"},
    {FIELD_PARENT, RANK_SURE, "handle|url handle"},
    {FIELD_BRAND, RANK_SURE,
     "brand|brands|brand name|marke|marque|marca|merk|märke|varumärke|mærke|merke|tuotemerkki|marka|"
     "marka proizvoda|značka|márka|znamka|бренд|марка|μάρκα|מותג|品牌|ブランド|브랜드"},
    {FIELD_BRAND, RANK_FAIR,
     "manufacturer|hersteller|fabricant|fabricante|produttore|fabrikant|producent|výrobce|gyártó|proizvođač|"
     "производитель|יצרן|メーカー"},
    {FIELD_BRAND, RANK_LAST_RESORT, "vendor"},

    {FIELD_PRICE, RANK_GOOD,
     "price|regular price|normal price|standard selling price|retail price|retail|selling price|sell price|"
     "sales price|shelf price|item price|product price|variant price|consumer price|public price|gross price|"
     "final price|new price|default price|price amount|price value|lst price|preis|verkaufspreis|vk|vk "
     "preis|ladenpreis|normalpreis|"
     "regulärer preis|bruttopreis|endpreis|neuer preis|prix|prix de vente|prix vente|pv|pvc|prix public|"
     "prix normal|prix final|tarif|tarif régulier|nouveau prix|precio|precio de venta|precio venta|pvp|"
     "precio normal|precio final|precio público|prezzo|prezzo di vendita|prezzo vendita|prezzo al pubblico|"
     "preço|preço de venda|preço venda|preço normal|prijs|verkoopprijs|reguliere prijs|normale prijs|"
     "consumentenprijs|pris|försäljningspris|ordinarie pris|utpris|salgspris|normalpris|utsalgspris|hinta|"
     "myyntihinta|normaalihinta|cena|cena sprzedaży|cena detaliczna|cena regularna|prodejní cena|běžná cena|"
     "predajná cena|ár|eladási ár|fogyasztói ár|preț|preț de vânzare|preț vânzare|cijena|prodajna cijena|"
     "redovna cijena|maloprodajna cijena|maloprodajna cena|prodajna cena|redna cena|mpc|цена|розничная цена|"
     "цена продажи|продажна цена|ціна|роздрібна ціна|τιμή|τιμή πώλησης|τιμή λιανικής|fiyat|fiyatı|satış "
     "fiyatı|"
     "kaina|hind|מחיר|מחיר מכירה|מחיר לצרכן|מחיר רגיל|מחיר פריט|价格|售价|销售价|销售价格|零售价|零售价格|"
     "商品价格|销售单价|價格|售價|零售價|価格|販売価格|売価|税込価格|가격|판매가"},
    {FIELD_PRICE, RANK_WEAK,
     "list price|current price|base price|net price|listenpreis|nettopreis|prix de base|prezzo di listino"},
    {FIELD_PRICE, RANK_LAST_RESORT,
     "unit price|price each|einzelpreis|stückpreis|prix unitaire|pu|precio unitario|prezzo unitario|"
     "preço unitário|stuksprijs|单价|單價|単価"},

    {FIELD_SALE_PRICE, RANK_GOOD,
     "sale price|special price|offer price|promo price|promotion price|promotional price|discount price|"
     "discounted price|reduced price|deal price|online sale price|on sale price|aktionspreis|angebotspreis|"
     "sonderpreis|aktions vk|prix promo|prix promotionnel|prix soldé|prix réduit|prix remisé|tarif promo|"
     "precio oferta|precio de oferta|precio rebajado|precio promocional|precio promoción|pvp oferta|"
     "prezzo scontato|prezzo offerta|prezzo in offerta|prezzo promo|prezzo promozionale|preço promocional|"
     "preço promoção|actieprijs|aanbiedingsprijs|kampanjpris|reapris|extrapris|tilbudspris|kampagnepris|"
     "kampanjepris|tarjoushinta|cena promocyjna|akční cena|akciová cena|akciós ár|preț promoțional|preț "
     "redus|"
     "akcijska cijena|akcijska cena|snižena cijena|mpc za vrijeme posebnog oblika prodaje|акционная цена|"
     "цена со скидкой|цена по акции|акційна ціна|промо цена|τιμή προσφοράς|indirimli fiyat|מחיר מבצע|"
     "מחיר במבצע|促销价|促销价格|特价|优惠价|活动价|折扣价|特價|促銷價|セール価格|特売価格|할인가"},
    {FIELD_SALE_PRICE, RANK_WEAK,
     "sale|offer|promo|special|angebot|aktion|oferta|offerta|aanbieding|promocja|akcija|akce|акция|מבצע"},
    {FIELD_COMPARE_AT_PRICE, RANK_SURE,
     "compare at price|variant compare at price|compare price|was price|was|original price|streichpreis|"
     "statt preis|prix barré|prezzo barrato|原价|原價"},
    {FIELD_UNIT_PRICE, RANK_SURE,
     "unit price|price per unit|unit selling price|grundpreis|prix à l'unité de mesure|precio por unidad|"
     "prezzo per unità|eenheidsprijs|jämförpris|jämförelsepris|enhedspris|enhetspris|yksikköhinta|"
     "cena jednostkowa|měrná cena|jednotková cena|egységár|cijena za jedinicu mjere|cijena po jedinici mjere|"
     "jedinična cijena|cena na enoto|цена за единицу|מחיר ליחידה|מחיר ליחידת מידה|单位价格"},
    {FIELD_PRIOR_PRICE, RANK_SURE,
     "prior price|lowest price 30 days|lowest price in 30 days|lowest price last 30 days|lowest 30 day price|"
     "lowest price in the last 30 days|30 day low|best price 30|omnibus price|niedrigster preis 30 tage|"
     "niedrigster preis der letzten 30 tage|30 tage bestpreis|prix le plus bas 30 jours|prix antérieur|"
     "najniższa cena z 30 dni|najniższa cena z ostatnich 30 dni|najniža cijena u posljednjih 30 dana|"
     "najniža cijena u posljednih 30 dana|najniža cijena u poslj. 30 dana|najniža cijena u zadnjih 30 dana|"
     "najniža cijena 30 dana"},
    {FIELD_DEPOSIT, RANK_SURE,
     "deposit|bottle deposit|pfand|pfandbetrag|consigne|statiegeld|pant|pantti|kaucja|záloha|povratna "
     "naknada|"
     "cauzione|פיקדון|פקדון|押金"},

    {FIELD_SALE_STARTS, RANK_SURE,
     "sale starts|sale start|sale start date|sale from|date sale price starts|sale price start date|"
     "offer starts|offer start|offer start date|offer from|promo start|promo starts|promo start date|promo "
     "from|"
     "promotion start|promotion start date|special from|special from date|special price from|"
     "special price from date|aktion von|aktion ab|aktionsbeginn|aktionsstart|angebot von|angebot ab|"
     "angebotsbeginn|début promo|début de promo|date de début de promo|inicio oferta|oferta desde|"
     "inizio offerta|inizio promo|actie van|actie vanaf|promocja od|akce od|akcija od|početak akcije|"
     "начало акции|תחילת מבצע|促销开始|促销开始日期|促销开始时间"},
    {FIELD_SALE_ENDS, RANK_SURE,
     "sale ends|sale end|sale end date|sale to|sale until|date sale price ends|sale price end date|offer "
     "ends|"
     "offer end|offer end date|offer to|offer until|offer valid until|promo end|promo ends|promo end date|"
     "promo to|promo until|promotion end|promotion end date|special to|special to date|special price to|"
     "special price to date|aktion bis|aktionsende|angebot bis|angebotsende|fin promo|fin de promo|"
     "date de fin de promo|fin oferta|oferta hasta|fine offerta|fine promo|actie tot|promocja do|akce do|"
     "akcija do|kraj akcije|конец акции|окончание акции|סיום מבצע|促销结束|促销结束日期|促销结束时间"},
    {FIELD_STARTS_AT, RANK_SURE,
     "starts at|valid from|effective from|effective date|gültig ab|gültig von|valable du|valable à partir du|"
     "válido desde|valido dal|geldig vanaf|geldig van|gäller från|ważne od|platí od|platnost od|vrijedi od|"
     "действует с|בתוקף מ|生效日期"},
    {FIELD_STARTS_AT, RANK_LAST_RESORT,
     "start|starts|start date|from|from date|date from|von|ab|beginn|startdatum|début|date de début|date "
     "début|"
     "du|desde|inicio|fecha inicio|fecha de inicio|dal|inizio|data inizio|van|vanaf|od|תאריך התחלה|开始日期"},
    {FIELD_ENDS_AT, RANK_SURE,
     "ends at|valid to|valid until|effective to|gültig bis|valable jusqu'au|válido hasta|valido fino al|"
     "geldig tot|gäller till|ważne do|platí do|platnost do|vrijedi do|действует до|בתוקף עד"},
    {FIELD_ENDS_AT, RANK_LAST_RESORT,
     "end|ends|end date|to|to date|date to|until|bis|ende|enddatum|fin|date de fin|date fin|au|hasta|fecha "
     "fin|"
     "fecha de fin|al|fine|data fine|tot|einddatum|do|תאריך סיום|结束日期"},

    {FIELD_QUANTITY, RANK_SURE,
     "pack size|package size|net quantity|net content|net contents|unit size|inhalt|füllmenge|nettofüllmenge|"
     "packungsgröße|packungsinhalt|contenance|quantité nette|contenido neto|contenuto|conteúdo|inhoud|"
     "netto inhoud|innehåll|förpackningsstorlek|indhold|pakkauskoko|gramatura|pojemność|kiszerelés|gramaj|"
     "neto količina|neto vsebina|фасовка|תכולה|净含量|淨含量|内容量"},
    {FIELD_QUANTITY, RANK_GOOD,
     "net weight|nettogewicht|poids net|peso neto|peso netto|peso líquido|masa netto|nettovikt|масса нетто"},
    {FIELD_QUANTITY, RANK_WEAK,
     "quantity|qty|size|pack|content|contents|menge|größe|gebinde|quantité|conditionnement|format|cantidad|"
     "contenido|formato|quantità|confezione|quantidade|hoeveelheid|mängd|mængde|määrä|ilość|opakowanie|"
     "množství|balení|mennyiség|cantitate|količina|pakiranje|количество|ποσότητα|miktar|כמות|规格|規格"},
    {FIELD_QUANTITY, RANK_LAST_RESORT, "weight|volume|gewicht|volumen|poids|peso|waga|вес|объем|משקל|重量"},
    {FIELD_UNIT, RANK_SURE, "quantity unit|size unit|pack unit|content unit|inhaltseinheit|יחידת כמות"},
    {FIELD_UNIT, RANK_FAIR,
     "unit|uom|unit of measure|einheit|mengeneinheit|maßeinheit|me|unité|unité de mesure|unidad|"
     "unidad de medida|unità|unità di misura|um|unidade|eenheid|enhet|enhed|yksikkö|jednostka|jednostka "
     "miary|"
     "jm|jednotka|mj|egység|jedinica|jedinica mjere|jedinica mere|enota|единица|ед. изм.|единица измерения|"
     "μονάδα|birim|יחידה|יחידת מידה|单位|單位|単位"},
    {FIELD_UNIT_PRICE_PER, RANK_SURE,
     "unit price per|unit price unit|unit price measure|grundpreiseinheit|grundpreis je|יחידת מידה"},
    {FIELD_SOLD_BY_WEIGHT, RANK_SURE,
     "sold by weight|weighed|is weighted|wiegeartikel|waagenartikel|vendu au poids|venta por peso|שקיל|称重|"
     "是否称重"},
    {0},
};

const char with_tax_phrases[] =
    "tax included|tax incl|tax inc|incl tax|inc tax|including tax|with tax|incl vat|inc vat|including "
    "vat|with vat|"
    "vat included|vat incl|incl gst|inc gst|gross|inkl mwst|inkl ust|mit mwst|brutto|bruto|ttc|tvac|con iva|"
    "iva incluido|iva incl|imp incl|iva inclusa|tasse incl|ivato|com iva|c iva|incl btw|inkl moms|inkl "
    "mva|sis alv|"
    "z vat|s dph|vc dph|cu tva|s pdv om|s pdv|sa pdv om|z ddv|с ндс|с ддс|з пдв|με φπα|kdv dahil|כולל מע "
    "מ|含税|税込";

const char without_tax_phrases[] =
    "tax excluded|tax excl|excl tax|ex tax|excluding tax|without tax|before tax|pre tax|excl vat|ex vat|exc "
    "vat|"
    "excluding vat|without vat|before vat|vat excluded|vat excl|excl gst|ex gst|net|exkl mwst|exkl ust|ohne "
    "mwst|"
    "zzgl mwst|netto|neto|ht|htva|hors taxe|hors taxes|sin iva|imp excl|iva esclusa|tasse escl|senza iva|sem "
    "iva|"
    "s iva|excl btw|ex btw|exkl moms|ekskl moms|eks mva|alv 0|bez vat|bez dph|fara tva|bez pdv a|bez "
    "pdv|brez ddv|"
    "без ндс|без ддс|без пдв|χωρισ φπα|kdv haric|לפני מע מ|ללא מע מ|不含税|未税|税抜";

const char noise_phrases[] = "required|optional|pflichtfeld|obligatoire|必填|选填|yyyy mm dd";

const char cost_stems[] =
    "cost|wholesale|purchase|buy|supplier|trade|einkauf|einstand|ek|achat|revient|compra|acquisto|"
    "custo|inkoop|inkop|zakup|nakup|nabav|veleprod|vpc|закуп|опт|עלות|קניה|进货|进价|成本|批发";

const char offer_stems[] =
    "promo|sale|offer|special|discount|aktion|angebot|rabat|remise|ofert|descuento|scont|"
    "korting|actie|akci|tilbud|kampan|акци|скидк|מבצע|促销|特价";
